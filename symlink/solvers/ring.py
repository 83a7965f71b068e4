"""Polynomials in one index over FLINT, whose coefficients are polynomials in the parameters."""

from sympy import S, Symbol

from symlink.kernel.expressions.polynomials import (
    Polynomial,
    Ratio,
    RationalFunctions,
    coefficients,
    common_denominator,
    generators_for,
    irreducible_factors,
)


class IndexRing:
    """The polynomials of a field, seen as polynomials in `index`."""

    def __init__(self, field: RationalFunctions, index: Symbol) -> None:
        self.field, self.position = field, field.generators.index(index)
        self.index, self.one = field.of(index).top, field.of(S.One).top

    def degree(self, polynomial: Polynomial) -> int:
        return int(polynomial.degrees()[self.position])

    def by_index(self, polynomial: Polynomial) -> list[Polynomial]:
        return coefficients(polynomial, self.position)

    def coefficient(self, polynomial: Polynomial, power: int) -> Polynomial:
        return polynomial // self.index**power % self.index if power >= 0 else 0 * self.one

    def shifted(self, polynomial: Polynomial, steps: int) -> Polynomial:
        if polynomial.is_constant():
            return polynomial
        images = list(generators_for(len(self.field.generators))[1:])
        images[self.position] += steps
        return polynomial.compose(*images)

    def factors(self, polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
        """The irreducible factors that hold the index, with their multiplicities."""
        return [(f, times) for f, times in irreducible_factors(polynomial)[1] if self.degree(f) > 0]

    def ratio(self, polynomial: Polynomial) -> Ratio:
        return Ratio(polynomial, self.one)

    def cleared(self, ratios: list[Ratio]) -> list[Polynomial]:
        """The numerators over a common denominator."""
        common = common_denominator(ratios)
        return [ratio.top * (common / ratio.bottom) for ratio in ratios]

    def distance(self, low: Polynomial, high: Polynomial) -> int | None:
        """The only whole h for which `high(index + h)` can be a multiple of `low(index)`."""
        degree = self.degree(low)
        if degree != self.degree(high):
            return None
        (b, a), (d, c) = (divmod(side // self.index ** (degree - 1), self.index) for side in (low, high))
        return whole_quotient(a * d - c * b, b * d * degree)


def whole_quotient(top: Polynomial, bottom: Polynomial) -> int | None:
    """The quotient, if it is an integer."""
    if top.is_zero():
        return 0
    value = top.leading_coefficient() / bottom.leading_coefficient()
    return int(value.p) if value.q == 1 and top == value * bottom else None
