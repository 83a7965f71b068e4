"""Functions of k, as sums of scales with balls for coefficients. Each holds for every k from a start on.

Nothing is ever dropped: terms that are too small to keep join a loose term that grows at least as fast.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import cached_property

from flint import acb, arb

from symlink.oracle.arithmetic.numbers import Value, divide, finite, magnitude, plain
from symlink.oracle.enclosure.scales import LOOSE, ONE, Beyond, Scale, product, ratio
from symlink.oracle.failure import Unable

_MOST_TERMS = 100
_SLOWEST_SERIES = 2  # bits gained with each power; a slower Taylor series gives way to a plain bound


def bound(value: Value) -> arb:
    return acb(value).abs_upper()


def around_zero(radius: arb, is_real: bool) -> acb:
    ball = arb(0, radius.abs_upper())
    return acb(ball, 0 if is_real else ball)


class Expansion:
    def __init__(self, far: Beyond, terms: Iterable[tuple[Scale, Value]] = ()) -> None:
        gathered: dict[Scale, Value] = {}
        for scale, coefficient in terms:
            gathered[scale] = gathered.get(scale, 0) + coefficient
        self.far = far
        self.terms = {scale: finite(value) for scale, value in gathered.items() if not value == 0}  # noqa: SIM201

    def like(self, coefficient: Value, scale: Scale = ONE) -> Expansion:
        return Expansion(self.far, [(scale, coefficient)])

    def __add__(self, other: Expansion | Value) -> Expansion:
        added = other.terms.items() if isinstance(other, Expansion) else [(ONE, other)]
        return Expansion(self.far, (*self.terms.items(), *added))

    def __neg__(self) -> Expansion:
        return self.scaled(-1)

    def __sub__(self, other: Expansion | Value) -> Expansion:
        return self + -other

    def __mul__(self, other: Expansion) -> Expansion:
        return self.times(other)

    def scaled(self, factor: Value, scale: Scale = ONE) -> Expansion:
        return Expansion(self.far, ((product(s, scale), c * factor) for s, c in self.terms.items()))

    def times(self, other: Expansion, beside: float = -math.inf) -> Expansion:
        """The product, trimmed for use beside something of about 2^beside."""
        self.far.meter.spend(1 + len(self.terms) * len(other.terms) / 8)
        pairs = ((product(a, b), c * d) for a, c in self.terms.items() for b, d in other.terms.items())
        return Expansion(self.far, pairs).trimmed(beside)

    def without(self, *scales: Scale) -> Expansion:
        return Expansion(self.far, (term for term in self.terms.items() if term[0] not in scales))

    def exact(self, scale: Scale) -> Value:
        """The coefficient of a scale if that is rational, and otherwise 0."""
        coefficient = plain(self.terms.get(scale, 0))
        return 0 if type(coefficient) is acb else coefficient

    def _size(self, scale: Scale) -> float:
        return magnitude(bound(self.terms[scale])) + self.far.size(scale)

    def _is_real(self, scale: Scale) -> bool:
        return acb(self.terms[scale]).imag.is_zero() and self.far.is_real(scale)

    @cached_property
    def is_real(self) -> bool:
        return all(map(self._is_real, self.terms))

    def trimmed(self, beside: float = -math.inf) -> Expansion:
        far, sizes = self.far, {scale: self._size(scale) for scale in self.terms}
        least = max([beside, *sizes.values()]) - far.bits
        ranked = sorted(sizes, key=sizes.__getitem__, reverse=True)
        kept = [scale for scale in ranked[: min(_MOST_TERMS, far.bits)] if sizes[scale] >= least]
        errors: dict[Scale, Value] = {}
        for scale in sorted(ranked[len(kept) :], key=far.growth, reverse=True):
            home = next((error for error in errors if far.falls(ratio(scale, error))), far.modulus(scale))
            radius = bound(self.terms[scale]) * far.height(scale) / far.height(home)
            errors[home] = errors.get(home, 0) + around_zero(radius, self._is_real(scale))
        return Expansion(far, (*((scale, self.terms[scale]) for scale in kept), *errors.items()))

    def real_part(self) -> Expansion:
        """The real part, in positive scales. Whatever oscillates becomes loose."""
        far = self.far
        return Expansion(
            far,
            (
                (s, plain(acb(c.real)) if type(c) is acb else c)
                if far.is_positive(s)
                else (far.modulus(s), around_zero(bound(c), is_real=True))
                for s, c in self.terms.items()
            ),
        )

    def lead(self) -> Scale:
        return max(self.terms, key=lambda scale: (self.far.growth(scale), self._size(scale)))

    def reach(self) -> arb:
        """A bound on the absolute value."""
        if not all(map(self.far.falls, self.terms)):
            raise Unable("a part of the term is not shown to be bounded")
        return sum((bound(c) * self.far.height(scale) for scale, c in self.terms.items()), arb(0))

    def factored(self) -> tuple[Value, Scale, Expansion]:
        """c, s and h such that this is c s (1 + h), where c is not 0 and |h| < 1."""
        if self.terms and not acb(self.terms[scale := self.lead()]).contains(0):
            rest = self.without(scale).scaled(divide(1, self.terms[scale]), ratio(ONE, scale))
            if rest.reach() < 1:
                return self.terms[scale], scale, rest
        raise Unable("a part of the term is not shown to keep away from 0")

    def envelope(self) -> tuple[arb, Scale]:
        """c and a loose scale s, such that the absolute value is at most c s."""
        scale = self.far.modulus(self.lead()) if self.terms else LOOSE
        return self.scaled(1, ratio(ONE, scale)).reach(), scale

    def highest(self) -> arb | None:
        """A bound from above on the real part, if one is found."""
        x, far = self.real_part(), self.far
        if all(map(far.falls, x.terms)):
            tops = {scale: acb(c).real.upper() for scale, c in x.terms.items()}
            shares = (top * far.height(s) for s, top in tops.items() if top > 0 or s in (ONE, LOOSE))
            return sum(shares, arb(0))
        inverse = ratio(ONE, x.lead())
        if not (far.falls(inverse) and all(far.falls(product(scale, inverse)) for scale in x.terms)):
            return None
        top = x.scaled(1, inverse).highest()
        return top * far.height(x.lead()) if top is not None and top <= 0 else None

    def sign(self) -> int | None:
        """The sign that a real function keeps, if it is shown to keep one."""
        if not self.terms:
            return 0
        level = self.scaled(1, ratio(ONE, self.far.modulus(self.lead())))
        tops = {side: level.scaled(-side).highest() for side in (1, -1)}
        return next((side for side, top in tops.items() if top is not None and top < 0), None)

    def into(self, coefficient: Callable[[int, Value], Value]) -> Expansion:
        """f of this bounded function, by Taylor's theorem. `coefficient(n, x)` is f^(n)(x)/n!."""
        reach = self.reach()
        gain = -magnitude(reach)
        order = min(_MOST_TERMS, int(self.far.bits / gain) + 2) if gain >= _SLOWEST_SERIES else 0
        total, power = Expansion(self.far), self.like(1)
        for n in range(order):
            total, power = total + power.scaled(coefficient(n, 0)), power.times(self, beside=-gain)
        return (total + power.scaled(coefficient(order, around_zero(reach, self.is_real)), LOOSE)).trimmed(
            -gain
        )
