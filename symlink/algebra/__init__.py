"""Algebra that no proof rests on: hypergeometric terms, identities, and the operators S, W and G."""
