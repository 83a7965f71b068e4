"""The d-transformation of Levin and Sidi, which finds the sum of a series from its first terms.

If the terms a(n) obey a linear recurrence of order m with smooth coefficients, the partial sums behave like

    S(n) = S + sum over r < m of n^(r+1) * (r-th difference of a)(n) * (a power series in 1/n).

Cutting each power series at `length` terms leaves a linear system for S. Order 1 is Levin's u-transformation,
which covers geometric, alternating and algebraic tails of any exponent. Higher orders cover mixtures of
these, and logarithms. Order 0 stands for Richardson's method, in which S(n) is itself a power series in 1/n,
as it is for rational terms. Where that holds, it gives twice the digits for a fraction of the work.

>>> terms = [acb(-1) ** n / (n + 1) for n in range(12)]
>>> sums = [sum(terms[: n + 1]) for n in range(12)]
>>> round(float(extrapolate(terms, sums, 1, 10).real), 10)
0.6931471806
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from math import comb, factorial
from operator import mul
from typing import Any

from flint import acb, acb_mat, arb, arb_mat, fmpz


def extrapolate(terms: list[acb], sums: list[acb], order: int, length: int, origin: int = 0) -> acb | None:
    """An estimate of the limit from the last terms, or None if the system is singular.

    `origin` is the index of the first term, if that lies far out: the power series are in the index itself.
    """
    if order == 0:
        return _richardson(sums, length, origin)
    try:
        limit = (
            _levin(terms, sums, length, origin) if order == 1 else _sidi(terms, sums, order, length, origin)
        )
    except ZeroDivisionError:
        return None
    return limit if limit.is_finite() else None


def _richardson(sums: list[acb], length: int, origin: int) -> acb:
    """The value at 1/n = 0 of the polynomial in 1/n through partial sums from the last six sevenths."""
    span = len(sums) * 6 // 7
    stride = max(1, round(span / length))
    weights, divisor = _weights(origin + len(sums), min(length, span // stride), stride)
    return sum(map(mul, weights, sums[::-stride]), acb(0)) / divisor


@lru_cache(maxsize=8)  # the rows of a table are all summed alike
def _weights(last: int, length: int, stride: int) -> tuple[list[fmpz], int]:
    weights = [fmpz(last - r * stride) ** length * (-1) ** r * comb(length, r) for r in range(length + 1)]
    return weights, factorial(length) * stride**length


def _levin(terms: list[acb], sums: list[acb], length: int, origin: int) -> acb:
    """A difference of order `length` removes the unknown power series, so no system need be solved."""
    top = bottom = acb(0)
    choose = 1
    stride = _stride(len(terms), length) if origin else 1  # far out, neighbours differ too little
    for step, n in enumerate(range(len(terms) - length * stride - 1, len(terms), stride)):
        weight = choose * arb(origin + n + 1) ** (length - 2) / terms[n]
        top += weight * sums[n]
        bottom += weight
        choose = -choose * (length - step) // (step + 1)
    return top / bottom


def _stride(count: int, places: int) -> int:
    """For places spread over the last half. It is odd, so that an alternating part still alternates."""
    stride = max(1, count // 2 // places)
    return stride - 1 + stride % 2


def _sidi(terms: list[Any], sums: list[Any], order: int, length: int, origin: int) -> acb:
    count, unknowns = len(terms), order * length + 1
    matrix: Any = acb_mat
    if all(term.imag.is_zero() for term in terms):
        terms, sums, matrix = [term.real for term in terms], [total.real for total in sums], arb_mat
    places = range(count - order, -1, -_stride(count, unknowns))[:unknowns]
    rows = [
        [1, *_remainders(terms[n : n + order], arb(origin + count) / (origin + n + 1), length)]
        for n in places
    ]
    return acb(matrix(rows).solve(matrix([[sums[n]] for n in places]), algorithm="approx")[0, 0])


def _remainders(terms: list[Any], reciprocal: arb, length: int) -> Iterator[Any]:
    for difference in range(len(terms)):
        entry = terms[0] / reciprocal ** (difference + 1)
        for _ in range(length):
            yield entry
            entry = entry * reciprocal
        terms = [after - before for before, after in pairwise(terms)]
