"""Asymptotic expansions with a proved order of the rest: `sizes`, then `expansions`, then `expander`."""
