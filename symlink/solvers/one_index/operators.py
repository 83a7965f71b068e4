"""Polynomials in one index over FLINT, whose coefficients are polynomials in the parameters."""

from __future__ import annotations

from sympy import Dummy, Expr, S, Symbol

from symlink.algebra.polynomials import (
    Polynomial,
    Ratio,
    RationalFunctions,
    coefficients,
    irreducible_factors,
)

ROOT = Dummy("z")


class Ring:
    """The polynomials in `index`, in `ROOT`, and in whatever else the expressions hold."""

    def __init__(self, index: Symbol, *expressions: Expr) -> None:
        self.field = RationalFunctions(index, ROOT, *expressions)
        self.index, self.root = self.field.of(index).top, self.field.of(ROOT).top
        self.one = self.field.of(S.One).top
        self.position, self.root_position = map(self.field.generators.index, (index, ROOT))

    def degree(self, polynomial: Polynomial) -> int:
        return int(polynomial.degrees()[self.position])

    def root_degree(self, polynomial: Polynomial) -> int:
        return int(polynomial.degrees()[self.root_position])

    def by_index(self, polynomial: Polynomial) -> list[Polynomial]:
        return coefficients(polynomial, self.position)

    def by_root(self, polynomial: Polynomial) -> list[Polynomial]:
        return coefficients(polynomial, self.root_position)

    def shifted(self, polynomial: Polynomial, steps: int) -> Polynomial:
        images = list(self.field.context.gens())
        images[self.position] += steps
        return polynomial.compose(*images)

    def factors(self, polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
        """The irreducible factors that hold the index, with their multiplicities."""
        return [(f, times) for f, times in irreducible_factors(polynomial)[1] if self.degree(f) > 0]

    def ratio(self, polynomial: Polynomial) -> Ratio:
        return Ratio(polynomial, self.one)

    def cleared(self, ratios: list[Ratio]) -> list[Polynomial]:
        """The numerators over a common denominator."""
        common = self.one
        for ratio in ratios:
            common *= ratio.bottom / common.gcd(ratio.bottom)
        return [ratio.top * (common / ratio.bottom) for ratio in ratios]

    def reduced(self, polynomial: Polynomial, modulus: Polynomial) -> Polynomial:
        """The remainder by a monic polynomial in the root."""
        while (excess := self.root_degree(polynomial) - self.root_degree(modulus)) >= 0:
            polynomial = polynomial - self.by_root(polynomial)[-1] * self.root**excess * modulus
        return polynomial


def whole_number(ratio: Ratio) -> int | None:
    if not (ratio.top.is_constant() and ratio.bottom.is_constant()):
        return None
    value = ratio.top.leading_coefficient() / ratio.bottom.leading_coefficient() if ratio else None
    return 0 if value is None else int(value.p) if value.q == 1 else None
