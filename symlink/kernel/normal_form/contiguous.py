"""Bessel functions and Kummer's function, through their contiguous relations.

Those whose parameters differ by integers are rational combinations of two of them: the first that is met, and
a neighbour. A step divides only by what is almost never 0, and continuity covers the rest.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy
from sympy import Dummy, Expr, KroneckerDelta, S, exp, hyper

from symlink.kernel.expressions.arithmetic import minus, over, plus, times
from symlink.kernel.expressions.derivatives import derivative
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.normal_form.trees import Form
from symlink.kernel.regions.branches import resolve
from symlink.kernel.rules.continuity import almost_never_whole, almost_never_zero

if TYPE_CHECKING:
    from symlink.kernel.normal_form.conversion import NormalForm

_FARTHEST = 24
# f(v+1) = a f(v-1) + b (2v/x) f(v)
BESSEL_SIGNS = {sympy.besseli: (1, -1), sympy.besselk: (1, 1), sympy.besselj: (-1, 1), sympy.bessely: (-1, 1)}


def _anchor(form: NormalForm, family: tuple[object, ...], parameters: tuple[Expr, ...]) -> tuple[Expr, ...]:
    """The first parameters that were met among those a few whole steps from these."""
    met = form.families.setdefault(family, [])
    for other in met:
        gaps = [cancelled(mine - theirs) for mine, theirs in zip(parameters, other, strict=True)]
        if all(gap.is_Integer and abs(gap) <= _FARTHEST for gap in gaps):
            return other
    met.append(parameters)
    return parameters


def bessel_steps(kind: type, order: Expr, x: Expr, steps: int) -> tuple[Expr, Expr]:
    """`(p, q)` with `f(order + steps) = p f(order) + q f(order + 1)`."""
    a, b = BESSEL_SIGNS[kind]
    here, after = sympy.Matrix([1, 0]), sympy.Matrix([0, 1])
    for step in range(steps):
        here, after = after, a * here + b * 2 * (order + step + 1) / x * after
    for step in range(0, steps, -1):
        here, after = a * (after - b * 2 * (order + step) / x * here), here
    return cancelled(here[0]), cancelled(here[1])


def elementary_besselk(order: Expr, x: Expr) -> Expr:
    """K of half an odd order, from its one value at the orders -1/2 and 1/2."""
    weights = bessel_steps(sympy.besselk, -S.Half, x, int(order + S.Half))
    return cancelled(sum(weights)) * sympy.sqrt(sympy.pi / 2) * exp(-x) / sympy.sqrt(x)


def bessel(kind: type, form: NormalForm, order: Expr, x: Expr) -> Form:
    order, x = cancelled(order), cancelled(x)
    if x == 0 and kind in (sympy.besseli, sympy.besselj) and form.region.is_integer(order):
        return form.of(resolve(KroneckerDelta(order, 0), form.region))
    if not almost_never_zero(x, form.region):
        return form.opaque(kind(order, x, evaluate=False))
    if kind is sympy.besselk and (order + S.Half).is_Integer and abs(order) <= _FARTHEST:
        return form.of(elementary_besselk(order, x))
    is_even = kind is sympy.besseli and form.region.is_integer(order)  # I(-n, x) = I(n, x)
    if is_even and order.as_coeff_Add()[1].could_extract_minus_sign():
        order = -order
    (base,) = _anchor(form, (kind, x), (order,))
    weights = bessel_steps(kind, base, x, int(cancelled(order - base)))
    first, second = (form.opaque(kind(base + step, x, evaluate=False)) for step in (0, 1))
    return form.of(weights[0]) * first + form.of(weights[1]) * second


def kummer_steps(a: Expr, b: Expr, x: Expr, up: int, down: int) -> tuple[Expr, Expr, list[Expr]]:
    """`(p, q, divisors)` with `M(a + up, b + down, x) = p M + q M'`, where M is taken at a and b."""
    z = Dummy()
    p, q, divisors, (here, there) = S.One, S.Zero, [x], (a, b)
    while up or down:
        if up > 0:
            own, slope, divisor, up, moved = here, z, here, up - 1, (here + 1, there)
        elif up < 0:
            own, slope, divisor, up, moved = there - here - z, z, there - here, up + 1, (here - 1, there)
        elif down > 0:
            own, slope, divisor, down, moved = there, -there, there - here, down - 1, (here, there + 1)
        else:
            own, slope, divisor, down, moved = there - 1, z, there - 1, down + 1, (here, there - 1)
        rates = (  # by Kummer's equation
            plus(derivative(p, z), over(times(q, a), z)),
            plus(p, derivative(q, z), over(times(q, minus(z, b)), z)),
        )
        divisors.append(cancelled(divisor))
        if divisors[-1] == 0:
            break
        p, q = (
            cancelled(over(plus(times(own, value), times(slope, rate)), divisor))
            for value, rate in zip((p, q), rates, strict=True)
        )
        here, there = moved
    return p.xreplace({z: x}), q.xreplace({z: x}), divisors


def hypergeometric(form: NormalForm, upper: sympy.Tuple, lower: sympy.Tuple, x: Expr) -> Form:
    x, region = cancelled(x), form.region
    if x == 0 or not (upper or lower):
        return form.of(exp(x))
    if (len(upper), len(lower)) != (1, 1):
        return form.opaque(hyper(upper, lower, x))
    a, b = cancelled(upper[0]), cancelled(lower[0])
    if x.could_extract_minus_sign():  # Kummer's transformation
        return form.of(exp(x)) * hypergeometric(form, sympy.Tuple(b - a), sympy.Tuple(b), -x)
    if a == 0 or a == b:
        return form.of(S.One if a == 0 else exp(x))
    first, second = _anchor(form, (hyper, x), (a, b))
    p, q, divisors = kummer_steps(first, second, x, int(cancelled(a - first)), int(cancelled(b - second)))
    has_no_pole = almost_never_whole(b, region) or (region.positive(b) and region.positive(second))
    if not (has_no_pole and all(divisor != 0 and almost_never_zero(divisor, region) for divisor in divisors)):
        return form.opaque(hyper([a], [b], x))
    value = hyper([first], [second], x)
    return form.of(p) * form.opaque(value) + form.of(q) * form.atoms.get(("slope", value), opaque=True)
