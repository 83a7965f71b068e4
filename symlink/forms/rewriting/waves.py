"""A real value that is written with i, in sines and cosines instead.

>>> from sympy.abc import n, x
>>> in_real_waves((1 + exp(I*x))**n/2 + (1 + exp(-I*x))**n/2, Region([n], [n >= 0]))
(2*cos(x/2))**n*cos(n*x/2)
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import reduce
from itertools import product

from sympy import Add, Expr, I, Piecewise, S, arg, cos, exp, factor_terms, pi, sin
from sympy.simplify.fu import TR10i

from symlink.forms.cases import by_cases
from symlink.forms.rewriting.cost import cost
from symlink.kernel.expressions.parts import has_kind
from symlink.kernel.regions.region import Region

Turns = dict[Expr, Expr]  # each angle a with a real weight w, for the sum of all w exp(i a)

_MOST_TURNS = 24


class _NotPolar(Exception):
    """A part has no plain angle."""


def in_real_waves(formula: Expr, region: Region) -> Expr:
    """The formula itself if its imaginary part is not plainly 0."""
    if not has_kind(formula, type(I)):
        return formula
    if isinstance(formula, Piecewise):
        return by_cases([(in_real_waves(value, region), test) for value, test in formula.args])
    try:
        turns = _turns(formula, region).items()
    except _NotPolar:
        return formula
    real, imaginary = (Add(*(w * wave(angle) for angle, w in turns)) for wave in (cos, sin))
    if imaginary.expand(power_base=False, power_exp=False) is not S.Zero:
        return formula
    real = factor_terms(real, fraction=False)
    return min(real, TR10i(real), key=cost)


def _turns(part: Expr, region: Region) -> Turns:
    if not has_kind(part, type(I)):
        return {S.Zero: part}
    if part is I:
        return {pi / 2: S.One}
    if part.is_Add:
        return _gathered(pair for term in part.args for pair in _turns(term, region).items())
    if part.is_Mul:
        return reduce(_times, (_turns(factor, region) for factor in part.args))
    if type(part) is exp:
        growth, turning = part.exp.expand().as_independent(I, as_Add=True)
        if not has_kind(angle := (turning / I).expand(), type(I)):
            return {angle: exp(growth)}
    elif part.is_Pow and region.is_integer(part.exp):
        radius, angle = _polar(_turns(part.base, region))
        return {(angle * part.exp).expand(): radius**part.exp}
    raise _NotPolar


def _times(left: Turns, right: Turns) -> Turns:
    return _gathered((a + b, left[a] * right[b]) for a, b in product(left, right))


def _gathered(pairs: Iterable[tuple[Expr, Expr]]) -> Turns:
    weights: Turns = defaultdict(lambda: S.Zero)
    for angle, weight in pairs:
        weights[angle] += weight
    if len(weights) > _MOST_TURNS:
        raise _NotPolar
    return {angle: weight for angle, weight in weights.items() if weight is not S.Zero}


def _polar(turns: Turns) -> tuple[Expr, Expr]:
    """A radius with no minus sign in front, and an angle. Conjugates get opposite angles."""
    match [*turns.items()]:
        case [(angle, radius)]:
            pass
        case [(a, w), (b, v)] if w == v:
            radius, angle = 2 * w * cos((a - b) / 2), (a + b) / 2
        case [(a, w), (b, v)] if w == -v:
            radius, angle = 2 * w * sin((a - b) / 2), (a + b + pi) / 2
        case pairs:
            number = Add(*(w * (cos(a) + I * sin(a)) for a, w in pairs))
            if not (number.is_number and (arg(number) / pi).is_Rational):
                raise _NotPolar
            radius, angle = abs(number), arg(number)
    if radius.could_extract_minus_sign():
        radius, angle = -radius, angle + pi
    angle = angle.expand()
    half_turns = angle.coeff(pi)
    return radius, angle - 2 * pi * ((half_turns + 1) // 2 if half_turns.is_Rational else 0)
