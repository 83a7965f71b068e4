"""The ways to the further results: over a general term, over a system, and by fitted constants."""
