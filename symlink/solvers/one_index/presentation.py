"""Answers in the form that a reader expects."""

from __future__ import annotations

from sympy import Add, Expr

from symlink.algebra.polynomials import factored
from symlink.algebra.terms import terms_of
from symlink.solvers.one_index.linear import Linear


def collected(expression: Expr, equation: Linear) -> Expr:
    """One factored rational function for each kind of term."""
    return Add(*(factored(term.rational) * term.special for term in terms_of(expression, equation.index)))
