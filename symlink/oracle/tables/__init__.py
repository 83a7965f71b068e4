"""Large tables of a recurrence, an antidiagonal at a time."""
