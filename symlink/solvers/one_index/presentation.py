"""Answers in the form that a reader expects."""

from __future__ import annotations

from sympy import Add, Expr, Product, Sum, cos, sin

from symlink.algebra.hypergeometric import tidy
from symlink.algebra.polynomials import factored
from symlink.algebra.terms import Term, is_rational, terms_of
from symlink.solvers.one_index.linear import Linear


def collected(expression: Expr, equation: Linear) -> Expr:
    """One factored rational function for each kind of term."""
    terms = [Term(_coefficient(t.rational), t.factors) for t in terms_of(expression, equation.index)]
    tidied = [term for term in terms if term.factors and is_rational(term.rational)]
    tidied = [term for term in tidied if not term.special.has(Sum, Product)]
    plain = Add(*(term.expression for term in terms if term not in tidied))
    return plain + tidy(Add(*(term.expression for term in tidied)), equation.domain) if tidied else plain


def _coefficient(rational: Expr) -> Expr:
    rational = factored(rational)
    squares = {wave**2: 1 - cos(wave.args[0]) ** 2 for wave in rational.atoms(sin)}
    return factored(rational.xreplace(squares)) if squares else rational
