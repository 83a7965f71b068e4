"""Exact rational functions over FLINT, with SymPy expressions at the borders.

Whatever is not a sum, a product, a whole power or a rational number counts as an indeterminate.

>>> from sympy.abc import x, y
>>> factored(1/x - 1/(x + 1))
1/(x*(x + 1))
>>> solve_linear([x + y - 3, x - y - 1], [x, y])
{x: 2, y: 1}
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from math import comb, prod
from operator import add, mul
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx
from sympy import Add, Expr, Mul, Rational, S, default_sort_key

Polynomial = Any  # flint.fmpq_mpoly

# A call into FLINT cannot be interrupted, so these keep each one short enough for a time limit to hold.
_MOST_TERM_PRODUCTS = 20_000_000
_MOST_TERMS_OF_POWER = 200_000
_MOST_DEGREE = 20_000
_MOST_DEGREE_TO_FACTOR = 1_200
_MOST_DEGREE_IN_PLACE = 14

_sort_key = lru_cache(maxsize=4096)(default_sort_key)


class TooLarge(ArithmeticError):
    """A polynomial has grown past what can be handled promptly."""


def _times(left: Polynomial, right: Polynomial) -> Polynomial:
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


@dataclass(frozen=True, slots=True)
class Ratio:
    """A quotient of coprime polynomials."""

    top: Polynomial
    bottom: Polynomial

    @staticmethod
    def reduced(top: Polynomial, bottom: Polynomial) -> Ratio:
        common = top.gcd(bottom) * bottom.leading_coefficient()
        return Ratio(top / common, bottom / common)

    def __add__(self, other: Ratio) -> Ratio:
        if self.bottom.is_one() and other.bottom.is_one():
            return Ratio(self.top + other.top, self.bottom)
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        top = _times(self.top, theirs) + _times(other.top, mine)
        return Ratio.reduced(top, _times(self.bottom, theirs))

    def __neg__(self) -> Ratio:
        return Ratio(-self.top, self.bottom)

    def __sub__(self, other: Ratio) -> Ratio:
        return self + -other

    def __mul__(self, other: Ratio) -> Ratio:
        if self.bottom.is_one() and other.bottom.is_one():
            return Ratio(_times(self.top, other.top), self.bottom)
        first, second = self.top.gcd(other.bottom), other.top.gcd(self.bottom)
        return Ratio(
            _times(self.top / first, other.top / second), _times(self.bottom / second, other.bottom / first)
        )

    def __truediv__(self, other: Ratio) -> Ratio:
        return self * other**-1

    def __pow__(self, exponent: int) -> Ratio:
        if exponent >= 0:
            return Ratio(_raised(self.top, exponent), _raised(self.bottom, exponent))
        if not self:
            raise ZeroDivisionError("division by a rational function that is zero")
        leading = self.top.leading_coefficient()
        return Ratio(self.bottom / leading, self.top / leading) ** -exponent

    def __bool__(self) -> bool:
        return not self.top.is_zero()


def indeterminates(expressions: Iterable[Expr]) -> list[Expr]:
    """The parts that the expressions are rational functions of, in a fixed order."""
    found: set[Expr] = set()
    seen: set[Expr] = set()
    pending = list(expressions)
    while pending:
        part = pending.pop()
        if part in seen or part.is_Rational:
            continue
        seen.add(part)
        if part.is_Add or part.is_Mul:
            pending.extend(part.args)
        elif part.is_Pow and part.exp.is_Integer:
            pending.append(part.base)
        else:
            found.add(part)
    return sorted(found, key=_sort_key)


def rational(number: Any) -> Rational:
    """A FLINT rational as a SymPy one."""
    return Rational(int(number.p), int(number.q))


def irreducible_factors(polynomial: Polynomial) -> tuple[Rational, list[tuple[Polynomial, int]]]:
    """The constant, and the irreducible factors with their multiplicities."""
    if polynomial.total_degree() > _MOST_DEGREE_TO_FACTOR and len(polynomial) > 1:
        raise TooLarge("a polynomial has too high a degree to factor")
    degrees = [int(degree) for degree in polynomial.degrees()]
    if (
        len(polynomial) < 3
        or sum(degree > 0 for degree in degrees) < 2
        or max(degrees) <= _MOST_DEGREE_IN_PLACE
    ):
        constant, factors = polynomial.factor()
        return rational(constant), [(factor, int(times)) for factor, times in factors]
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
        (factor.compose(*(x - move for x, move in moves)), int(times)) for factor, times in factors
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


class RationalFunctions:
    """The field of rational functions that holds the given expressions."""

    def __init__(self, *expressions: Expr) -> None:
        self.generators = indeterminates(expressions)
        self.context = fmpq_mpoly_ctx.get(("x", max(1, len(self.generators))), "lex")
        self._one = self.context.constant(1)
        self._known = {g: Ratio(self.context.gen(p), self._one) for p, g in enumerate(self.generators)}

    def of(self, expression: Expr) -> Ratio:
        known = self._known.get(expression)
        if known is None:
            if expression.is_Rational:
                known = Ratio(self.context.constant(fmpq(expression.p, expression.q)), self._one)
            elif expression.is_Pow and expression.exp.is_Integer:
                known = self.of(expression.base) ** int(expression.exp)
            elif expression.is_Add or expression.is_Mul:
                known = reduce(add if expression.is_Add else mul, map(self.of, expression.args))
            else:
                raise ValueError(f"{expression} is not in this field")
            self._known[expression] = known
        return known

    def expanded(self, polynomial: Polynomial) -> Expr:
        return Add(
            *(
                Mul(rational(c), *(g ** int(p) for g, p in zip(self.generators, powers, strict=False) if p))
                for powers, c in polynomial.terms()
            )
        )

    def expression(self, ratio: Ratio) -> Expr:
        return self.expanded(ratio.top) / self.expanded(ratio.bottom)

    def factors(self, ratio: Ratio) -> tuple[Rational, list[tuple[Expr, int]]]:
        """The constant and the irreducible factors; those of the denominator have negative powers."""
        (above, top), (below, bottom) = irreducible_factors(ratio.top), irreducible_factors(ratio.bottom)
        signed = top + [(factor, -times) for factor, times in bottom]
        return above / below, [(self.expanded(factor), times) for factor, times in signed]

    def factored(self, ratio: Ratio) -> Expr:
        constant, factors = self.factors(ratio)
        return Mul(constant, *(factor**times for factor, times in factors))


def factors_of(expression: Expr) -> tuple[Rational, list[tuple[Expr, int]]]:
    field = RationalFunctions(expression)
    return field.factors(field.of(expression))


@lru_cache(maxsize=4096)
def factored(expression: Expr) -> Expr:
    field = RationalFunctions(expression)
    return field.factored(field.of(expression))


@lru_cache(maxsize=4096)
def cancelled(expression: Expr) -> Expr:
    """One expanded numerator over one expanded denominator, with no common factor."""
    if expression.is_Atom:
        return expression
    field = RationalFunctions(expression)
    return field.expression(field.of(expression))


def echelon_form(rows: list[list[Ratio]], columns: int) -> list[int]:
    """Reduce `rows` in place over their first `columns` columns, and give the pivot column of each row."""
    pivots: list[int] = []
    for column in range(columns):
        done = len(pivots)
        usable = [r for r in range(done, len(rows)) if rows[r][column]]
        if not usable:
            continue
        simplest = min(usable, key=lambda r: len(rows[r][column].top) + len(rows[r][column].bottom))
        rows[done], rows[simplest] = rows[simplest], rows[done]
        inverse = rows[done][column] ** -1
        lead = rows[done] = [entry * inverse if entry else entry for entry in rows[done]]
        for position, row in enumerate(rows):
            if position != done and row[column]:
                rows[position] = [a - row[column] * b if b else a for a, b in zip(row, lead, strict=True)]
        pivots.append(column)
    return pivots


def solve_linear(equations: Sequence[Expr], unknowns: Sequence[Expr]) -> dict[Expr, Expr] | None:
    """The solution of `equations = 0` for generic parameters, or None. A free unknown maps to itself."""
    field = RationalFunctions(*equations, *unknowns)
    positions = [field.generators.index(unknown) for unknown in unknowns]
    one = field.of(S.One).top
    rows = []
    for equation in equations:
        top = field.of(equation).top
        slopes = [top.derivative(position) for position in positions]
        if any(slope.degrees()[position] > 0 for slope in slopes for position in positions):
            raise ValueError("the equations are not linear in the unknowns")
        rest = top - sum(slope * field.context.gen(p) for slope, p in zip(slopes, positions, strict=True))
        rows.append([Ratio(entry, one) for entry in (*slopes, -rest)])
    pivots = echelon_form(rows, len(unknowns))
    if any(row[-1] for row in rows[len(pivots) :]):
        return None
    free = [column for column in range(len(unknowns)) if column not in pivots]
    solution = {unknown: unknown for unknown in unknowns}
    for row, column in zip(rows, pivots, strict=False):
        moved = (field.factored(row[other]) * unknowns[other] for other in free)
        solution[unknowns[column]] = field.factored(row[-1]) - Add(*moved)
    return solution


@lru_cache(maxsize=8192)
def split_terms(expression: Expr) -> tuple[Expr, ...]:
    """The monomials of the polynomial part, then those of the remainder, each over the denominator."""
    field = RationalFunctions(expression)
    ratio = field.of(expression)
    quotient, remainder = divmod(ratio.top, ratio.bottom)
    bottom = field.expanded(ratio.bottom)
    whole, proper = Add.make_args(field.expanded(quotient)), Add.make_args(field.expanded(remainder))
    return tuple(term for term in (*whole, *(term / bottom for term in proper)) if term != 0)
