"""Constants and linear forms with exact coefficients.

Most indices, exponents and conditions are such lines once the parameters have values. They are added and
scaled while a formula is compiled, so that each costs one call when it is evaluated.

>>> Line(3, {"n": 1}).plus(Line(0, {"k": 1}).times(-2)).closure()({"n": 10, "k": 1})
11
"""

from __future__ import annotations

import math
import operator
from typing import final

from symlink.oracle.arithmetic.numbers import Value, plain
from symlink.oracle.evaluation.closures import Closure

Scope = dict[str, Value]
Bound = tuple[str, float, float]  # a variable, and the least and the greatest whole value that it may take

_REVERSED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "=="}


@final
class Line:
    """`start`, plus each variable times its slope."""

    __slots__ = ("slopes", "start")

    def __init__(self, start: Value, slopes: dict[str, Value] | None = None) -> None:
        self.start, self.slopes = start if type(start) is int else plain(start), slopes or {}

    def plus(self, other: Line) -> Line:
        slopes = {**self.slopes}
        for name in other.slopes:
            slopes[name] = plain(slopes[name] + other.slopes[name]) if name in slopes else other.slopes[name]
        return Line(self.start + other.start, slopes)

    def minus(self, other: Line) -> Line:
        return self.plus(other.times(-1)) if other.slopes else Line(self.start - other.start, self.slopes)

    def times(self, factor: Value) -> Line:
        slopes = {}
        for name in self.slopes:
            slope = self.slopes[name] * factor
            slopes[name] = slope if type(slope) is int else plain(slope)
        return Line(self.start * factor, slopes)

    def closure(self) -> Closure[Scope]:
        start = self.start
        if not self.slopes:
            return lambda scope: start
        match [*self.slopes.items()]:
            case [(x, 1)]:
                return (lambda scope: scope[x] + start) if start else operator.itemgetter(x)
            case [(x, a)]:
                return lambda scope: a * scope[x] + start
            case [(x, a), (y, b)]:
                return lambda scope: a * scope[x] + b * scope[y] + start
            case terms:
                return lambda scope: sum([slope * scope[name] for name, slope in terms], start)

    def bound(self, relation: str) -> Bound | None:
        """Where a line in one variable stands in this relation to 0, if that is a range."""
        if len(self.slopes) != 1 or relation not in _REVERSED:
            return None
        ((name, slope),) = self.slopes.items()
        if slope == 0:
            return None
        top, bottom = self.start.numerator * slope.denominator, self.start.denominator * slope.numerator
        below, above = int(-top // bottom), -int(top // bottom)
        relation = relation if slope > 0 else _REVERSED[relation]
        if relation[0] == ">":
            return name, above if relation == ">=" else below + 1, math.inf
        if relation[0] == "<":
            return name, -math.inf, below if relation == "<=" else above - 1
        return name, above, below


def within(bounds: list[Bound], otherwise: Closure[Scope]) -> Closure[Scope]:
    """Whether each variable lies within its bounds. `otherwise` decides if one is not a whole number."""
    if len(bounds) == 1:
        ((x, least, most),) = bounds
        return lambda scope: least <= scope[x] <= most if type(scope[x]) is int else otherwise(scope)

    def inside(scope: Scope) -> bool:
        for name, low, high in bounds:
            value = scope[name]
            if type(value) is not int:
                return otherwise(scope)
            if value < low or value > high:
                return False
        return True

    return inside
