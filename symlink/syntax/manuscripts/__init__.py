"""Labelled equations, read from the LaTeX of a paper. Nothing in it is executed."""
