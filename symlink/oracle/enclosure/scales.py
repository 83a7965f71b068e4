"""Orders of growth, and how they compare from some place on."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

from flint import acb, arb
from sympy import Abs, Expr, S, expand

from symlink.oracle.arithmetic.numbers import Value, finite, is_zero, magnitude, power, sign
from symlink.oracle.failure import Meter, Unable


class Scale(NamedTuple):
    """k^(factorials k) base^k k^power log(k)^logarithms, with exact constants so that they can cancel.

    The coefficient of a `loose` scale may take another value in its ball for each k.
    """

    factorials: Expr = S.Zero
    base: Expr = S.One
    power: Expr = S.Zero
    logarithms: Expr = S.Zero
    loose: bool = False


ONE, LOOSE = Scale(), Scale(loose=True)
K, LOG_K, K_LOG_K = Scale(power=S.One), Scale(logarithms=S.One), Scale(power=S.One, logarithms=S.One)


@lru_cache(maxsize=100_000)
def product(a: Scale, b: Scale) -> Scale:
    return Scale(
        a.factorials + b.factorials,
        a.base * b.base,
        a.power + b.power,
        a.logarithms + b.logarithms,
        a.loose or b.loose,
    )


@lru_cache(maxsize=10_000)
def raised(a: Scale, exponent: Expr) -> Scale:
    """For a whole exponent, or a positive base."""
    return Scale(
        a.factorials * exponent, a.base**exponent, a.power * exponent, a.logarithms * exponent, a.loose
    )


def ratio(a: Scale, b: Scale) -> Scale:
    return product(a, raised(b, S.NegativeOne))


class Beyond:
    """All whole k from `start` on, or all real k.

    Expansions there keep about `bits` bits, and `value` evaluates a constant.
    """

    def __init__(
        self, start: int, bits: int, value: Callable[[Expr], Value], meter: Meter, is_whole: bool = True
    ) -> None:
        self.start, self.bits, self.meter, self.is_whole = start, bits, meter, is_whole
        self.log_start = arb(start).log()
        self.value = cache(lambda constant: finite(value(constant)))
        self.modulus, self.rates = cache(self._modulus), cache(self._rates)
        self.height, self.falls = cache(self._height), cache(self._falls)
        self.size = cache(lambda scale: magnitude(self.height(scale)))

    def real(self, constant: Expr) -> arb:
        value = acb(self.value(constant))
        if not value.imag.is_zero():
            raise Unable("an exponent is not real")
        return value.real

    def is_real(self, scale: Scale) -> bool:
        return acb(self.value(scale.base)).imag.is_zero()

    def is_positive(self, scale: Scale) -> bool:
        return self.is_real(scale) and self.real(scale.base) > 0

    def _modulus(self, scale: Scale) -> Scale:
        """The loose scale that is the absolute value of this one."""
        base = scale.base
        if self.is_real(scale):
            base *= sign(self.value(base))
        else:
            base = S.One if expand(base * base.conjugate()) == 1 else Abs(base)
        return scale._replace(base=base, loose=True)

    def _rates(self, scale: Scale) -> tuple[arb, ...]:
        """The multiples of k log k, k, log k and log log k in the logarithm of the absolute value."""
        factorials, base, *others = map(self.real, self.modulus(scale)[:4])
        return factorials, base.log(), *others

    def _height(self, scale: Scale) -> arb:
        """The absolute value at the start."""
        logarithm = self.log_start
        units = (self.start * logarithm, arb(self.start), logarithm, logarithm.log())
        return sum((rate * unit for rate, unit in zip(self.rates(scale), units, strict=True)), arb(0)).exp()

    def at_start(self, scale: Scale) -> Value:
        return self.height(scale._replace(base=S.One)) * acb(power(self.value(scale.base), self.start))

    def _falls(self, scale: Scale) -> bool:
        """Whether the absolute value surely never rises. This bounds the derivative of its logarithm."""
        factorials, rate, exponent, logarithms = self.rates(scale)
        exponent += _positive_part(logarithms) / self.log_start
        rate += _positive_part(exponent) / self.start
        return factorials <= 0 and factorials * (self.log_start + 1) + rate <= 0

    def trend(self, scale: Scale) -> int:
        """1 if the absolute value tends to infinity, -1 if it tends to 0, and 0 if it is 1."""
        return next((sign(acb(rate)) for rate in self.rates(scale) if not is_zero(acb(rate))), 0)

    def growth(self, scale: Scale) -> tuple[float, ...]:
        """A rough key by which to sort. What follows from the order is always tested."""
        return tuple(map(float, self.rates(scale)))


def _positive_part(value: arb) -> arb:
    return arb(0) if value <= 0 else value.abs_upper()
