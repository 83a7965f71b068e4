"""Hypergeometric solutions of `sum(p[j](n) y(n-j)) = 0`, by Petkovsek's algorithm.

Each is z^n h(n) c(n), where c is a polynomial and h(n)/h(n-1) = A(n)/B(n) for divisors A of p[r](n+r-1)
and B of p[0](n). For each pair of divisors, the leading terms give an equation for z, and c is a
polynomial solution. z may be algebraic, which also finds every factor h that leaves constant coefficients.
A quadratic factor is also split over its roots.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product

from sympy import Add, S, sqrt

from symlink.kernel.expressions.polynomials import Polynomial, Ratio, irreducible_factors
from symlink.solvers.one_index.algorithms.polynomial_solutions import polynomial_kernel
from symlink.solvers.one_index.algorithms.ring import ROOT, Ring
from symlink.solvers.one_index.equation import Linear
from symlink.solvers.one_index.parts.modes import Mode, independent
from symlink.solvers.one_index.transforms.gauges import divided, operator_of, ratios

_MOST_TERMS = 12


@lru_cache(maxsize=1)  # reduction of order asks again
def hypergeometric_modes(equation: Linear) -> tuple[Mode, ...]:
    """A basis of the hypergeometric solutions of a regular equation, simplest first."""
    found: list[Mode] = []
    for mode in _modes(equation):
        found = independent([*found, mode], equation)
        if sum(each.degree for each in found) == equation.order:
            break
    return tuple(found)


def _modes(equation: Linear) -> Iterator[Mode]:
    ring, operator = operator_of(equation)
    gaps = _balancing_gaps(ring, operator)
    long = []  # these wait, since other divisors may give the same solution with a short polynomial
    for ratio in ratios(ring, operator):
        if ring.degree(ratio.top) - ring.degree(ratio.bottom) in gaps:
            for mode in _modes_with(ring, divided(ring, operator, ratio), ratio):
                if len(Add.make_args(mode.weight[0])) > _MOST_TERMS:
                    long.append(mode)
                else:
                    yield mode
    yield from long
    yield from _conjugate_modes(ring, operator, gaps)


def _conjugate_modes(ring: Ring, operator: list[Polynomial], gaps: set[int]) -> Iterator[Mode]:
    """Pairs of solutions in which A or B has just one of the two roots of a quadratic factor."""
    ends = (ring.shifted(operator[-1], len(operator) - 2), operator[0])
    quadratics = [
        (f, side) for side, end in enumerate(ends) for f, _ in ring.factors(end) if ring.degree(f) == 2
    ]
    for quadratic, side in quadratics:
        c, b, a = ring.by_index(quadratic)
        square, half = b**2 - 4 * a * c, ring.ratio(2 * a * ring.index + b + ring.root) / ring.ratio(2 * a)
        for ratio in ratios(ring, operator):
            ratio = ratio / half if side else ratio * half
            if ring.degree(ratio.top) - ring.degree(ratio.bottom) in gaps:
                yield from _modes_over(ring, divided(ring, operator, ratio), ratio, square)


def _modes_over(ring: Ring, operator: list[Polynomial], ratio: Ratio, square: Polynomial) -> Iterator[Mode]:
    """The modes with a rational z, where the ring's root is that of `square`."""
    order, field, modulus = len(operator) - 1, ring.field, ring.root**2 - square
    degree = max(map(ring.degree, operator))
    leading = sum(
        ring.by_index(p)[-1] * ring.index ** (order - j)
        for j, p in enumerate(operator)
        if ring.degree(p) == degree
    )
    for factor, _ in ring.factors(leading):
        if ring.degree(factor) == 1 and factor != ring.index:
            low, scale = ring.by_index(factor)
            twisted = [p * (-low) ** (order - j) * scale**j for j, p in enumerate(operator)]
            for solution, sign in product(polynomial_kernel(ring, twisted, modulus), (1, -1)):
                root = {ROOT: sign * sqrt(field.factored(ring.ratio(square)))}
                step, weight = (field.factored(part).xreplace(root) for part in (ratio, solution))
                yield Mode(step, (field.factored(Ratio(low, scale)),), (weight,))


def _balancing_gaps(ring: Ring, operator: list[Polynomial]) -> set[int]:
    """The values of deg A - deg B at which at least two terms share the highest degree."""
    degrees = {j: ring.degree(p) for j, p in enumerate(operator) if not p.is_zero()}
    reach = max(degrees.values())
    heights = {gap: [d - j * gap for j, d in degrees.items()] for gap in range(-reach, reach + 1)}
    return {gap for gap, each in heights.items() if each.count(max(each)) > 1}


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
