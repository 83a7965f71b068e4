"""Antidifferences of z^k times a rational function, in harmonic numbers and their relatives."""

from functools import partial

from sympy import Expr, I, S, factorial, floor, harmonic, lerchphi, polygamma, sqrt

from symlink.algebra.harmonic_numbers import harmonic_number
from symlink.kernel.expressions.arithmetic import minus, plus, raised, times
from symlink.kernel.expressions.terms import Term
from symlink.solvers.sums.indefinite.partial_fractions import Fraction, reduced, steps_to
from symlink.solvers.sums.span import Span

_MOST_SHIFT = 8  # fractions further apart read better as two harmonic numbers


def rational_antidifference(term: Term, span: Span) -> Expr | None:
    parts = reduced(term, span, lambda offset, offsets: _home(offset, offsets, span))
    if parts is None:
        return None
    on_circle = {S.One: _plain, S.NegativeOne: _alternating}
    add_up = on_circle.get(parts.base, partial(_weighted, parts.base))
    if parts.fractions and parts.base is not S.One and not span.region.positive(minus(1, parts.base)):
        return None  # Lerch's function has its branch cut there
    for fraction in parts.fractions:
        is_whole = parts.base in on_circle and span.inside.is_integer(fraction.offset)
        if fraction.times > 1 or not (fraction.order.is_Integer or is_whole):
            return None
    pieces = [parts.antidifference]
    for fraction, weight in parts.fractions.items():
        pieces += [
            times(weight, share, add_up(x, order, span)) for share, x, order in _linear(fraction, span)
        ]
    return plus(*pieces)


def _home(offset: Expr, offsets: list[Expr], span: Span) -> Expr:
    """The nearby offset that lies closest to the range, or the first positive one among the half-integers."""
    is_below = span.inside.positive(minus(0, plus(span.index, offset)))
    home = plus(offset, (max if is_below else min)(steps_to(offset, offsets, _MOST_SHIFT)))
    first = plus(span.lower, home)
    if first.is_Rational and first.q == 2 and -2 * _MOST_SHIFT < first.p < 0 and not is_below:
        return plus(home, -(first.p // 2))
    return home


def _linear(fraction: Fraction, span: Span) -> list[tuple[Expr, Expr, Expr]]:
    """The fraction as terms `share / x^order`, over the complex numbers if need be."""
    x = plus(span.index, fraction.offset)
    if fraction.square is None:
        return [(S.One, x, fraction.order)]
    root = I * square_root(fraction.square)
    return [((side * root) ** (fraction.order - 1) / 2, x - side * root, S.One) for side in (1, -1)]


def square_root(square: Expr) -> Expr:
    """One of the two roots, with as little as possible left under the radical."""
    outside, inside = S.One, S.One
    for part in square.as_ordered_factors():
        base, power = part.as_base_exp()
        if power.is_Integer and not part.is_Rational:
            outside, inside = outside * base ** (power // 2), inside * base ** (power % 2)
        else:
            inside *= part
    return outside * (I * sqrt(-inside) if inside.could_extract_minus_sign() else sqrt(inside))


def _plain(x: Expr, order: Expr, span: Span) -> Expr:
    """An antidifference of 1/x^order."""
    inside = span.inside
    if inside.positive(minus(0, x)) and inside.is_integer(times(2, x)):
        return (-1) ** (order + 1) * _partial_sum(1 - x, order, span)
    return _partial_sum(x, order, span)


def _partial_sum(x: Expr, order: Expr, span: Span) -> Expr:
    """1/(x - 1)^order + 1/(x - 2)^order + ..., up to a constant."""
    if span.inside.is_integer(x):
        return harmonic_number(plus(x, -1), order)
    if span.inside.is_integer(whole := minus(x, S.Half)) and span.inside.positive(x):
        doubled = harmonic_number(times(2, whole), order)
        return minus(times(raised(S(2), order), doubled), harmonic_number(whole, order))
    return _polygamma(x, order)


def _polygamma(x: Expr, order: Expr) -> Expr:
    return (-1) ** (order + 1) * polygamma(order - 1, x) / factorial(order - 1)


def _alternating(x: Expr, order: Expr, span: Span) -> Expr:
    """An antidifference of (-1)^k / x^order."""
    if span.inside.is_integer(x) and span.inside.positive(x):
        evens = harmonic(floor((x - 1) / 2), order) / 2**order
        return (-1) ** (x - span.index) * (2 * evens - harmonic(x - 1, order))
    return (-1) ** span.index * (_polygamma(x / 2, order) - _polygamma((x + 1) / 2, order)) / 2**order


def _weighted(base: Expr, x: Expr, order: Expr, span: Span) -> Expr:
    """An antidifference of base^k / x^order."""
    return -(base**span.index) * lerchphi(base, order, x)
