"""The value of an expression, with its sums and series."""
