"""A mode written out: a power, two radicals, a sine and a cosine, or a sum over roots."""

from collections.abc import Iterator, Sequence

from sympy import Add, Expr, Lambda, Mul, RootSum, S, Symbol, acos, cos, cosh, sin, sinh, sqrt

from symlink.forms.collected import collected, without_constant
from symlink.kernel.expressions.polynomials import cancelled, factored, factors_of
from symlink.kernel.expressions.root_powers import polar_power
from symlink.solvers.one_index.equation import Linear, constants
from symlink.solvers.one_index.parts.modes import Coordinates, Mode
from symlink.solvers.one_index.parts.products import running_product

_NEAR_ZERO = 12  # from a start this close to 0, powers are written with the exponent n
_MOST_PLAIN_DEGREE = 3


def written(modes: Sequence[Mode], equation: Linear, *, real: bool, beside: Expr = S.Zero) -> Expr:
    """The modes, each summed over its roots, added to `beside`; with `real`, in sines and cosines."""
    parts = [(mode.degree, _summed(mode, equation, real)) for mode in modes]
    merged = [part for degree, part in parts if degree == 1 or (part.has(sin, cos) and beside.has(sin, cos))]
    return collected(Add(beside, *merged), equation.index, equation.domain) + Add(
        *(part for _, part in parts if part not in merged)
    )


def with_constants(modes: Sequence[Mode], equation: Linear, *, real: bool) -> Expr:
    """The general combination of the modes, in C0, C1, ..."""
    free = iter(constants(equation.order, equation.forcing))
    return Add(*(next(free) * part for mode in modes for part in basis(mode, equation, real=real)))


def polynomial_in(variable: Expr, coordinates: Coordinates) -> Expr:
    return Add(*(coefficient * variable**power for power, coefficient in enumerate(coordinates)))


def _summed(mode: Mode, equation: Linear, real: bool) -> Expr:
    if mode.degree == 1:
        return mode.weight[0] * running_product(-mode.minimal[0] * mode.ratio, equation)
    polar = _polar(mode, equation) if real and mode.degree == 2 else None
    # A numerical angle reads best with no phase.
    mode, exponent = _recentred(mode, equation, not (polar and polar[1].is_number))
    product = running_product(mode.ratio, equation)
    if mode.degree > 2:
        return product * _root_sum(mode, exponent, equation)
    if polar:
        return product * polar[0] ** exponent * _waves(mode, exponent, *polar)
    return product * _radicals(mode, exponent)


def basis(mode: Mode, equation: Linear, *, real: bool) -> Iterator[Expr]:
    """Independent solutions, one for each root of the mode."""
    n = equation.index
    if mode.degree == 1:
        yield without_constant(collected(_summed(mode, equation, real), equation.index, equation.domain), n)
        return
    product = without_constant(running_product(mode.ratio, equation), n)
    if mode.degree > 2:
        yield from (product * _root_sum(mode, n + power, equation) for power in range(mode.degree))
    elif real and (polar := _polar(mode, equation)):
        radius, angle = polar
        along, across = _even_part(mode), factored(mode.weight[1] * radius * sin(angle))
        yield product * radius**n * (along * cos(n * angle) - across * sin(n * angle))
        yield product * radius**n * (along * sin(n * angle) + across * cos(n * angle))
    else:
        yield from (product * factored(polynomial_in(root, mode.weight)) * root**n for root in _pair(mode))


def _recentred(mode: Mode, equation: Linear, shifting: bool) -> tuple[Mode, Expr]:
    """The mode with another power of z and its exponent: near n, and with a pure weight if there is one."""
    n, start = equation.index, equation.start
    if start.is_Integer and abs(start) <= _NEAR_ZERO:
        mode, start = mode.times_root(-int(start)), S.Zero
    for shift in (0, 1, -1, 2, -2) if mode.degree == 2 and shifting else ():
        moved = mode.times_root(-shift)
        if _even_part(moved) == 0 or cancelled(moved.weight[1]) == 0:
            return moved, n - start + shift
    return mode, n - start


def _even_part(mode: Mode) -> Expr:
    """The mean of the weight over a pair of roots."""
    return factored(mode.weight[0] - mode.weight[1] * mode.minimal[1] / 2)


def _square_parts(expression: Expr) -> tuple[Expr, Expr]:
    """`(outer, inner)` with `expression = outer**2 * inner`, and no square left in `inner`."""
    constant, factors = factors_of(expression)
    outer, surd = sqrt(abs(constant)).as_coeff_Mul()
    inner = Mul(S(surd) ** 2 * (-1 if constant < 0 else 1), *(f ** (times % 2) for f, times in factors))
    return Mul(outer, *(f ** (times // 2) for f, times in factors)), inner.expand()


def _half_gap(mode: Mode) -> tuple[Expr, Expr]:
    square = cancelled(mode.minimal[1] ** 2 / 4 - mode.minimal[0])
    return _square_parts(square.xreplace({c**2: 1 + sinh(c.args[0]) ** 2 for c in square.atoms(cosh)}))


def _pair(mode: Mode) -> tuple[Expr, Expr]:
    middle, (outer, inner) = factored(-mode.minimal[1] / 2), _half_gap(mode)
    return middle + outer * sqrt(inner), middle - outer * sqrt(inner)


def _radicals(mode: Mode, exponent: Expr) -> Expr:
    outer, inner = _half_gap(mode)
    even = _even_part(mode)
    odd = factored(mode.weight[1] * outer * inner) / sqrt(inner)
    first, second = (root**exponent for root in _pair(mode))
    if even == 0 or odd == 0:
        return even * (first + second) + odd * (first - second)
    return (even + odd) * first + (even - odd) * second


def _polar(mode: Mode, equation: Linear) -> tuple[Expr, Expr] | None:
    """The radius and the angle of a pair of complex roots."""
    outer, inner = _square_parts(mode.minimal[0])
    if not equation.region.positive(inner):
        return None
    radius = outer * sqrt(inner)
    cosine = factored(-mode.minimal[1] / 2 / radius)
    for side in (1, -1):
        if isinstance(side * cosine, cos):
            return side * radius, (side * cosine).args[0]
    inside = equation.region.positive(1 - cosine) and equation.region.positive(1 + cosine)
    return (radius, acos(cosine)) if inside else None


def _waves(mode: Mode, exponent: Expr, radius: Expr, angle: Expr) -> Expr:
    across = factored(factored(-2 * mode.weight[1] * radius * (1 - cos(angle) ** 2)) / sin(angle))
    return factored(2 * _even_part(mode)) * cos(exponent * angle) + across * sin(exponent * angle)


def root_symbol(equation: Linear) -> Symbol:
    return equation.fresh("rzw")


def _root_sum(mode: Mode, exponent: Expr, equation: Linear) -> Expr:
    root = root_symbol(equation)
    power = root**exponent if mode.degree <= _MOST_PLAIN_DEGREE else polar_power(root, exponent)
    minimal = cancelled(polynomial_in(root, (*mode.minimal, S.One))).as_numer_denom()[0]
    constant, factors = factors_of(polynomial_in(root, mode.weight))
    outside = Mul(constant, *(factor**times for factor, times in factors if not factor.has(root)))
    inside = Mul(*(factor**times for factor, times in factors if factor.has(root)))
    return outside * RootSum(minimal, Lambda(root, inside * power), root)
