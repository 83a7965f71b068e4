"""Antidifferences. `telescoping` picks a method for each term."""
