"""The interval of one index that some relations allow, with ends that may be symbols."""

from collections.abc import Iterable

from sympy import Expr, S, Symbol, ceiling, floor
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symlink.kernel.expressions.arithmetic import (
    minus,
    over,
    plus,
    times,
)
from symlink.kernel.expressions.linear import whole_form
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.regions.region import Region, conjuncts, difference
from symlink.records.candidates import NoMethod


def interval(relations: Iterable[Boolean], index: Symbol, region: Region) -> tuple[Expr, Expr]:
    """The lowest and the highest index at which all the relations hold."""
    lows, highs = [], []
    for relation in conjuncts(relations):
        if index not in symbols_in(relation):
            continue
        gap, operator = difference(relation) if isinstance(relation, Relational) else (S.Zero, "!=")
        form = whole_form(gap)
        slope = form.slopes.get(index, 0) if form else 0
        if form is None or operator == "!=" or slope == 0:
            raise NoMethod(f"{relation} does not describe one range of {index}")
        edge = minus(index, times(gap, over(form.scale, slope)))
        below, above = (edge, edge) if region.is_integer(edge) else (floor(edge), ceiling(edge))
        if slope > 0 or operator == "==":
            lows.append(plus(below, 1) if operator == ">" else above)
        if slope < 0 or operator == "==":
            highs.append(minus(above, 1) if operator == ">" else below)
    lowest = minus(0, least([minus(0, low) for low in lows], region)) if lows else S.NegativeInfinity
    return lowest, least(highs, region) if highs else S.Infinity


def at_most(low: Expr, high: Expr, region: Region) -> bool:
    if low is S.NegativeInfinity or high is S.Infinity:
        return True
    if low is S.Infinity or high is S.NegativeInfinity:
        return False
    if low.is_Rational and high.is_Rational:
        return bool(low.p * high.q <= high.p * low.q)
    return region.nonnegative(minus(high, low))


def least(points: list[Expr], region: Region) -> Expr:
    for point in points:
        if all(other is point or at_most(point, other, region) for other in points):
            return point
    raise NoMethod("the facts do not say in which order the ranges of the rules come")
