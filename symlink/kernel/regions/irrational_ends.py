"""The sign of a polynomial in one parameter, whose range ends at an irrational number."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sympy import Expr, Ge, Gt, Le, Lt

from symlink.kernel.constants.decisions import is_constant, sign_of
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.substitution import substitute

if TYPE_CHECKING:
    from symlink.kernel.regions.region import Region


def has_sign_by_ends(expression: Expr, region: Region, strict: bool) -> bool:
    """For a polynomial of degree 1 or 2, given facts such as x < sqrt(2).

    If it is concave, it is least at one of two ends. Otherwise it goes on rising from an end where it rises.
    """
    x, *others = symbols_in(expression) or (None,)
    ends = [f for f in region.others if type(f) in (Ge, Gt, Le, Lt) and f.lhs == x and is_constant(f.rhs)]
    if others or not ends or not expression.is_polynomial(x):
        return False
    slope, met = expression.diff(x), set()
    if slope.diff(x).has(x) or (bend := sign_of(slope.diff(x))) is None:
        return False
    for end in ends:
        inward = 1 if type(end) in (Ge, Gt) else -1
        value, rise = (sign_of(substitute(part, {x: end.rhs})) for part in (expression, slope))
        if value is not None and value >= (strict and type(end) in (Ge, Le)):
            if bend >= 0 and rise == inward:
                return True
            met.add(inward)
    return bend < 0 and len(met) == 2
