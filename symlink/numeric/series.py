"""Infinite sums: direct summation where the terms die quickly, and extrapolation where they do not.

The extrapolation is the d-transformation of Levin and Sidi. If the terms a(n) obey a linear recurrence of
order m with smooth coefficients, the partial sums behave like

    S(n) = S + sum over r < m of n^(r+1) * (r-th difference of a)(n) * (a power series in 1/n).

Cutting the series short leaves a linear system for S. Order 1 is Levin's u-transformation, which covers
geometric, alternating and algebraic tails of any exponent; higher orders cover mixtures and logarithms.
The error is an estimate: two settings that share no term are compared, and their gap is enlarged.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

from flint import acb, acb_mat, arb, arb_mat

from symlink.numeric.failure import Divergent, Meter, TooCostly, Unable
from symlink.numeric.numbers import Value, finite, magnitude

_SAFETY_BITS = 16  # an error estimate is enlarged by this much
_LEAST_BITS = 24  # less agreement than this might be chance
_MOST_UNKNOWNS = 130
_ROUNDS = 5


class _Series:
    """The terms and partial sums so far. `sums[n]` includes `terms[n]`."""

    def __init__(self, term: Callable[[int], Value], meter: Meter) -> None:
        self._term, self.meter = term, meter
        self.terms: list[acb] = []
        self.sums: list[acb] = []

    def extend(self, count: int) -> None:
        self.meter.spend(max(0, count - len(self.terms)))
        for n in range(len(self.terms), count):
            self.terms.append(acb(finite(self._term(n))))
            self.sums.append(self.sums[-1] + self.terms[n] if n else self.terms[n])

    def size(self, end: int) -> float:
        """The binary logarithm of the largest of the last terms before `end`."""
        return max(magnitude(term.abs_upper()) for term in self.terms[end - max(8, end // 8) : end])

    def distance(self, limit: acb, end: int) -> float:
        """Likewise, of the distance from the partial sums to `limit`."""
        return max(magnitude((total - limit).abs_upper()) for total in self.sums[end - end // 4 : end])

    def direct(self) -> acb | None:
        """The partial sum, if the terms fall so fast that the rest is a small multiple of the last ones."""
        count = len(self.terms)
        last = self.size(count)
        if last == -math.inf:
            return self.sums[-1]
        if all(term.contains(0) for term in self.terms[count // 2 :]) or last < self.size(count // 2) - 12:
            return _blurred(self.sums[-1], arb(2) ** math.ceil(last) * count)
        return None

    def approaches(self, limit: acb) -> bool:
        """Whether the partial sums close in on `limit`. Extrapolation alone also sums divergent series."""
        count = len(self.terms)
        far, middle, near = (self.distance(limit, count // share) for share in (4, 2, 1))
        return middle - near > 0.3 or middle - near > max(0.005, 0.75 * (far - middle))

    def wanders(self) -> bool:
        """Whether the partial sums move as much in the last half as they did in the quarter before it."""
        count = len(self.terms)
        earlier, later = (self.distance(self.sums[end // 2], end) for end in (count // 2, count))
        return later > earlier - 0.02


def infinite_sum(term: Callable[[int], Value], head: int, goal: int, meter: Meter) -> acb:
    """term(0) + term(1) + ..., aiming at `goal` bits. The first `head` terms may be irregular."""
    series = _Series(term, meter)
    best = None
    try:
        for estimate in _estimates(series, head, goal):
            if best is None or estimate.rad() < best.rad():
                best = estimate
            if _accuracy(best, series) >= goal:
                break
    except TooCostly:
        if best is None:
            raise
    if best is not None:
        return best
    if series.wanders():
        raise Divergent("the series does not converge")
    raise Unable("the series converges too slowly to be summed")


def _estimates(series: _Series, head: int, goal: int) -> Iterator[acb]:
    """Estimates that have passed their tests, cheapest first."""
    count = max(64, goal // 2) + 2 * head
    for attempt in range(_ROUNDS):
        series.extend(count << attempt)
        total = series.direct()
        if total is not None:
            yield total
        gained = series.size(len(series.terms) // 2) - series.size(len(series.terms))
        if attempt < _ROUNDS - 1 and gained * (8 >> min(attempt, 2)) > goal / 2:
            continue  # geometric: more terms are the surest way
        for order in _orders(attempt):
            limit = _extrapolated(series, order, goal)
            if limit is not None and _accuracy(limit, series) >= _LEAST_BITS and series.approaches(limit):
                yield limit


def _orders(attempt: int) -> tuple[int, ...]:
    return {2: (1, 2), 3: (1, 3), 4: (1, 2, 4)}.get(attempt, (1,))


def _accuracy(estimate: acb, series: _Series) -> float:
    """Bits that are right, relative to the sum or, if that may be 0, to the partial sums."""
    if estimate.is_exact():
        return math.inf
    scale = [estimate] if not estimate.contains(0) else series.sums
    return max(magnitude(value.abs_upper()) for value in scale) - magnitude(estimate.rad())


def _blurred(value: acb, error: arb) -> acb:
    blur = arb(0, error.abs_upper() * 2**_SAFETY_BITS)
    return value + acb(blur, 0 if value.imag.is_zero() else blur)


def _extrapolated(series: _Series, order: int, goal: int) -> acb | None:
    """The limit from the last terms, with the gap to the limit from earlier terms as its error."""
    count = len(series.terms)
    length = min(count // 4, goal // 5 + 6) if order == 1 else min(goal // 7 + 4, _MOST_UNKNOWNS // order)
    transform = _levin if order == 1 else _sidi
    first, second = (transform(series, order, length, end) for end in (count * 2 // 3, count))
    if first is None or second is None or not (first.is_finite() and second.is_finite()):
        return None
    return _blurred(second, abs(first - second))


def _levin(series: _Series, order: int, length: int, end: int) -> acb | None:
    """Order 1 in closed form: a difference of order `length` removes the unknown power series."""
    top = bottom = acb(0)
    choose = 1
    for step, n in enumerate(range(end - length - 1, end)):
        weight = choose * arb(n + 1) ** (length - 2) / series.terms[n]
        top += weight * series.sums[n]
        bottom += weight
        choose = -choose * (length - step) // (step + 1)
    return top / bottom


def _sidi(series: _Series, order: int, length: int, end: int) -> acb | None:
    unknowns = order * length + 1
    series.meter.spend(unknowns**3 / 100)
    stride = max(1, end // 3 // unknowns)
    stride -= 1 - stride % 2  # odd, so that an alternating part still alternates
    places = range(end - order - stride * (unknowns - 1), end - order + 1, stride)
    if places[0] < 0:
        return None
    rows = [[acb(1), *_remainders(series.terms[n : n + order], arb(n + 1) / end, length)] for n in places]
    sums = [[series.sums[n]] for n in places]
    try:
        if all(term.imag.is_zero() for term in series.terms):
            matrix, right = (arb_mat([[x.real for x in row] for row in part]) for part in (rows, sums))
            return acb(matrix.solve(right, algorithm="approx")[0, 0])
        return acb_mat(rows).solve(acb_mat(sums), algorithm="approx")[0, 0]
    except ZeroDivisionError:
        return None


def _remainders(terms: list[acb], place: arb, length: int) -> Iterator[acb]:
    for difference in range(len(terms)):
        entry = terms[0] * place ** (difference + 1)
        for _ in range(length):
            yield entry
            entry = entry / place
        terms = [after - before for before, after in zip(terms, terms[1:], strict=False)]
