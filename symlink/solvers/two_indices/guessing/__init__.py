"""Formulas fitted to exact tables."""
