"""Hypergeometric solutions of `sum(p[j](n) y(n-j)) = 0`, by Petkovsek's algorithm.

Each is z^n h(n) c(n), where c is a polynomial and h(n)/h(n-1) = A(n)/B(n) for divisors A of p[r](n+r-1)
and B of p[0](n). For each pair of divisors, the leading terms give an equation for z, and c is a
polynomial solution. z may be algebraic, which also finds every factor h that leaves constant coefficients.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from math import prod

from sympy import S

from symlink.algebra.polynomials import Polynomial, Ratio, irreducible_factors
from symlink.solvers.one_index.linear import Linear
from symlink.solvers.one_index.modes import Mode, independent
from symlink.solvers.one_index.operators import Ring
from symlink.solvers.one_index.polynomial_solutions import polynomial_kernel


def regular(equation: Linear) -> Linear:
    """The equation from a start beyond which no h has a zero or a pole."""
    trailing = equation.at(equation.coefficients[-1], equation.index + equation.order - 1)
    return equation.past(equation.coefficients[0], trailing)


def hypergeometric_modes(equation: Linear) -> list[Mode]:
    """A basis of the hypergeometric solutions of a regular equation, simplest first."""
    found: list[Mode] = []
    for mode in _modes(equation):
        found = independent([*found, mode], equation)
        if sum(each.degree for each in found) == equation.order:
            break
    return found


def _modes(equation: Linear) -> Iterator[Mode]:
    ring, order = Ring(equation.index, *equation.coefficients), equation.order
    operator = ring.cleared([ring.field.of(p) for p in equation.coefficients])
    gaps = _balancing_gaps(ring, operator)
    divisors = product(_divisors(ring, ring.shifted(operator[-1], order - 1)), _divisors(ring, operator[0]))
    pairs = [(a, b) for a, b in divisors if ring.degree(a) - ring.degree(b) in gaps and a.gcd(b).is_one()]
    for above, below in sorted(pairs, key=lambda pair: sum(map(ring.degree, pair))):
        divided = [
            p * prod(ring.shifted(below if back < j else above, -back) for back in range(order))
            for j, p in enumerate(operator)
        ]
        yield from _modes_with(ring, divided, Ratio(above, below))


def _balancing_gaps(ring: Ring, operator: list[Polynomial]) -> set[int]:
    """The values of deg A - deg B at which at least two terms share the highest degree."""
    degrees = {j: ring.degree(p) for j, p in enumerate(operator) if not p.is_zero()}
    reach = max(degrees.values())
    heights = {gap: [d - j * gap for j, d in degrees.items()] for gap in range(-reach, reach + 1)}
    return {gap for gap, each in heights.items() if each.count(max(each)) > 1}


def _divisors(ring: Ring, polynomial: Polynomial) -> list[Polynomial]:
    choices = ([factor**power for power in range(times + 1)] for factor, times in ring.factors(polynomial))
    return [prod(choice, start=ring.one) for choice in product(*choices)]


def _modes_with(ring: Ring, operator: list[Polynomial], ratio: Ratio) -> Iterator[Mode]:
    order, field = len(operator) - 1, ring.field
    leading = ring.by_index(sum(p * ring.root ** (order - j) for j, p in enumerate(operator)))[-1]
    for factor, _ in irreducible_factors(leading)[1]:
        *lower, scale = ring.by_root(factor)
        if not lower or lower[0].is_zero():
            continue
        # The root of the modulus is scale * z, so that the modulus is monic.
        degree = len(lower)
        minimal = [q * scale ** (degree - 1 - power) for power, q in enumerate(lower)]
        modulus = ring.root**degree + sum(q * ring.root**power for power, q in enumerate(minimal))
        twisted = [p * ring.root ** (order - j) * scale**j for j, p in enumerate(operator)]
        for solution in polynomial_kernel(ring, twisted, modulus):
            weight = [field.expanded(c * scale**i) for i, c in enumerate(ring.by_root(solution.top))]
            yield Mode(
                field.factored(ratio),
                tuple(field.factored(Ratio(q, scale)) for q in lower),
                (*weight, *(S.Zero,) * (degree - len(weight))),
            )
