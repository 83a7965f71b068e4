"""A claim set against its problem, point by point, for one choice of the parameters."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property

from flint import acb, ctx

from symlink.algebra.problems import Recurrence
from symlink.algebra.results import Counterexample
from symlink.numeric.evaluator import Evaluator
from symlink.numeric.failure import Meter, TooCostly, Unable, Undefined
from symlink.numeric.floating import FloatingIteration
from symlink.numeric.iteration import Point
from symlink.numeric.numbers import finite, magnitude, to_sympy, working_precision
from symlink.numeric.precision import shown
from symlink.numeric.samples import Sample
from symlink.numeric.setting import Pair, Setting

_LARGEST_ABSOLUTE_BITS = 20_000


class Trial:
    """Two values differ only if they are unequal rationals or disjoint balls, so rounding refutes nothing.

    With `absolute`, large values are also compared to `goal` bits after the point.
    """

    def __init__(
        self, setting: Setting, sample: Sample, goal: int, digits: int, absolute: bool = False
    ) -> None:
        self.setting, self._sample, self._digits, self._absolute = setting, sample, digits, absolute
        self.meter = Meter(0)
        self.grid = setting.grid(Evaluator(sample))
        self._ladder = setting.ladder(self._pairs, goal)

    def _pairs(self) -> Callable[[Point], list[Pair]]:
        pairs, cost = (
            self.setting.pairs(self.setting.evaluator(self._sample, self.meter), self.grid),
            (ctx.prec / 500) ** 1.5,
        )

        def charged(point: Point) -> list[Pair]:
            self.meter.spend(cost)
            return pairs(point)

        return charged

    def compare(self, point: Point) -> float | Counterexample:
        """The number of bits to which the two sides agree, or the proof that they do not."""
        pairs, merit = self._ladder.climb(point, self._judge)
        wrong = [pair for pair in pairs if _differ(pair)] if merit == math.inf else []
        return self._counterexample(point, *wrong[0]) if wrong else merit

    def _judge(self, pairs: list[Pair]) -> tuple[float, bool]:
        if any(map(_differ, pairs)):
            return math.inf, all(map(self._is_legible, pairs))
        goal, merit, enough = self._ladder.goal, math.inf, True
        for expected, claimed in pairs:
            gap = expected - claimed
            if type(gap) is acb:
                size = max(acb(expected), acb(claimed), key=acb.abs_lower)
                merit = min(merit, self._ladder.accuracy(gap, size))
                if self._absolute and -goal < magnitude(gap.rad()) < _LARGEST_ABSOLUTE_BITS:
                    enough = False
        return merit, enough and merit >= goal

    def _is_legible(self, pair: Pair) -> bool:
        balls = [value for value in pair if type(value) is acb and not value.contains(0)]
        return bool(self.setting.nesting) or all(
            ball.rel_accuracy_bits() > 3.4 * self._digits for ball in balls
        )

    def _counterexample(self, point: Point, expected: acb, claimed: acb | None) -> Counterexample:
        at = {**dict(zip(self.setting.indices, point, strict=True)), **self._sample}
        digits = self._digits
        if claimed is not None:
            size = magnitude(acb(expected).abs_upper()) - magnitude(acb(expected - claimed).abs_upper())
            digits = max(digits, int(max(size, 0) * math.log10(2)) + 6)
        values = [
            None if value is None else shown(value, _held(value, digits)) for value in (expected, claimed)
        ]
        return Counterexample({symbol: to_sympy(value) for symbol, value in at.items()}, *values)

    def agrees_in_mpmath(self, point: Point) -> bool:
        """Whether plain floating-point iteration bears the claim out. If not, `compare` has the last word."""
        with working_precision(self._ladder.lowest):
            try:
                return self._floating is not None and self._floating(point)
            except TooCostly:
                raise
            except (Unable, Undefined):
                return False

    @cached_property
    def _floating(self) -> Callable[[Point], bool] | None:
        if not isinstance(self.setting.problem, Recurrence):
            return None
        try:
            sequence = FloatingIteration(self.setting.problem, Evaluator(self._sample, self.meter))
        except Unable:
            return None
        claim = Evaluator(self._sample, self.meter).compile(self.setting.claim)
        scale = 2**self._ladder.goal

        def agrees(point: Point) -> bool:
            expected = sequence.ball(point)
            return bool(abs(expected - finite(claim(self.grid.scope(point)))) * scale < abs(expected))

        return agrees


def _differ(pair: Pair) -> bool:
    expected, claimed = pair
    if claimed is None:
        return True
    if type(expected) is not acb and type(claimed) is not acb:
        return bool(expected != claimed)
    return not (expected - claimed).contains(0)


def _held(value: acb, digits: int) -> int:
    """No more digits than a ball holds."""
    if type(value) is not acb or value.is_exact():
        return digits
    return max(1, min(digits, int(value.rel_accuracy_bits() * math.log10(2)) + 1))
