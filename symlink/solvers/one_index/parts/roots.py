"""A mode written out: a power, two radicals, a sine and a cosine, or a sum over roots."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from sympy import Expr, Lambda, PurePoly, RootSum, S, Symbol, acos, cos, cosh, sin, sinh

from symlink.forms.collected import collected, without_constant
from symlink.kernel.expressions.arithmetic import (
    applied,
    minus,
    over,
    plus,
    raised,
    times,
)
from symlink.kernel.expressions.parts import has_kind, symbols_in
from symlink.kernel.expressions.polynomials import cancelled, factored, factors_of
from symlink.kernel.expressions.root_powers import polar_power
from symlink.kernel.regions.region import Region
from symlink.solvers.one_index.equation import Linear, constants, normalised
from symlink.solvers.one_index.parts.modes import Coordinates, Mode
from symlink.solvers.one_index.parts.products import running_product

_NEAR_ZERO = 12  # from a start this close to 0, powers are written with the exponent n
_MOST_PLAIN_DEGREE = 3


class _Polar(NamedTuple):
    """A pair of roots as radius (cosine +- i sine), or with hyperbolic functions and no i."""

    radius: Expr
    angle: Expr
    cosine: Expr
    sine: Expr
    is_hyperbolic: bool = False

    def waves(self, exponent: Expr) -> tuple[Expr, Expr]:
        phase = times(exponent, self.angle)
        even, odd = (cosh, sinh) if self.is_hyperbolic else (cos, sin)
        return applied(even, phase), applied(odd, phase)


def written(modes: Sequence[Mode], equation: Linear, *, real: bool, beside: Expr = S.Zero) -> Expr:
    """The modes, each summed over its roots, added to `beside`; with `real`, in sines and cosines."""
    merged, apart = [beside], list[Expr]()
    for mode in modes:
        part = _summed(mode, equation, real)
        is_like = mode.degree == 1 or (has_kind(beside, sin, cos) and has_kind(part, sin, cos))
        (merged if is_like else apart).append(part)
    return plus(collected(plus(*merged), equation.index, equation.domain), *apart)


def with_constants(modes: Sequence[Mode], equation: Linear, *, real: bool) -> Expr:
    """The general combination of the modes, in C0, C1, ..."""
    free = iter(constants(equation.order, equation.forcing))
    return plus(*[times(next(free), part) for mode in modes for part in basis(mode, equation, real=real)])


def polynomial_in(variable: Expr, coordinates: Coordinates) -> Expr:
    return plus(*[times(each, raised(variable, power)) for power, each in enumerate(coordinates)])


def _summed(mode: Mode, equation: Linear, real: bool) -> Expr:
    if mode.degree == 1:
        ratio = times(minus(0, mode.minimal[0]), mode.ratio)
        return times(mode.weight[0], running_product(ratio, equation))
    polar = _polar(mode.minimal, equation.region) if real and mode.degree == 2 else None
    # A numerical angle reads best with no phase.
    mode, exponent = _recentred(mode, equation, not polar or bool(symbols_in(polar.angle)))
    product = running_product(mode.ratio, equation)
    if mode.degree > 2:
        return times(product, _root_sum(mode, exponent, equation))
    if polar:
        return times(times(product, raised(polar.radius, exponent)), _waves(mode, exponent, polar))
    return times(product, _radicals(mode, exponent))


def basis(mode: Mode, equation: Linear, *, real: bool) -> Iterator[Expr]:
    """Independent solutions, one for each root of the mode."""
    n = equation.index
    if mode.degree == 1:
        yield without_constant(collected(_summed(mode, equation, real), equation.index, equation.domain), n)
        return
    product = without_constant(running_product(mode.ratio, equation), n)
    if mode.degree > 2:
        yield from (times(product, _root_sum(mode, plus(n, power), equation)) for power in range(mode.degree))
    elif real and (polar := _polar(mode.minimal, equation.region)):
        along, across = _even_part(mode), factored(times(mode.weight[1], polar.radius, polar.sine))
        size, (cosine, sine) = times(product, raised(polar.radius, n)), polar.waves(n)
        yield times(size, plus(times(along, cosine), times(1 if polar.is_hyperbolic else -1, across, sine)))
        yield times(size, plus(times(along, sine), times(across, cosine)))
    else:
        for root in _pair(mode.minimal):
            yield times(times(product, factored(polynomial_in(root, mode.weight))), raised(root, n))


def _recentred(mode: Mode, equation: Linear, shifting: bool) -> tuple[Mode, Expr]:
    """The mode with another power of z and its exponent: near n, and with a pure weight if there is one."""
    start = equation.start
    if start.is_Integer and abs(start.p) <= _NEAR_ZERO:
        mode, start = mode.times_root(-start.p), S.Zero
    exponent = minus(equation.index, start)
    for shift in (0, 1, -1, 2, -2) if mode.degree == 2 and shifting else ():
        moved = mode.times_root(-shift)
        if cancelled(moved.weight[1]) is S.Zero or _even_part(moved) is S.Zero:
            return moved, plus(exponent, shift)
    return mode, exponent


def _even_part(mode: Mode) -> Expr:
    """The mean of the weight over a pair of roots."""
    return factored(minus(mode.weight[0], times(mode.weight[1], mode.minimal[1], S.Half)))


def _square_parts(expression: Expr) -> tuple[Expr, Expr]:
    """`(outer, inner)` with `expression = outer**2 * inner`, and no square left in `inner`."""
    constant, factors = factors_of(expression)
    outer, surd = raised(abs(constant), S.Half).as_coeff_Mul()
    number = 1 if surd is S.One else surd.base
    inner = times(-1 if constant.p < 0 else 1, number, *[f for f, power in factors if power % 2])
    inner = inner if inner.is_Rational else inner.expand()
    return times(outer, *[raised(f, power // 2) for f, power in factors]), inner


@lru_cache(maxsize=64)
def _half_gap(minimal: Coordinates) -> tuple[Expr, Expr]:
    return _square_parts(cancelled(minus(over(raised(minimal[1], 2), 4), minimal[0])))


def _pair(minimal: Coordinates) -> tuple[Expr, Expr]:
    middle, (outer, inner) = factored(over(minimal[1], -2)), _half_gap(minimal)
    gap = times(outer, raised(inner, S.Half))
    return plus(middle, gap), minus(middle, gap)


def _radicals(mode: Mode, exponent: Expr) -> Expr:
    outer, inner = _half_gap(mode.minimal)
    even = _even_part(mode)
    odd = over(factored(times(mode.weight[1], outer, inner)), raised(inner, S.Half))
    first, second = (raised(root, exponent) for root in _pair(mode.minimal))
    if odd is S.Zero:
        return times(even, plus(first, second))
    if even is S.Zero:
        return times(odd, minus(first, second))
    return plus(times(plus(even, odd), first), times(minus(even, odd), second))


@lru_cache(maxsize=64)
def _polar(minimal: Coordinates, region: Region) -> _Polar | None:
    outer, inner = _square_parts(minimal[0])
    if not region.positive(inner):
        return None
    radius = times(outer, raised(inner, S.Half))
    cosine = factored(over(over(minimal[1], -2), radius))
    for side in (1, -1):
        if isinstance(wave := times(side, cosine), cos | cosh):
            (angle,), is_hyperbolic = wave.args, isinstance(wave, cosh)
            sine = applied(sinh if is_hyperbolic else sin, angle)
            return _Polar(times(side, radius), angle, wave, sine, is_hyperbolic)
    if not (region.positive(minus(1, cosine)) and region.positive(plus(1, cosine))):
        return None
    angle, square = acos(cosine), minus(1, raised(cosine, 2))
    return _Polar(radius, angle, cosine, raised(square, S.Half) if square.is_Rational else sin(angle))


def _waves(mode: Mode, exponent: Expr, polar: _Polar) -> Expr:
    across = factored(times(-2, mode.weight[1], polar.radius, minus(1, raised(polar.cosine, 2))))
    cosine, sine = polar.waves(exponent)
    along, across = factored(times(2, _even_part(mode))), factored(over(across, polar.sine))
    return plus(times(along, cosine), times(across, sine))


def root_symbol(equation: Linear) -> Symbol:
    return equation.fresh("rzw")


def _root_sum(mode: Mode, exponent: Expr, equation: Linear) -> Expr:
    root = root_symbol(equation)
    power = raised(root, exponent) if mode.degree <= _MOST_PLAIN_DEGREE else polar_power(root, exponent)
    minimal = PurePoly(normalised([S.One, *mode.minimal[::-1]], S.Zero)[0], root)
    constant, factors = factors_of(polynomial_in(root, mode.weight))
    outside = times(constant, *[raised(f, count) for f, count in factors if root not in symbols_in(f)])
    inside = times(power, *[raised(f, count) for f, count in factors if root in symbols_in(f)])
    return times(outside, RootSum(minimal, Lambda(root, inside), root))
