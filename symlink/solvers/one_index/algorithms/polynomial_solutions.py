"""Polynomial solutions of `sum(p[j](n) y(n-j)) = right(n)`.

In the backward difference D, the left side is `sum(q[i] D^i y)`. It raises the degree d of y by
`b = max(deg q[i] - i)`, unless d is a root of the polynomial that the leading terms form. That bounds d,
and the coefficients of y then solve a linear system.
"""

from math import comb, prod

from flint import fmpq_mat

from symlink.kernel.expressions.linear_systems import echelon_form
from symlink.kernel.expressions.polynomials import Polynomial, Ratio
from symlink.solvers.one_index.algorithms.ring import Ring
from symlink.solvers.ring import whole_quotient

_MOST_DEGREE = 250
_LARGE = 12


def polynomial_solution(ring: Ring, operator: list[Polynomial], right: Polynomial) -> Ratio | None:
    """One solution, for a right side that is not 0."""
    rise, degrees = _growth(ring, operator)
    degree = max([ring.degree(right) - rise, *(each for each in degrees if each <= _MOST_DEGREE)])
    if not 0 <= degree <= _MOST_DEGREE:
        return None
    monomials = [ring.index**power for power in range(degree + 1)]
    images = [_image(ring, operator, monomial) for monomial in monomials]
    relation = _relations(ring, [*images, -right]).get(len(images))
    return None if relation is None else _combination(ring, relation, monomials)


def polynomial_kernel(ring: Ring, operator: list[Polynomial], modulus: Polynomial) -> list[Ratio]:
    """A basis of the solutions with right side 0, over the field of a root of the monic `modulus`."""
    operator = [ring.reduced(p, modulus) for p in operator]
    degree = max((d for d in _growth(ring, operator)[1] if d <= _MOST_DEGREE), default=-1)
    width = ring.root_degree(modulus)
    monomials = [ring.index**power * ring.root**i for power in range(degree + 1) for i in range(width)]
    relations = _relations(ring, [ring.reduced(_image(ring, operator, m), modulus) for m in monomials])
    # The other relations are these times powers of the root.
    return [_combination(ring, each, monomials) for last, each in relations.items() if last % width == 0]


def _growth(ring: Ring, operator: list[Polynomial]) -> tuple[int, list[int]]:
    """By how much the operator raises degrees, and the degrees that it raises by less."""
    sums = (sum((-1) ** i * comb(j, i) * p for j, p in enumerate(operator)) for i in range(len(operator)))
    parts = {i: q for i, q in enumerate(sums) if q != 0}
    rise = max(ring.degree(q) - i for i, q in parts.items())
    leading = sum(
        ring.by_index(q)[-1] * prod(ring.index - step for step in range(i))
        for i, q in parts.items()
        if ring.degree(q) - i == rise
    )
    linear = (ring.by_index(factor) for factor, _ in ring.factors(leading) if ring.degree(factor) == 1)
    roots = (whole_quotient(-low, high) for low, high in linear)
    return rise, [root for root in roots if root is not None and root >= 0]


def _image(ring: Ring, operator: list[Polynomial], polynomial: Polynomial) -> Polynomial:
    return sum(p * ring.shifted(polynomial, -j) for j, p in enumerate(operator))


def _relations(ring: Ring, polynomials: list[Polynomial]) -> dict[int, dict[int, Ratio]]:
    """For each polynomial that depends on earlier ones, the weights of a vanishing combination."""
    zero = ring.ratio(ring.one * 0)
    entries: dict[tuple[int, int], list[Ratio]] = {}
    for column, polynomial in enumerate(polynomials):
        for power, part in enumerate(ring.by_index(polynomial)):
            for i, entry in enumerate(ring.by_root(part)):
                entries.setdefault((power, i), [zero] * len(polynomials))[column] = ring.ratio(entry)
    rows = list(entries.values())
    pivots = _reduce(ring, rows, len(polynomials))
    return {
        free: {free: ring.ratio(ring.one)} | {p: -row[free] for p, row in zip(pivots, rows, strict=False)}
        for free in range(len(polynomials))
        if free not in pivots
    }


def _reduce(ring: Ring, rows: list[list[Ratio]], columns: int) -> list[int]:
    """`echelon_form`, left to FLINT for a large matrix of numbers."""
    if min(columns, len(rows)) < _LARGE or not all(entry.top.is_constant() for row in rows for entry in row):
        return echelon_form(rows, columns)
    reduced, rank = fmpq_mat([[sum(entry.top.coeffs()) for entry in row] for row in rows]).rref()
    rows[:] = [[ring.ratio(ring.one * entry) for entry in row] for row in reduced.tolist()[:rank]]
    return [next(column for column, entry in enumerate(row) if entry) for row in rows]


def _combination(ring: Ring, weights: dict[int, Ratio], monomials: list[Polynomial]) -> Ratio:
    parts = (weights[i] * ring.ratio(monomial) for i, monomial in enumerate(monomials) if i in weights)
    return sum(parts, ring.ratio(ring.one * 0))
