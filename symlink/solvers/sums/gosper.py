"""Gosper's algorithm, with room for unknown constants as Zeilberger's algorithm needs.

Write the ratio of a hypergeometric term t as a(k) c(k+1) / (b(k) c(k)), where no root of a lies a whole
number of steps below one of b. Then t has a hypergeometric antidifference exactly when

    a(k) x(k+1) - b(k-1) x(k) = c(k)

has a polynomial solution x, and that antidifference is b(k-1) x(k) t(k) / c(k).

>>> from sympy import factorial
>>> from sympy.abc import k
>>> antidifference(k*factorial(k), k)
factorial(k)
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from sympy import Add, Expr, S, Symbol

from symlink.algebra.hypergeometric import MOST_SHIFT, classes_of, ratio_of
from symlink.algebra.polynomials import (
    Polynomial,
    Ratio,
    RationalFunctions,
    coefficients,
    echelon_form,
    irreducible_factors,
)
from symlink.algebra.terms import Term

_MOST_DEGREE = 250


def antidifference(term: Expr, index: Symbol) -> Expr | None:
    """A sum G of hypergeometric terms with G(index + 1) - G(index) = term, if there is one."""
    parts = []
    for part in classes_of(term, index):
        if (found := hypergeometric_antidifference(part, index)) is None:
            return None
        parts.append(found)
    return Add(*parts)


def hypergeometric_antidifference(term: Term, index: Symbol) -> Expr | None:
    kernel = Term(S.One, term.factors)
    ratio = ratio_of(kernel, index)
    found = None if ratio is None else telescope(ratio, term.rational, (), index)
    return None if found is None else found[0] * kernel.special


def telescope(
    ratio: Expr, target: Expr, others: Sequence[Expr], index: Symbol
) -> tuple[Expr, list[Expr]] | None:
    """A rational R and constants w such that R t is an antidifference of `(target + sum(w * others)) t`.

    Here t is any term with the given ratio. Where there is a choice, the earlier of `others` are used.
    """
    field = RationalFunctions(index, ratio, target, *others)
    ring = _Ring(field, index)
    multipliers = [field.of(multiplier) for multiplier in (*others, -target)]
    common = ring.one
    for multiplier in multipliers:
        common *= multiplier.bottom / multiplier.bottom.gcd(common)
    a, b, c = ring.gosper_form(field.of(ratio) * Ratio.reduced(common, ring.shifted(common, 1)))
    b = ring.shifted(b, -1)
    sides = [-c * multiplier.top * (common / multiplier.bottom) for multiplier in multipliers]
    degree = ring.degree_bound(a, b, max(map(ring.degree, sides)))
    if degree > _MOST_DEGREE:
        return None
    powers = range(degree, -1, -1)
    solution = ring.solve([a * (ring.k + 1) ** p - b * ring.k**p for p in powers] + sides)
    if solution is None:
        return None
    x = field.of(S.Zero)
    for power, coefficient in zip(powers, solution, strict=False):
        x += coefficient * Ratio(ring.k**power, ring.one)
    certificate = x * Ratio.reduced(b, c * common)
    return field.factored(certificate), [field.factored(weight) for weight in solution[len(powers) :]]


class _Ring:
    """Polynomials in the index, over the parameters."""

    def __init__(self, field: RationalFunctions, index: Symbol) -> None:
        self.position = field.generators.index(index)
        self.context = field.context
        self.k = field.context.gen(self.position)
        self.one = field.context.constant(1)

    def degree(self, polynomial: Polynomial) -> int:
        return int(polynomial.degrees()[self.position])

    def coefficient(self, polynomial: Polynomial, power: int) -> Polynomial:
        known = 0 <= power <= self.degree(polynomial)
        return coefficients(polynomial, self.position)[power] if known else 0 * self.one

    def shifted(self, polynomial: Polynomial, steps: int) -> Polynomial:
        images = list(self.context.gens())
        images[self.position] += steps
        return polynomial.compose(*images)

    def gosper_form(self, ratio: Ratio) -> tuple[Polynomial, Polynomial, Polynomial]:
        a, b, c = ratio.top, ratio.bottom, self.one
        above, below = ([f for f, _ in irreducible_factors(p)[1] if self.degree(f) > 0] for p in (a, b))
        for shift in sorted({self._shift(f, g) for f, g in product(above, below)} - {0}):
            common = a.gcd(self.shifted(b, shift))
            if self.degree(common) > 0:
                a, b = a / common, b / self.shifted(common, -shift)
                for step in range(1, shift + 1):
                    c *= self.shifted(common, -step)
        return a, b, c

    def _shift(self, f: Polynomial, g: Polynomial) -> int:
        """The only h > 0 for which f(k) could be a multiple of g(k + h), or else 0."""
        degree = self.degree(f)
        if degree != self.degree(g):
            return 0
        (f0, f1), (g0, g1) = (coefficients(p, self.position)[-2:] for p in (f, g))
        shift = _natural(f0 * g1 - g0 * f1, degree * f1 * g1)
        return shift if 0 < shift <= MOST_SHIFT else 0

    def degree_bound(self, a: Polynomial, b: Polynomial, right: int) -> int:
        """How high the degree of x can be, if a(k) x(k+1) - b(k) x(k) has degree at most `right`."""
        top = max(self.degree(a), self.degree(b))
        if self.degree(a - b) == top:
            return right - top
        cancelling = _natural(self.coefficient(b - a, top - 1), self.coefficient(a, top))
        return max(right - top + 1, cancelling)

    def solve(self, columns: list[Polynomial]) -> list[Ratio] | None:
        """Weights, free of the index, that make the last column from the others."""
        zero = Ratio(0 * self.one, self.one)
        split = [[Ratio(c, self.one) for c in coefficients(column, self.position)] for column in columns]
        height = max(map(len, split))
        rows = [[c[power] if power < len(c) else zero for c in split] for power in reversed(range(height))]
        pivots = echelon_form(rows, len(columns) - 1)
        if any(row[-1] for row in rows[len(pivots) :]):
            return None
        solved = {column: row[-1] for column, row in zip(pivots, rows, strict=False)}
        return [solved.get(column, zero) for column in range(len(columns) - 1)]


def _natural(top: Polynomial, bottom: Polynomial) -> int:
    """The quotient if it is a whole number and not negative, or else -1."""
    if top.is_zero():
        return 0
    value = top.leading_coefficient() / bottom.leading_coefficient()
    return int(value.p) if value.q == 1 and value > 0 and top == value * bottom else -1
