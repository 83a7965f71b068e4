"""Arrays of floats that cannot overflow, each with a bound on its relative error.

The bounds are of first order, so they hold while they are small. A value that has none has the error nan.
An infinite mantissa is a pole, whose reciprocal is 0.

>>> huge = exponential(of_floats(np.array([1000.0, 1001.0])))
>>> product([huge], [huge.at(0)]).floats().round(6).tolist()
[1.0, 2.718282]
"""

import math
from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from flint import arb

ROUNDING = 2.0**-53
_BEYOND_FLOATS = 1100
_HUGE = 2**48  # an exponent stays below this, so that sums of exponents are exact
_PAIRWISE_ROUNDINGS = 32  # the most that one term meets as NumPy adds an array


class Wide(NamedTuple):
    """`mantissa * 2**exponent`. Each part is an array, or one number for all."""

    mantissa: Any
    exponent: Any
    error: Any

    def floats(self) -> Any:
        return _shifted(self.mantissa, self.exponent)

    def at(self, places: Any) -> "Wide":
        return Wide(*(part[places] if np.ndim(part) else part for part in self))

    def spread(self, count: int) -> "Wide":
        """A copy whose parts are all arrays."""
        return Wide(*(np.full(count, part, float) for part in self))

    def put(self, places: Any, values: "Wide") -> None:
        for part, new in zip(self, values, strict=True):
            part[places] = new


ZERO, POLE, UNKNOWN = Wide(0.0, 0.0, 0.0), Wide(math.inf, 0.0, 0.0), Wide(math.nan, 0.0, math.nan)


def _shifted(mantissa: Any, exponent: Any) -> Any:
    shifts = np.empty(np.shape(exponent), np.int32)
    return np.ldexp(
        mantissa, np.clip(exponent, -_BEYOND_FLOATS, _BEYOND_FLOATS, out=shifts, casting="unsafe")
    )


def normal(mantissa: Any, exponent: Any, error: Any) -> Wide:
    """It takes over the arrays that it is given, since new ones cost as much as the arithmetic."""
    mantissa, more = np.frexp(mantissa, mantissa if np.ndim(mantissa) else None)
    exponent = np.add(
        exponent, more, dtype=float, out=exponent if np.shape(exponent) == more.shape != () else None
    )
    return Wide(mantissa, exponent, error)


def of_floats(values: Any, error: Any = 0.0) -> Wide:
    return normal(np.array(values, float), 0.0, error)


def of_balls(balls: Sequence[arb]) -> Wide:
    """For balls of a few hundred bits at most."""
    middles = [ball.mid().man_exp() if ball.is_finite() else (0, 0) for ball in balls]
    mantissas = np.array([float(int(mantissa)) for mantissa, _ in middles])
    exponents = np.array([float(max(-_HUGE, min(int(exponent), _HUGE))) for _, exponent in middles])
    errors = ROUNDING + np.exp2(-np.array([ball.rel_accuracy_bits() for ball in balls], float))
    return normal(mantissas, exponents, np.where(np.abs(exponents) < _HUGE, errors, np.nan))


def product(above: Sequence[Wide], below: Sequence[Wide] = ()) -> Wide:
    mantissa, exponent, error = np.float64(1), np.float64(0), ROUNDING * (len(above) + len(below))
    # Single numbers come first, to spare passes over the arrays.
    factors = sorted([(f, True) for f in above] + [(f, False) for f in below], key=lambda f: np.ndim(f[0][0]))
    for factor, multiplies in factors:
        if multiplies:
            mantissa *= factor.mantissa
            exponent += factor.exponent
        else:
            mantissa /= factor.mantissa
            exponent -= factor.exponent
        error += factor.error
    return normal(mantissa, exponent, error)


def _level(value: Wide) -> Any:
    """The exponent by which terms are aligned, on which a zero has no say."""
    return np.where(value.mantissa == 0, -float(_HUGE), value.exponent)


def _within(values: Any, exponent: Any, slack: Any) -> Wide:
    """Values with bounds on their absolute errors."""
    return normal(values, exponent, np.where(slack == 0, 0.0, slack / np.abs(values)))


def total(terms: Sequence[Wide]) -> Wide:
    level = reduce(np.maximum, map(_level, terms))
    values = slack = np.float64(0)
    for term in terms:
        aligned = _shifted(term.mantissa, term.exponent - level)
        values, slack = values + aligned, slack + np.abs(aligned) * (term.error + ROUNDING * len(terms))
    return _within(values, level, slack)


def totals_of_runs(terms: Wide, starts: Any, lengths: Any) -> Wide:
    """The sum of each run of terms. The runs follow one another, and none is empty."""
    level = np.maximum.reduceat(_level(terms), starts)
    aligned = _shifted(terms.mantissa, terms.exponent - np.repeat(level, lengths))
    slack = np.abs(aligned) * (terms.error + ROUNDING * _PAIRWISE_ROUNDINGS)
    return _within(np.add.reduceat(aligned, starts), level, np.add.reduceat(slack, starts))


def _two_to(power: Any, error: Any) -> Wide:
    whole = np.where(np.abs(power) < _HUGE, np.floor(power), np.nan)
    return normal(np.exp2(power - whole), whole, error + 4 * ROUNDING)


def exponential(x: Wide) -> Wide:
    values = x.floats()
    return _two_to(values / math.log(2), np.abs(values) * (x.error + 2 * ROUNDING))


def logarithm(x: Wide) -> Wide:
    values = np.log(x.mantissa) + x.exponent * math.log(2)
    return _within(values, 0.0, x.error + 4 * ROUNDING * (1 + np.abs(values)))


def whole_power(base: Wide, power: int) -> Wide:
    """For a power of at most a few hundred."""
    error = abs(power) * base.error + 4 * ROUNDING
    return normal(np.power(base.mantissa, float(power)), base.exponent * power, error)


def real_power(base: Wide, power: Wide) -> Wide:
    """The base must be positive, or the value is unknown."""
    times = power.floats()
    bits = times * (base.exponent + np.log2(base.mantissa))
    error = np.abs(bits) * (power.error + 2 * ROUNDING) + np.abs(times) * (base.error + 2 * ROUNDING)
    return _two_to(bits, error)
