"""Gamma(x + n) and x^n for an array of whole numbers n.

Their logarithms would lose nine digits at n = 10^6. Here every few hundredth value is a ball, and those
between follow by multiplication.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from flint import arb, fmpq

from symlink.oracle.arithmetic.numbers import working_precision
from symlink.report.evaluation import wide
from symlink.report.evaluation.wide import ROUNDING, Wide

BITS = 112
_RUN_OF_POWERS = 256
_LONGEST_RUN = 1000  # a product of so many mantissas stays within the range of floats
_MOST_UNUSED = 2**23  # entries of a table


def gammas(x: int | fmpq | arb, steps: Any, longest: int) -> Wide:
    with working_precision(BITS):
        whole = int(arb(x).mid().fmpq().floor()) if isinstance(x, arb) else int(fmpq(x).floor())
        if abs(whole) > 2**50:
            return wide.UNKNOWN
        part = arb(x - whole)

        def exact(n: int) -> arb:
            return (part + n).gamma()

        steps = steps + whole
        if steps.min() >= 1:
            return _progression(steps, exact, lambda n: np.add(n, float(part), out=n), longest)
        values, is_low = wide.ZERO.spread(len(steps)), steps < 1
        values.put(is_low, wide.POLE if part.is_zero() else _one_by_one(steps[is_low], exact))
        if not is_low.all():
            values.put(~is_low, gammas(part, steps[~is_low], longest))
        return values


def powers(x: int | fmpq | arb, steps: Any) -> Wide:
    with working_precision(BITS):
        base = arb(x)
        if not 1e-300 < abs(float(base)) < 1e300:
            return wide.UNKNOWN
        return _progression(steps, lambda n: base**n, lambda n: np.full(n.shape, float(base)), _RUN_OF_POWERS)


def _one_by_one(steps: Any, exact: Callable[[int], arb]) -> Wide:
    distinct, places = np.unique(steps, return_inverse=True)
    return wide.of_balls([exact(n) for n in distinct.tolist()]).at(places)


def _progression(steps: Any, exact: Callable[[int], arb], ratio: Callable[[Any], Any], longest: int) -> Wide:
    """`ratio(n)` is the term at n + 1 over that at n, to one rounding. A run has `longest` steps at most."""
    first, span = int(steps.min()), int(steps.max() - steps.min()) + 1
    if span > min(32 * len(steps), len(steps) + _MOST_UNUSED):
        return _one_by_one(steps, exact)
    run = min(longest, _LONGEST_RUN, span // 64 + 1)
    anchors = wide.of_balls([exact(n) for n in range(first, first + span, run)])
    before = np.arange(first - 1.0, first - 1.0 + len(anchors.mantissa) * run).reshape(-1, run)
    mantissas, exponents = np.frexp(ratio(before), before)
    mantissas[:, 0], exponents[:, 0] = anchors.mantissa, 0
    np.cumprod(mantissas, axis=1, out=mantissas)
    np.cumsum(exponents, axis=1, out=exponents)
    error = anchors.error.max() + (2 * run + 16) * ROUNDING
    table = wide.normal(mantissas.ravel(), (exponents + anchors.exponent[:, None]).ravel(), error).at(
        slice(span)
    )
    return table if len(steps) == span and (steps[1:] > steps[:-1]).all() else table.at(steps - first)
