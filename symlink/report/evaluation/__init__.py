"""Numbers from a formula: in NumPy with a bound on the error, and in balls where that is too wide."""
