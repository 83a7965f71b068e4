"""Polynomials in the index of a sum: what Gosper's algorithm and partial fractions ask of them."""

from itertools import product

from symlink.kernel.expressions.polynomials import Polynomial, Ratio, echelon_form
from symlink.kernel.expressions.term_ratios import MOST_SHIFT
from symlink.solvers.ring import IndexRing, whole_quotient


class Ring(IndexRing):
    def coefficient(self, polynomial: Polynomial, power: int) -> Polynomial:
        known = 0 <= power <= self.degree(polynomial)
        return self.by_index(polynomial)[power] if known else 0 * self.one

    def gosper_form(self, ratio: Ratio) -> tuple[Polynomial, Polynomial, Polynomial]:
        a, b, c = ratio.top, ratio.bottom, self.one
        distances = {self.distance(f, g) for (f, _), (g, _) in product(self.factors(a), self.factors(b))}
        for shift in sorted(h for h in distances if h is not None and 0 < h <= MOST_SHIFT):
            common = a.gcd(self.shifted(b, shift))
            if self.degree(common) > 0:
                a, b = a / common, b / self.shifted(common, -shift)
                for step in range(1, shift + 1):
                    c *= self.shifted(common, -step)
        return a, b, c

    def degree_bound(self, a: Polynomial, b: Polynomial, right: int) -> int:
        """How high the degree of x can be, if a(k) x(k+1) - b(k) x(k) has degree at most `right`."""
        top = max(self.degree(a), self.degree(b))
        if self.degree(a - b) == top:
            return right - top
        cancelling = whole_quotient(self.coefficient(b - a, top - 1), self.coefficient(a, top))
        return max(right - top + 1, -1 if cancelling is None else cancelling)

    def solve(self, columns: list[Polynomial]) -> list[Ratio] | None:
        """Weights, free of the index, that make the last column from the others."""
        zero = self.ratio(0 * self.one)
        split = [[self.ratio(c) for c in self.by_index(column)] for column in columns]
        height = max(map(len, split))
        rows = [[c[power] if power < len(c) else zero for c in split] for power in reversed(range(height))]
        pivots = echelon_form(rows, len(columns) - 1)
        if any(row[-1] for row in rows[len(pivots) :]):
            return None
        solved = {column: row[-1] for column, row in zip(pivots, rows, strict=False)}
        return [solved.get(column, zero) for column in range(len(columns) - 1)]
