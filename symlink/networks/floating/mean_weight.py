"""The self-consistent mean weight mu of a non-linear kernel, between two bounds.

With f(k) = m w(k)/mu, the mean degree is 2m exactly when the products P(k) of f/(1 + f) over the degrees from
m to k add up to m. That sum falls as mu rises, and rises with each weight. Up to a cut-off it is taken term
by term. Past it, the two edges of the bands that enclose the weight give a lower and an upper root: where f
has the slope b, the terms from A to B add up to (P(A-1) f(A) - P(B) f(B+1))/(1 - b). The last band is taken
to go on for ever. The cut-off is raised until the two roots meet.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import mpmath
from flint import acb, arb
from sympy import Expr, Float

from symlink.networks.floating.bands import Band, bands
from symlink.networks.models.model import Model
from symlink.networks.names import k
from symlink.oracle.arithmetic.numbers import working_precision
from symlink.oracle.evaluation.evaluator import Evaluator

_GUARD_DIGITS = 10
_GUARD_BITS = 200  # differences of log-gammas cancel at high degrees
_FIRST_CUT_OFF = 128
_MOST_TERMS = 2**15  # at 50 digits; the limit rises with the square of the digits, as a square root needs
_STEEPEST = 1 - 1e-6  # at a slope of 1, the links would be lost to a few nodes


class MeanWeight(NamedTuple):
    """`value` has `digits` digits, all of them sure, and lies within `error` of the root."""

    value: Expr
    error: Expr
    cut_off: int
    digits: int


class NoRoot(Exception):
    """No mean weight gives the right mean degree."""


def mean_weight_of(model: Model, digits: int) -> MeanWeight:
    context = mpmath.MPContext()
    context.dps = digits + _GUARD_DIGITS
    m = int(model.links)
    cut_off = max(_FIRST_CUT_OFF, 2 << m.bit_length())
    enclosure = bands(model.weight, cut_off, context.prec + _GUARD_BITS)
    weights: list[arb] = []
    with working_precision(2 * context.prec + _GUARD_BITS):
        weight = Evaluator().compile(model.weight)
        root = error = _number(context, acb(weight({k.name: 2 * m})).real)
        while True:
            weights += (acb(weight({k.name: n})).real for n in range(m + len(weights), cut_off))
            later = [band for band in enclosure if band.start >= cut_off]
            low = _root(context, partial(_sum, weights, later, -1, m), root, error / root)
            high = _root(context, partial(_sum, weights, later, 1, m), root, error / root)
            root, error = (low + high) / 2, abs(high - low) / 2 + high / 10 ** (digits + 6)
            if error < root / 10 ** (digits + 3) or cut_off >= _MOST_TERMS * max(1, digits / 50) ** 2:
                break
            cut_off *= 4
        leading = int(context.floor(context.log10(root)))
        sure = leading + 1 - int(context.ceil(context.log10(2 * error)))
        if sure < 1 or not m * later[-1].slope < _STEEPEST * arb(low):
            raise NoRoot
    return MeanWeight(Float(root, sure), Float(context.mpf(10) ** (leading + 1 - sure), 2), cut_off, sure)


def _number(context: Any, ball: arb) -> Any:
    return context.mpf(tuple(map(int, ball.mid().man_exp())))


def _root(context: Any, total: Callable[[arb], arb], guess: Any, step: Any) -> Any:
    """Where `total`, which falls and may be infinite, is 1. The search widens from the guess."""

    def shortfall(logarithm: Any) -> Any:
        value = total(arb(context.exp(logarithm)))
        return 1 / _number(context, value) - 1 if value.is_finite() else context.mpf(-1)

    near = context.log(guess)
    side = 1 if shortfall(near) < 0 else -1
    while side * shortfall(near + side * step) < 0:
        near, step = near + side * step, 2 * step
        if step > 10**4:
            raise NoRoot
    tolerance = 1000 * context.eps
    ends = sorted((near, near + side * step))
    for solver in ("anderson", "bisect"):
        root = context.findroot(
            shortfall, ends, solver=solver, tol=tolerance, maxsteps=context.prec, verify=False
        )
        if shortfall(root - 10 * tolerance) < 0 < shortfall(root + 10 * tolerance):
            return context.exp(root)
    raise NoRoot


def _sum(weights: Sequence[arb], later: Sequence[Band], side: int, m: int, mu: arb) -> arb:
    """The sum of P(k)/m, along the lower or the upper edge of the bands."""
    product, total, scale = arb(1), arb(0), mu / m
    for weight in weights:
        product *= weight / (weight + scale)
        total += product
    for band in later:
        first, slope = (band.level + side * band.width) / scale, band.slope / scale
        last = first + slope * (band.length - 1)
        if not (first > 0 and last > 0):
            return total / m if side < 0 else arb("inf")
        if band is later[-1]:
            total += product * first / (1 - slope) if slope < 1 else arb("inf")
        else:
            following = product * _survival(first, last, slope, band.length)
            total += (product * first - following * (last + slope)) / (1 - slope)
            product = following
    return total / m


def _survival(first: arb, last: arb, slope: arb, length: int) -> arb:
    """The product of f/(1 + f), as f runs in even steps from `first` to `last`."""
    if slope == 0:
        return (-length * (1 / first).log1p()).exp()
    least, step = (first, slope) if slope > 0 else (last, -slope)
    top, bottom = least / step, (1 + least) / step
    return ((top + length).lgamma() - top.lgamma() - (bottom + length).lgamma() + bottom.lgamma()).exp()
