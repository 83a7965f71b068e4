"""Expansions with a proved order of the rest. Read `sizes`, `expansions`, `elementary` and `expander`."""
