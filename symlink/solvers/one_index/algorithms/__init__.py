"""Polynomial, rational and hypergeometric solutions."""
