"""The oracle. It computes numbers from the problem as stated."""
