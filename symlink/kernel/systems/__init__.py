"""Proof that formulas solve a system. `rules/uniqueness` then says whether they are its only solution."""
