"""Other ways to write a finished answer. `search` gathers them, and the road proves the one that it takes."""
