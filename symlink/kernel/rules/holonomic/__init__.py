"""Sums over a sequence that is known only by a linear recurrence with polynomial coefficients."""
