"""Exact algebra that needs no knowledge of the symbols."""
