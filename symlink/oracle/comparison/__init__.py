"""A claim against its problem, at chosen points."""
