"""Answers in the form that a reader expects."""

from __future__ import annotations

from sympy import Add, Expr, Mul, Product, Sum, Symbol, cos, radsimp, sin

from symlink.algebra.polynomials import factored
from symlink.algebra.terms import Term, is_rational, terms_of
from symlink.algebra.tidying import tidy
from symlink.solvers.one_index.linear import Linear


def collected(expression: Expr, equation: Linear) -> Expr:
    """One factored rational function for each kind of term."""
    terms = [Term(_coefficient(t.rational), t.factors) for t in terms_of(expression, equation.index)]
    tidied = [term for term in terms if term.factors and len(terms_of(term.rational)) == 1]
    tidied = [term for term in tidied if not term.special.has(Sum, Product)]
    plain = Add(*(term.expression for term in terms if term not in tidied))
    return plain + tidy(Add(*(term.expression for term in tidied)), equation.domain) if tidied else plain


def _coefficient(rational: Expr) -> Expr:
    rational = factored(rational)
    if rational.is_number and not rational.is_Rational and is_rational(rational):
        return radsimp(rational)
    squares = {wave**2: 1 - cos(wave.args[0]) ** 2 for wave in rational.atoms(sin)}
    return factored(rational.xreplace(squares)) if squares else rational


def kept_sum(term: Expr, limits: tuple[Symbol, Expr, Expr], equation: Linear) -> Expr:
    """A sum with a tidy term, and with its constant factor in front."""
    j, lower, upper = limits
    if not term.has(Sum, Product):
        term = tidy(term, equation.domain.with_integers(j).given(j >= lower, j <= upper))
    outside, inside = term.as_independent(j, equation.index, as_Add=False)
    return outside * Sum(inside, limits)


def without_constant(expression: Expr, index: Symbol) -> Expr:
    """A multiple of a term that has no constant factor, not even in an exponent."""
    factors = Mul.make_args(expression.as_independent(index, as_Add=False)[1])
    powers = (factor.as_base_exp() for factor in factors)
    return Mul(*(b ** (e if b.has(index) else e.as_independent(index, as_Add=True)[1]) for b, e in powers))
