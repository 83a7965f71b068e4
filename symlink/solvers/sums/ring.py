"""Polynomials in the index of a sum, with coefficients in its parameters."""

from __future__ import annotations

from itertools import product

from sympy import Symbol

from symlink.algebra.hypergeometric import MOST_SHIFT
from symlink.algebra.polynomials import (
    Polynomial,
    Ratio,
    RationalFunctions,
    coefficients,
    echelon_form,
    irreducible_factors,
)


class Ring:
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
