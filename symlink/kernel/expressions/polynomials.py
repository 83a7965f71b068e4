"""Exact rational functions over FLINT, with SymPy expressions at the borders.

Whatever is not a sum, a product, a whole power or a rational number counts as an indeterminate.

>>> from sympy.abc import x
>>> factored(1/x - 1/(x + 1))
1/(x*(x + 1))
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache, reduce
from itertools import chain, repeat
from math import comb, prod
from operator import add, mul
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx
from sympy import Add, Expr, Rational, S, Symbol, default_sort_key

from symlink.kernel.expressions.arithmetic import (
    combination,
    exact,
    over,
    raised,
    rational,
    times,
)
from symlink.kernel.expressions.nodes import nodes_of
from symlink.kernel.expressions.parts import name_of

Polynomial = Any  # flint.fmpq_mpoly

# A call into FLINT cannot be interrupted, so these keep each one short enough for a time limit to hold.
_MOST_TERM_PRODUCTS = 20_000_000
_MOST_TERMS_OF_POWER = 200_000
_MOST_DEGREE = 20_000
_MOST_DEGREE_TO_FACTOR = 1_200
_MOST_DEGREE_IN_PLACE = 8

sort_key = lru_cache(maxsize=4096)(default_sort_key)


class TooLarge(ArithmeticError):
    """A polynomial has grown past what can be handled promptly."""


def bounded_product(left: Polynomial, right: Polynomial) -> Polynomial:
    if len(left) * len(right) > _MOST_TERM_PRODUCTS:
        raise TooLarge("a polynomial has too many terms")
    return left * right


def _raised(base: Polynomial, exponent: int) -> Polynomial:
    if len(base) > 1 and exponent > 1:
        degree, used = int(base.total_degree()) * exponent, sum(d > 0 for d in base.degrees())
        if degree > _MOST_DEGREE:
            raise TooLarge("a polynomial has too high a degree")
        if min(comb(degree + used, used), comb(exponent + len(base) - 1, exponent)) > _MOST_TERMS_OF_POWER:
            raise TooLarge("a polynomial has too many terms")
    return base**exponent


class Ratio:
    """A quotient of coprime polynomials, which is never changed."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: Polynomial, bottom: Polynomial) -> None:
        self.top, self.bottom = top, bottom

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ratio) and self.top == other.top and self.bottom == other.bottom

    @staticmethod
    def reduced(top: Polynomial, bottom: Polynomial) -> Ratio:
        common = top.gcd(bottom) * bottom.leading_coefficient()
        return Ratio(top / common, bottom / common)

    def __add__(self, other: Ratio) -> Ratio:
        if self.bottom.is_one() and other.bottom.is_one():
            return Ratio(self.top + other.top, self.bottom)
        if self.bottom.is_one() or other.bottom.is_one():  # no factor can cancel
            top = bounded_product(self.top, other.bottom) + bounded_product(other.top, self.bottom)
            return Ratio(top, self.bottom * other.bottom)
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        top = bounded_product(self.top, theirs) + bounded_product(other.top, mine)
        return Ratio.reduced(top, bounded_product(self.bottom, theirs))

    def __neg__(self) -> Ratio:
        return Ratio(-self.top, self.bottom)

    def __sub__(self, other: Ratio) -> Ratio:
        return self + -other

    def __mul__(self, other: Ratio) -> Ratio:
        if self.bottom.is_one() and other.bottom.is_one():
            return Ratio(bounded_product(self.top, other.top), self.bottom)
        first, second = self.top.gcd(other.bottom), other.top.gcd(self.bottom)
        return Ratio(
            bounded_product(self.top / first, other.top / second),
            bounded_product(self.bottom / second, other.bottom / first),
        )

    def __truediv__(self, other: Ratio) -> Ratio:
        return self * other**-1

    def __pow__(self, exponent: int) -> Ratio:
        if exponent == 1:
            return self
        if exponent >= 0:
            return Ratio(_raised(self.top, exponent), _raised(self.bottom, exponent))
        if not self:
            raise ZeroDivisionError("division by a rational function that is zero")
        leading = self.top.leading_coefficient()
        return Ratio(self.bottom / leading, self.top / leading) ** -exponent

    def __bool__(self) -> bool:
        return not self.top.is_zero()


@lru_cache(maxsize=16384)
def indeterminates_in(part: Expr) -> frozenset[Expr]:
    if part.is_Add or part.is_Mul:
        return frozenset().union(*map(indeterminates_in, part.args))
    if part.is_Pow and part.exp.is_Integer:
        return indeterminates_in(part.base)
    return frozenset(() if part.is_Rational else (part,))


def indeterminates(expressions: Iterable[Expr]) -> list[Expr]:
    """The parts that the expressions are rational functions of, in a fixed order."""
    return [*_in_order(frozenset().union(*map(indeterminates_in, expressions)))]


@lru_cache(maxsize=4096)
def _in_order(parts: frozenset[Expr]) -> list[Expr]:
    key = name_of if {*map(type, parts)} == {Symbol} else sort_key  # the same order, sooner
    return sorted(parts, key=key) if len(parts) > 1 else [*parts]


def irreducible_factors(polynomial: Polynomial) -> tuple[Rational, list[tuple[Polynomial, int]]]:
    """The constant, and the irreducible factors with their multiplicities."""
    if polynomial.is_constant():
        return rational(polynomial.leading_coefficient()), []
    if (degree := polynomial.total_degree()) == 1:
        content = reduce(fmpq.gcd, polynomial.coeffs(), fmpq(0))
        content = content if polynomial.leading_coefficient() > 0 else -content
        return rational(content), [(polynomial / content, 1)]
    if degree > _MOST_DEGREE_TO_FACTOR and len(polynomial) > 1:
        raise TooLarge("a polynomial has too high a degree to factor")
    degrees = [*map(int, polynomial.degrees())]
    if max(degrees) <= _MOST_DEGREE_IN_PLACE or len(polynomial) < 3 or sum(map(bool, degrees)) < 2:
        constant, factors = polynomial.factor()
        return rational(constant), [(factor, int(power)) for factor, power in factors]
    return _factors_elsewhere(polynomial, degrees)


def _factors_elsewhere(
    polynomial: Polynomial, degrees: list[int]
) -> tuple[Rational, list[tuple[Polynomial, int]]]:
    """The same, found after a move of the origin.

    FLINT tries small integers for all variables but one, and then every subset of the factors that remain.
    A difference of two long products falls apart at small integers, and that search would not end.
    """
    if not (common := polynomial.term_content()).is_one():
        constant, factors = irreducible_factors(polynomial / common)
        return constant, factors + irreducible_factors(common)[1]
    if (
        min(
            prod(degree + 1 for degree in degrees),
            comb(int(polynomial.total_degree()) + len(degrees), len(degrees)),
        )
        > _MOST_TERMS_OF_POWER
    ):
        raise TooLarge("a polynomial has too many terms to factor")
    moves = [(x, 1009 * (place + 2) ** 2 + place) for place, x in enumerate(polynomial.context().gens())]
    constant, factors = polynomial.compose(*(x + move for x, move in moves)).factor()
    return rational(constant), [
        (factor.compose(*(x - move for x, move in moves)), int(power)) for factor, power in factors
    ]


def coefficients(polynomial: Polynomial, position: int) -> list[Polynomial]:
    """The coefficients of the powers 0, 1, ... of the generator at `position`."""
    groups: list[dict[tuple[int, ...], Any]] = [{} for _ in range(int(polynomial.degrees()[position]) + 1)]
    for powers, coefficient in polynomial.terms():
        groups[powers[position]][(*powers[:position], 0, *powers[position + 1 :])] = coefficient
    return [polynomial.context().from_dict(group) for group in groups]


def common_denominator(ratios: Iterable[Ratio]) -> Polynomial:
    """The least common multiple of one or more denominators."""
    return reduce(lambda common, bottom: common * (bottom / common.gcd(bottom)), (r.bottom for r in ratios))


Factors = tuple[Rational, list[tuple[Expr, int]]]


@lru_cache(maxsize=64)
def context_for(size: int) -> Any:
    """FLINT's ring with that many indeterminates."""
    return fmpq_mpoly_ctx.get(("x", max(1, size)), "lex")


class _Ring:
    """The polynomials in some indeterminates. Fields with the same ones share it, and its conversions."""

    def __init__(self, parts: frozenset[Expr]) -> None:
        self.generators = _in_order(parts)
        self.context = context_for(len(parts))
        self.one = self.context.constant(1)
        self.variables = {part: self.context.gen(place) for place, part in enumerate(self.generators)}


_ring = lru_cache(maxsize=1024)(_Ring)


@lru_cache(maxsize=8192)
def _converted(ring: _Ring, expression: Expr) -> Ratio:
    if expression.is_Rational:
        return Ratio(ring.context.constant(exact(expression)), ring.one)
    if expression.is_Pow and expression.exp.is_Integer:
        return _converted(ring, expression.base) ** expression.exp.p
    if expression.is_Add or expression.is_Mul:
        return reduce(add if expression.is_Add else mul, [_converted(ring, part) for part in expression.args])
    if (variable := ring.variables.get(expression)) is None:
        raise ValueError(f"{expression} is not in this field")
    return Ratio(variable, ring.one)


@lru_cache(maxsize=8192)
def _monomial(ring: _Ring, powers: tuple[Any, ...]) -> Expr:
    return times(*[raised(g, int(p)) for g, p in zip(ring.generators, powers, strict=False) if p])


class RationalFunctions:
    """The field of rational functions that holds the given expressions."""

    def __init__(self, *expressions: Expr) -> None:
        self._ring = _ring(frozenset().union(*map(indeterminates_in, expressions)))
        self.generators, self.context = self._ring.generators, self._ring.context

    def of(self, expression: Expr) -> Ratio:
        return _converted(self._ring, expression)

    def expanded(self, polynomial: Polynomial) -> Expr:
        monomials = [*map(_monomial, repeat(self._ring), polynomial.monoms())]
        return combination(polynomial.coeffs(), nodes_of(monomials)).expression

    def expression(self, ratio: Ratio) -> Expr:
        top = self.expanded(ratio.top)
        return top if ratio.bottom.is_one() else over(top, self.expanded(ratio.bottom))

    def factors(self, ratio: Ratio) -> Factors:
        """The constant and the irreducible factors; those of the denominator have negative powers."""
        constant, factors = irreducible_factors(ratio.top)
        if not ratio.bottom.is_one():
            below, bottom = irreducible_factors(ratio.bottom)
            constant, factors = over(constant, below), factors + [(f, -power) for f, power in bottom]
        return constant, [(self.expanded(factor), power) for factor, power in factors]

    def factored(self, ratio: Ratio) -> Expr:
        return _product(*self.factors(ratio))


def _product(constant: Rational, factors: list[tuple[Expr, int]]) -> Expr:
    return times(constant, *[raised(factor, power) for factor, power in factors])


@lru_cache(maxsize=4096)
def _factors_of(expression: Expr) -> Factors:
    """A product is taken part by part, since FLINT would multiply it out only to factor it again."""
    if expression.is_Add:
        field = RationalFunctions(expression)
        return field.factors(field.of(expression))
    if expression.is_Pow and expression.exp.is_Integer:
        (constant, factors), exponent = _factors_of(expression.base), expression.exp.p
        if constant is S.Zero and exponent < 0:
            raise ZeroDivisionError("division by a rational function that is zero")
        return raised(constant, exponent), [(factor, power * exponent) for factor, power in factors]
    if not expression.is_Mul:
        return (expression, []) if expression.is_Rational else (S.One, [(expression, 1)])
    constants, parts = zip(*map(_factors_of, expression.args), strict=True)
    powers: dict[Expr, int] = {}
    for factor, power in chain(*parts):
        powers[factor] = powers.get(factor, 0) + power
    if (constant := rational(prod(map(exact, constants)))) is S.Zero:
        return constant, []
    return constant, [pair for side in (1, -1) for pair in powers.items() if side * pair[1] > 0]


def factors_of(expression: Expr) -> Factors:
    constant, factors = _factors_of(expression)
    return constant, [*factors]


@lru_cache(maxsize=4096)
def factored(expression: Expr) -> Expr:
    return _product(*_factors_of(expression))


@lru_cache(maxsize=4096)
def cancelled(expression: Expr) -> Expr:
    """One expanded numerator over one expanded denominator, with no common factor."""
    if expression.is_Atom:
        return expression
    field = RationalFunctions(expression)
    return field.expression(field.of(expression))


@lru_cache(maxsize=8192)
def _is_monomial(term: Expr) -> bool:
    if term.is_Pow and term.exp.is_Integer:
        return term.exp.p > 0 and term.base.is_Symbol
    return all(map(_is_monomial, term.args)) if term.is_Mul else not term.is_Add


@lru_cache(maxsize=8192)
def split_terms(expression: Expr) -> tuple[Expr, ...]:
    """The monomials of the polynomial part, then those of the remainder, each over the denominator."""
    terms = Add.make_args(expression)
    if all(map(_is_monomial, terms)):
        return () if expression is S.Zero else terms
    field = RationalFunctions(expression)
    ratio = field.of(expression)
    quotient, remainder = divmod(ratio.top, ratio.bottom)
    bottom = field.expanded(ratio.bottom)
    whole, proper = Add.make_args(field.expanded(quotient)), Add.make_args(field.expanded(remainder))
    return tuple(term for term in (*whole, *(over(term, bottom) for term in proper)) if term is not S.Zero)
