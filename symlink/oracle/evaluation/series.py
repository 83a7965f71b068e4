"""Infinite sums: direct summation where the terms die quickly, and extrapolation where they do not.

The radius of a result is an estimate, not a proof. It is the gap between two settings, with different terms
and different lengths, enlarged many times over.
"""

import math
from collections.abc import Callable, Iterator

from flint import acb, arb, ctx

from symlink.oracle.arithmetic.numbers import Value, magnitude
from symlink.oracle.evaluation.extrapolation import extrapolate
from symlink.oracle.failure import Divergent, Meter, TooCostly, Unable, Undefined

_SAFETY_BITS = 16  # an error estimate is enlarged by this much
_LEAST_BITS = 20  # less agreement than this might be chance
_MOST_UNKNOWNS = 130
_MOST_GEOMETRIC_TERMS = 50_000
_ORDERS = ((0, 1), (0, 1, 2), (0, 1, 3), (1, 4), (1, 2))  # to try after each doubling of the number of terms
_FEW_TERMS = 72
_FAR_ORIGINS = range(6, 1001)
_TERMS_PER_ORIGIN = 16


class Series:
    """The sum of the finite term(0), term(1), ..., aiming at `goal` bits. `sums[n]` includes `terms[n]`.

    Terms whose index starts at a large `origin` take their last shape only at several times that.
    """

    def __init__(self, term: Callable[[int], Value], goal: int, meter: Meter, origin: int = 0) -> None:
        self._origin = origin if origin in _FAR_ORIGINS else 0
        self._term, self._goal, self._meter = term, goal, meter
        self.terms: list[acb] = []
        self.sums: list[acb] = []

    def total(self, head: int, *, costly: bool = False) -> acb:
        """The first `head` terms may be irregular. If terms are `costly`, few are taken, for fewer digits."""
        best = None
        try:
            for estimate in self._from_few_terms(head) if costly else self._estimates(head):
                if best is None or estimate.rad() < best.rad():
                    best = estimate
                if self._accuracy(best) >= self._goal:
                    break
        except TooCostly:
            if best is None:
                raise
        if best is not None:
            return best
        if self._wanders():
            raise Divergent("the series does not converge")
        raise Unable("the series converges too slowly to be summed")

    def look_far_ahead(self) -> None:
        """Raise Divergent if very late terms do not fall, as those of k!/1000^k do only at first."""
        try:
            late, later = (abs(acb(self._term(n))) for n in (10**6, 10**12))
        except (Unable, Undefined):
            return
        if later * 100 > late * 99 and later > 0 and later * 2**ctx.prec > 1:
            raise Divergent("the terms of the series do not tend to 0")

    def _estimates(self, head: int) -> Iterator[acb]:
        """Estimates that have passed their tests, cheapest first."""
        count = max(64, self._goal // 2) + 2 * head
        if self._origin:
            self._extend(count)
            yield from self._direct()
            self._extend(count + _TERMS_PER_ORIGIN * self._origin // 2)
            yield from self._extrapolated((0,))
            count += _TERMS_PER_ORIGIN * self._origin
        for orders in _ORDERS:
            self._extend(count)
            yield from self._direct()
            needed = self._terms_needed()
            geometric = needed < _MOST_GEOMETRIC_TERMS
            if needed > 3 * count:
                yield from self._extrapolated((1,) if geometric or self._wanders() else orders, count // 3)
            count = max(needed, count * 5 // 4) if geometric and len(orders) > 1 else 2 * count

    def _from_few_terms(self, head: int) -> Iterator[acb]:
        self._extend(_FEW_TERMS + head)
        yield from self._direct()
        yield from self._extrapolated((1, 2, 3, 4), _FEW_TERMS * 2 // 3)

    def _extend(self, count: int) -> None:
        self._meter.spend(max(0, count - len(self.terms)))
        total = self.sums[-1] if self.sums else 0
        for term in map(acb, map(self._term, range(len(self.terms), count))):
            total += term
            self.terms.append(term)
            self.sums.append(total)

    def _largest(self, end: int) -> arb:
        """The largest of the last terms before `end`."""
        return max(term.abs_upper() for term in self.terms[max(0, end - 12) : end])

    def _distance(self, limit: acb, end: int) -> float:
        """The binary logarithm of the distance to `limit` from the last partial sums before `end`."""
        return magnitude(max((total - limit).abs_upper() for total in self.sums[max(0, end - 12) : end]))

    def _direct(self) -> Iterator[acb]:
        """The partial sum, if the terms fall so fast that the rest is a small multiple of the last ones."""
        count = len(self.terms)
        late = self.terms[count * 3 // 4 :]
        last = max(term.abs_upper() for term in late[-max(12, count // 16) :])
        if last * 4096 < self._largest(count // 2) or all(term.contains(0) for term in late):
            yield blurred(self.sums[-1], last * count)

    def _terms_needed(self) -> int:
        """How many terms direct summation would take; many, unless the terms fall geometrically."""
        count = len(self.terms)
        early, middle, late = (magnitude(self._largest(count // share)) for share in (4, 2, 1))
        rate = ((middle - late) - (early - middle)) / (count / 4)  # a power of n drops out of this
        missing = self._goal + 2 * _SAFETY_BITS + late - magnitude(self.sums[-1].abs_upper())
        if not (0 < rate < math.inf and math.isfinite(missing) and middle - late > 1.3 * (early - middle)):
            return _MOST_GEOMETRIC_TERMS
        return count + int(1.1 * max(missing, 0) / rate)

    def _extrapolated(self, orders: tuple[int, ...], longest: int = 0) -> Iterator[acb]:
        count = len(self.terms)
        for order in orders:
            fewer = count * 3 // 4 if order else count * 7 // 8
            if order == 0:  # a longer one would cancel more digits than there are to spare
                length = self._goal * 3 // 4
            elif order == 1:
                length = min(longest, self._goal // (3 if self._origin else 4) + 6)
            else:
                length = min(self._goal // 7 + 5, min(_MOST_UNKNOWNS, fewer - 8) // order)
                self._meter.spend((order * length) ** 3 * ctx.prec / 100_000)
            first = extrapolate(self.terms[:fewer], self.sums[:fewer], order, length - 1, self._origin)
            second = (
                None if first is None else extrapolate(self.terms, self.sums, order, length, self._origin)
            )
            if first is not None and second is not None:
                limit = blurred(second, abs(first - second))
                if self._accuracy(limit) >= _LEAST_BITS and self._approaches(limit.mid()):
                    yield limit

    def _approaches(self, limit: acb) -> bool:
        """Whether the partial sums close in on `limit`. Extrapolation alone also sums divergent series."""
        far, middle, near = (self._distance(limit, len(self.terms) // share) for share in (4, 2, 1))
        return middle - near > 0.3 or middle - near > max(0.005, 0.6 * (far - middle))

    def _wanders(self) -> bool:
        """Whether the partial sums move as much in the last half as they did in the quarter before it."""
        count = len(self.terms)
        first, second, third = (
            self._distance(self.sums[end // 2], end) for end in (count // 4, count // 2, count)
        )
        growth, before = third - second, second - first
        return max(growth, 2 * growth - before if abs(growth) < 0.1 else growth) > -0.02  # and its trend

    def _accuracy(self, estimate: acb) -> float:
        """Bits that are right, relative to the sum or, if that may be 0, to the partial sums."""
        if estimate.is_exact():
            return math.inf
        scale = self.sums if estimate.contains(0) else [estimate]
        return magnitude(max(value.abs_upper() for value in scale)) - magnitude(estimate.rad())


def blurred(value: acb, error: arb) -> acb:
    blur = arb(0, error.abs_upper() * 2**_SAFETY_BITS)
    return value + acb(blur, 0 if value.imag.is_zero() else blur)
