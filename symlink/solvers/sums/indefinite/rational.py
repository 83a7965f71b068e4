"""Antidifferences of z^k times a rational function, in harmonic numbers and their relatives."""

from functools import partial

from sympy import Add, Expr, I, S, factorial, floor, harmonic, lerchphi, polygamma, sqrt

from symlink.kernel.expressions.terms import Term
from symlink.solvers.sums.indefinite.partial_fractions import Fraction, reduced
from symlink.solvers.sums.span import Span

_MOST_SHIFT = 8  # fractions further apart read better as two harmonic numbers


def rational_antidifference(term: Term, span: Span) -> Expr | None:
    parts = reduced(term, span, lambda offset, offsets: _home(offset, offsets, span))
    if parts is None:
        return None
    add_up = {1: _plain, -1: _alternating}.get(parts.base, partial(_weighted, parts.base))
    if parts.fractions and parts.base != 1 and not span.region.positive(1 - parts.base):
        return None  # Lerch's function has its branch cut there
    for fraction in parts.fractions:
        is_whole = parts.base in (1, -1) and span.inside.is_integer(fraction.offset)
        if fraction.times > 1 or not (fraction.order.is_Integer or is_whole):
            return None
    pieces = [parts.antidifference]
    for fraction, weight in parts.fractions.items():
        pieces += [weight * share * add_up(x, order, span) for share, x, order in _linear(fraction, span)]
    return Add(*pieces)


def _home(offset: Expr, offsets: list[Expr], span: Span) -> Expr:
    """The nearby offset that lies closest to the range, or the first positive one among the half-integers."""
    near = [other for other in offsets if (other - offset).is_Integer and abs(other - offset) <= _MOST_SHIFT]
    is_below = span.inside.positive(-span.index - offset)
    home = (max if is_below else min)(near, key=lambda other: other - offset)
    first = span.lower + home
    if first.is_Rational and first.q == 2 and -_MOST_SHIFT < first < 0 and not is_below:
        return home - floor(first)
    return home


def _linear(fraction: Fraction, span: Span) -> list[tuple[Expr, Expr, Expr]]:
    """The fraction as terms `share / x^order`, over the complex numbers if need be."""
    x = span.index + fraction.offset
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
    if inside.is_integer(2 * x) and inside.positive(-x):
        return (-1) ** (order + 1) * _partial_sum(1 - x, order, span)
    return _partial_sum(x, order, span)


def _partial_sum(x: Expr, order: Expr, span: Span) -> Expr:
    """1/(x - 1)^order + 1/(x - 2)^order + ..., up to a constant."""
    if span.inside.is_integer(x):
        return harmonic(x - 1, order)
    if span.inside.is_integer(x - S.Half) and span.inside.positive(x):
        return 2**order * harmonic(2 * x - 1, order) - harmonic(x - S.Half, order)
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
