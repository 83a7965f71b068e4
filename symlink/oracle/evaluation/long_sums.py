"""Sums of a rational function, perhaps with alternating signs, over too many terms to add one by one.

Far beyond its poles the function is a power series in 1/k, and Hurwitz's zeta function sums each power.
"""

from collections.abc import Sequence

from flint import acb, arb, ctx

from symlink.oracle.arithmetic.numbers import Value

_MARGIN_BITS = 4  # the series is used this many doublings beyond the largest pole


def clear_of_poles(bottom: Sequence[Value]) -> int:
    """Where the series may start, by Fujiwara's bound. Coefficients run from the highest power down."""
    sizes = (abs(acb(c) / acb(bottom[0])).upper().root(place) for place, c in enumerate(bottom) if place)
    return (2 * int(max(sizes, default=arb(0)).upper().ceil().fmpq()) + 2) << _MARGIN_BITS


def far_sum(top: Sequence[Value], bottom: Sequence[Value], first: int, last: int, alternating: bool) -> acb:
    """The sum of top(k)/bottom(k), times (-1)^k if `alternating`, from `first` to `last`."""
    left, total, size = [acb(c) for c in top], acb(0), arb(0)
    for place in range(len(top) + len(bottom) + ctx.prec // _MARGIN_BITS):
        left += [acb(0)] * (len(bottom) - len(left))
        weight, order = left.pop(0) / bottom[0], len(bottom) - len(top) + place
        for offset, coefficient in enumerate(bottom[1:]):
            left[offset] -= weight * coefficient
        if not weight.is_zero():
            part = weight * (_tail(order, first, alternating) - _tail(order, last + 1, alternating))
            total, size = total + part, max(size, part.abs_upper())
    dropped = arb(0, size / 2**ctx.prec)
    return total + acb(dropped, 0 if total.imag.is_zero() else dropped)


def _tail(order: int, start: Value, alternating: bool = False) -> acb:
    """The sum of 1/k^order from `start` on; where that diverges, its finite part."""
    if alternating:
        evens, odds = (_tail(order, acb(start + step) / 2) for step in (0, 1))
        return (evens - odds) * (-1 if start % 2 else 1) / acb(2) ** order
    return -acb(start).digamma() if order == 1 else acb(order).zeta(acb(start))
