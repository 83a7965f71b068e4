"""Statements to a recurrence, or to equations that need not fix their solution."""
