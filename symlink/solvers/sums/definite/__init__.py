"""Sums with no antidifference: by their recurrence, or as standard series."""
