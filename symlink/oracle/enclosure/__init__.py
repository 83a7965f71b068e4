"""Balls that surely hold a series or a limit: terms are expanded at infinity, with bounds on what is left."""
