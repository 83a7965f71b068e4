"""Tokens to expressions, relations and facts."""
