"""Exact rationals and balls, and the functions of them."""
