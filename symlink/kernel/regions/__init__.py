"""Sets of values of the symbols, what holds all over them, and how they are cut into cases."""
