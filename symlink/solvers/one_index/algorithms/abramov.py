"""Rational solutions of `sum(p[j](n) y(n-j)) = right(n)`, by Abramov's algorithm.

Among poles of y that lie whole steps apart, the lowest is a zero of p[0](n) and the highest a zero of
p[r](n + r). That gives a multiple of the denominator, and the numerator is a polynomial solution.

>>> from sympy import S
>>> from sympy.abc import n
>>> rational_solution([S(1), S(-1)], 1/(n*(n + 1)), n)
-1/(n + 1)
"""

from collections.abc import Sequence

from sympy import Expr, Symbol

from symlink.kernel.expressions.polynomials import Polynomial, Ratio
from symlink.solvers.one_index.algorithms.polynomial_solutions import polynomial_solution
from symlink.solvers.one_index.algorithms.ring import Ring

_MOST_DISTANCE = 40


def rational_solution(coefficients: Sequence[Expr], right: Expr, index: Symbol) -> Expr | None:
    """One solution; the coefficients and the right side are rational in the index."""
    ring = Ring(index, *coefficients, right)
    *operator, top = ring.cleared([ring.field.of(part) for part in (*coefficients, right)])
    bottom = _denominator(ring, operator[0], ring.shifted(operator[-1], len(operator) - 1))
    divided = [Ratio.reduced(p, ring.shifted(bottom, -j)) for j, p in enumerate(operator)]
    *operator, top = ring.cleared([*divided, ring.ratio(top)])
    numerator = polynomial_solution(ring, operator, top)
    return None if numerator is None else ring.field.factored(numerator / ring.ratio(bottom))


def _denominator(ring: Ring, lowest: Polynomial, highest: Polynomial) -> Polynomial:
    distances = {ring.distance(f, g) for f, _ in ring.factors(lowest) for g, _ in ring.factors(highest)}
    denominator = ring.one
    for distance in sorted(
        (d for d in distances if d is not None and 0 <= d <= _MOST_DISTANCE), reverse=True
    ):
        for factor, times in ring.factors(lowest.gcd(ring.shifted(highest, distance))):
            common = factor**times
            lowest, highest = lowest / common, highest / ring.shifted(common, -distance)
            for step in range(distance + 1):
                denominator *= ring.shifted(common, -step)
    return denominator
