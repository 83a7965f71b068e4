"""The limit of a formula, from its values at arguments with hundreds of digits.

There a correction in any power of x is out of sight. What may remain is a series in 1/log(x), which is
extrapolated. The radius of a result is an estimate: the spread of the last values, enlarged many times over.
"""

from collections.abc import Callable, Iterator
from typing import Any

from flint import acb, arb, ctx

from symlink.oracle.arithmetic.numbers import Value, finite, magnitude, working_precision
from symlink.oracle.evaluation.series import blurred
from symlink.oracle.failure import Divergent, Imprecise, TooCostly, Unable

Formula = Callable[[dict[str, Any]], Value]

_MOST_BITS = 8192  # of an argument
_LEAST_BITS = 20  # less agreement than this might be chance
_LOGARITHMIC_POINTS = 14


def far_limit(compiled: Callable[[], Formula], scope: dict[str, Any], name: str) -> acb:
    """`compiled` makes the formula anew for each working precision."""
    precision, goal = ctx.prec, ctx.prec // 3

    def value(bits: int, offset: int) -> acb:
        for spare in (2, 8):  # the second is for terms that cancel
            with working_precision(precision + spare * bits):
                try:
                    found = acb(finite(compiled()({**scope, name: 2**bits + offset})))
                except Imprecise:
                    continue
                if found.rad() < max(abs(found).lower(), arb(1)) * arb(2) ** -precision:
                    return found
        raise TooCostly("too many digits cancel far out")

    best: tuple[float, acb] | None = None
    try:
        for estimate in _estimates(value, goal):
            size = 0 if estimate.contains(0) else magnitude(estimate.abs_lower())
            merit = size - magnitude(estimate.rad())
            if best is None or merit > best[0]:
                best = merit, estimate
            if merit >= (2 * goal if estimate.contains(0) else goal):
                break
    except TooCostly:
        if best is None:
            raise
    if best is None or best[0] < _LEAST_BITS:
        raise Unable("the values far out do not settle")
    return best[1]


def _estimates(value: Callable[[int, int], acb], goal: int) -> Iterator[acb]:
    # The offsets differ, so that a wave of short period cannot pass for a constant.
    bits, before = 64, [value(40, 1), value(48, 2)]
    while bits <= max(_MOST_BITS, 8 * goal):
        now = [value(bits, 3), value(bits + bits // 4, 8)]
        if bits >= 1024 and abs(now[1]) > 3 * abs(before[0]) > 1:
            raise Divergent("it grows without bound")
        yield blurred(now[1], abs(now[1] - now[0]))
        if bits == 1024:
            yield _in_logarithms(value)
        bits, before = bits * 2, now


def _in_logarithms(value: Callable[[int, int], acb]) -> acb:
    """Neville's scheme, in 1/log(x)."""
    places = [512 * (step + 2) for step in range(_LOGARITHMIC_POINTS)]
    column = [value(bits, offset) for offset, bits in enumerate(places)]
    for reach in range(1, len(places)):
        before = column[-1]
        column = [
            (places[n + reach] * column[n + 1] - places[n] * column[n]) / (places[n + reach] - places[n])
            for n in range(len(column) - 1)
        ]
    return blurred(column[0], abs(column[0] - before))
