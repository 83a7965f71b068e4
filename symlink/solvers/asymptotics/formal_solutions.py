"""The formal solutions of a linear recurrence with polynomial coefficients, after Birkhoff and Trjitzinsky.

There are as many as the order, and each has the form

    (n/e)^(mu n) rate^n exp(sum of q n^p, for 0 < p < 1) n^power (sum of y_k(log n) n^(-k/roots)),

with polynomials y_k. Newton's polygon gives mu and the rate, and then one q after another, until what is left
is regular and yields to the method of Frobenius. All is done in balls at the working precision, and a ball
that holds 0 is taken for 0: nothing is proved from this.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations
from math import factorial, lcm, perm

from flint import acb, acb_poly, arb, ctx, fmpq

Coefficients = Mapping[int, list[acb]]  # for each shift i, the polynomial that multiplies a(n + i)


@dataclass(frozen=True)
class Growth:
    """The factors before the power of n. `stretches` pairs each p with its q."""

    mu: Fraction
    rate: acb
    stretches: tuple[tuple[Fraction, acb], ...] = ()

    @property
    def roots(self) -> int:
        return lcm(self.mu.denominator, *(p.denominator for p, _ in self.stretches))


@dataclass(frozen=True)
class Formal:
    """`series[k][j]` multiplies log(n)^j n^(power - k/roots)."""

    growth: Growth
    power: acb
    series: list[list[acb]]

    def scale(self, n: int) -> acb:
        growth, logarithm = self.growth, arb(n).log()
        exponent = _ball(growth.mu) * n * (logarithm - 1) + self.power * logarithm
        exponent += sum(q * (_ball(p) * logarithm).exp() for p, q in growth.stretches)
        return exponent.exp() * growth.rate**n

    def at(self, n: int, count: int) -> acb:
        logarithm = acb(n).log()
        series = acb_poly([acb_poly(part)(logarithm) for part in self.series[:count]])
        return self.scale(n) * series((-logarithm / self.growth.roots).exp())


def _ball(number: Fraction) -> acb:
    return acb(fmpq(number.numerator, number.denominator))


def is_nil(ball: acb | arb) -> bool:
    return bool(ball.contains(0))


def formal_solutions(coefficients: Coefficients, orders: int) -> list[Formal]:
    """Each with its series as far as n^-orders."""
    points = {i: (Fraction(1 - len(p)), p[-1]) for i, p in coefficients.items()}
    growths = [Growth(-slope, root) for slope, root in _edges(points)]
    return [solution for growth in growths for solution in _below(coefficients, growth, Fraction(0), orders)]


def _edges(points: Mapping[int, tuple[Fraction, acb]]) -> Iterator[tuple[Fraction, acb]]:
    """Each s and c for which the largest of the terms lead n^-v (c n^-s)^i cancel; i gives (v, lead)."""
    for s in sorted({(points[i][0] - points[j][0]) / (j - i) for i, j in combinations(points, 2)}):
        least = min(v + i * s for i, (v, _) in points.items())
        edge = {i: lead for i, (v, lead) in points.items() if v + i * s == least}
        polynomial = [edge.get(i, acb(0)) for i in range(min(edge), max(edge) + 1)]
        yield from ((s, root) for root in _distinct_roots(polynomial))


def _trimmed(polynomial: list[acb]) -> list[acb]:
    while polynomial and is_nil(polynomial[-1]):
        polynomial = polynomial[:-1]
    return polynomial


def _distinct_roots(polynomial: list[acb]) -> list[acb]:
    whole = common = acb_poly(polynomial)
    rest = whole.derivative()
    while rest.length():
        common, rest = rest, acb_poly(_trimmed((common % rest).coeffs()))
    simple = whole // common
    if simple.degree() < 1:
        return []
    roots = simple.roots(tol=arb(2) ** (-ctx.prec * 3 // 4), maxprec=4 * ctx.prec)
    return [acb(0 if is_nil(r.real) else r.real, 0 if is_nil(r.imag) else r.imag) for r in roots]


def _twisted(coefficients: Coefficients, growth: Growth, length: int) -> dict[int, acb_poly]:
    """The coefficients of the recurrence for a(n) over its growth, as series in n^(-1/roots)."""
    roots, found = growth.roots, {}
    top = max(len(p) + growth.mu * i for i, p in coefficients.items())
    for i, polynomial in coefficients.items():
        exponent = [acb(0)] * length
        for k in range(1, (length - 1) // roots + 1):
            exponent[k * roots] -= _ball(growth.mu * Fraction((-i) ** k * i, k * (k + 1)))
        for p, q in growth.stretches:
            k, term = 1, p * i
            while (place := int((k - p) * roots)) < length:
                exponent[place] += q * _ball(term)
                k, term = k + 1, term * (p - k) * i / (k + 1)
        factor = [acb(0)] * int((top - len(polynomial) - growth.mu * i) * roots)
        factor += [
            part for c in reversed(polynomial) for part in (c * growth.rate**i, *[acb(0)] * (roots - 1))
        ]
        found[i] = (acb_poly(factor) * _exponential(exponent)).truncate(length)
    return found


def _exponential(series: list[acb]) -> acb_poly:
    slopes = [(k, k * c) for k, c in enumerate(series) if not c.is_zero()]
    found = [acb(1)]
    for n in range(1, len(series)):
        found.append(sum((c * found[n - k] for k, c in slopes if k <= n), acb(0)) / n)
    return acb_poly(found)


def _of_derivative(twisted: dict[int, acb_poly], m: int) -> acb_poly:
    """What multiplies the m-th derivative, once each shift is written as a Taylor series."""
    return sum((series * acb(fmpq(i**m, factorial(m))) for i, series in twisted.items()), acb_poly([]))


def _below(coefficients: Coefficients, growth: Growth, after: Fraction, orders: int) -> Iterator[Formal]:
    """The solutions whose growth begins so, and goes on with powers of n below 1 - after."""
    order, roots = max(coefficients) - min(coefficients), growth.roots
    twisted, points = _twisted(coefficients, growth, roots * (order + 1)), {}
    for m in range(order + 1):
        terms = enumerate(_of_derivative(twisted, m).coeffs())
        if first := next(((Fraction(k, roots), c) for k, c in terms if not is_nil(c)), None):
            points[m] = first
    for s, c in _edges(points):
        if after < s < 1:
            finer = replace(growth, stretches=(*growth.stretches, (1 - s, c / _ball(1 - s))))
            yield from _below(coefficients, finer, s, orders)
    weight = min(v + m for m, (v, _) in points.items())
    if any(m and v + m == weight for m, (v, _) in points.items()):
        yield from _regular(coefficients, growth, int(weight * roots), orders * roots)


def _regular(coefficients: Coefficients, growth: Growth, weight: int, count: int) -> Iterator[Formal]:
    """The recurrence takes n^x to n^x times the sum of images[k](x) n^(-(weight + k)/roots)."""
    roots, twisted = growth.roots, _twisted(coefficients, growth, weight + count)
    images, falling = [acb_poly([])] * count, acb_poly([1])
    for m in range((weight + count - 1) // roots + 1):
        for place, c in enumerate(_of_derivative(twisted, m).coeffs(), m * roots - weight):
            if 0 <= place < count and not is_nil(c):
                images[place] = images[place] + falling * c
        falling *= acb_poly([-m, 1])
    for power in _distinct_roots(images[0].coeffs()):
        times = next(j for j, c in enumerate(_taylor(images[0], power, images[0].length())) if not is_nil(c))
        for logarithms in range(times):
            series = [[acb(0)] * logarithms + [acb(1)]]
            for k in range(1, count):
                known = (_image(images[k - j], power - fmpq(j, roots), y) for j, y in enumerate(series) if y)
                right = _trimmed((-sum(known, acb_poly([]))).coeffs())
                series.append(_preimage(images[0], power - fmpq(k, roots), right))
            yield Formal(growth, power, series)


def _taylor(polynomial: acb_poly, x: acb, count: int) -> list[acb]:
    found = []
    for j in range(count):
        polynomial = polynomial.derivative() if j else polynomial
        found.append(polynomial(x) / factorial(j))
    return found


def _image(polynomial: acb_poly, x: acb, y: list[acb]) -> acb_poly:
    """P(x + d/dL) y(L), since log(n) n^x is the derivative of n^x in x."""
    taylor = _taylor(polynomial, x, len(y))
    return acb_poly(
        [sum(taylor[j] * y[i + j] * perm(i + j, j) for j in range(len(y) - i)) for i in range(len(y))]
    )


def _preimage(polynomial: acb_poly, x: acb, right: list[acb]) -> list[acb]:
    """The y whose `_image` is `right`. Where x is a root, it has more logarithms."""
    if not right:
        return []
    taylor = _taylor(polynomial, x, polynomial.length() + len(right))
    times = next(j for j, c in enumerate(taylor) if not is_nil(c))
    y = [acb(0)] * (len(right) + times)
    for i in reversed(range(len(right))):
        rest = sum(taylor[j] * y[i + j] * perm(i + j, j) for j in range(times + 1, len(y) - i))
        y[i + times] = (right[i] - rest) / (taylor[times] * perm(i + times, times))
    return y
