"""Steady states in floating point, for rates that have no closed form."""
