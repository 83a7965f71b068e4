"""Polynomials in the index of a sum: what Gosper's algorithm and partial fractions ask of them."""

from functools import reduce
from itertools import product

from symlink.deadline import checkpoint
from symlink.kernel.expressions.polynomials import Polynomial, Ratio, bounded_product
from symlink.kernel.expressions.term_ratios import MOST_SHIFT
from symlink.solvers.ring import IndexRing, whole_quotient


class Ring(IndexRing):
    def gosper_form(self, ratio: Ratio) -> tuple[Polynomial, Polynomial, Polynomial]:
        a, b, c = ratio.top, ratio.bottom, self.one
        pairs = product(self.factors(a), self.factors(b)) if self.degree(a) > 0 < self.degree(b) else ()
        distances = {self.distance(f, g) for (f, _), (g, _) in pairs}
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

    def solve(self, columns: list[Polynomial]) -> tuple[list[Polynomial], Polynomial] | None:
        """Weights free of the index that make the last column from the others, over their denominator.

        Each column is reduced by the earlier ones until its degree is new, so the earliest columns are used.
        """
        zero = 0 * self.one
        pivots: dict[int, tuple[Polynomial, Polynomial, list[Polynomial]]] = {}
        for place, rest in enumerate(columns):
            weights = [zero] * len(columns)  # the columns, so weighted, add up to the rest
            weights[place] = self.one
            while (degree := self.degree(rest)) in pivots:
                checkpoint()
                pivot, leading, known = pivots[degree]
                own = rest // self.index**degree
                common = own.gcd(leading) * leading.leading_coefficient()
                mine, theirs = leading / common, own / common
                rest = bounded_product(rest, mine) - bounded_product(pivot, theirs)
                weights = [w * mine - v * theirs for w, v in zip(weights, known, strict=True)]
            if degree >= 0:
                common = reduce(type(rest).gcd, filter(None, weights))
                rest, weights = rest / common, [weight / common for weight in weights]
                pivots[degree] = rest, rest // self.index**degree, weights
        return None if rest else (weights[:-1], -weights[-1])
