"""A claim set against its problem, point by point, for one choice of the parameters."""

import math
from collections.abc import Callable
from functools import cached_property
from itertools import starmap

from flint import acb, arb, ctx
from sympy import Expr

from symlink.kernel.problems import Quantity, Recurrence
from symlink.oracle.arithmetic.numbers import Value, bits_for, finite, magnitude, to_sympy, working_precision
from symlink.oracle.comparison.samples import Sample
from symlink.oracle.comparison.sides import Setting
from symlink.oracle.failure import Meter, TooCostly, Unable, Undefined
from symlink.oracle.iteration.floating import FloatingIteration
from symlink.oracle.iteration.precision import shown
from symlink.oracle.iteration.terms import Point
from symlink.records.results import Counterexample

_LARGEST_ABSOLUTE_BITS = 20_000
_DIFFERING_DIGITS = 6


class _Comparison:
    """Two values, and their difference at the precision that made them. An undefined claim is None."""

    __slots__ = ("claimed", "differs", "expected", "gap")

    def __init__(self, expected: Value, claimed: Value) -> None:
        gap: Value = None if claimed is None else expected - claimed
        self.expected, self.claimed, self.gap = expected, claimed, gap
        self.differs = not gap.contains(0) if type(gap) is acb else gap != 0

    def is_legible(self, digits: int) -> bool:
        """Whether both values are known well enough to be shown, and their first digits apart too."""
        values = self.expected, self.claimed, self.gap
        wanted = (bits_for(digits), bits_for(digits), bits_for(_DIFFERING_DIGITS))
        balls = [(ball, bits) for ball, bits in zip(values, wanted, strict=True) if type(ball) is acb]
        return all(ball.contains(0) or ball.rel_accuracy_bits() > bits for ball, bits in balls)

    def shared_digits(self) -> int:
        if self.gap is None:
            return 0
        bits = magnitude(acb(self.expected).abs_upper()) - magnitude(acb(self.gap).abs_upper())
        return int(max(bits, 0) * math.log10(2))


class Trial:
    """Two values differ only if they are unequal rationals or disjoint balls, so rounding refutes nothing.

    With `absolute`, large values are also compared to `goal` bits after the point.
    """

    def __init__(
        self, setting: Setting, sample: Sample, goal: int, digits: int, absolute: bool = False
    ) -> None:
        self.setting, self._sample, self._digits, self._absolute = setting, sample, digits, absolute
        self.meter = Meter(0)
        self.grid = setting.grid(sample)
        self._ladder = setting.ladder(self._comparisons, goal)
        with working_precision(self._ladder.lowest):
            self.evaluator = setting.evaluator(sample, self.meter)  # shared by all that needs no more bits

    def _comparisons(self) -> Callable[[Point], list[_Comparison]]:
        is_lowest = ctx.prec == self._ladder.lowest
        evaluator = self.evaluator if is_lowest else self.setting.evaluator(self._sample, self.meter)
        pairs = self.setting.pairs(evaluator, self.grid)
        cost = self._cost_of_a_point()

        def at(point: Point) -> list[_Comparison]:
            self.meter.spend(cost)
            return [*starmap(_Comparison, pairs(point))]

        return at

    def _cost_of_a_point(self) -> float:
        return (ctx.prec / 500) ** 1.8 + self.setting.claim_steps

    def compare(self, point: Point) -> float | Counterexample:
        """The number of bits to which the two sides agree, or the proof that they do not."""
        comparisons, merit = self._ladder.climb(point, self._judge, _expect_zero)
        for comparison in comparisons:
            if comparison.differs:
                return self._counterexample(point, comparison)
        return merit

    def _judge(self, comparisons: list[_Comparison]) -> tuple[float, bool]:
        goal, merit, enough = self._ladder.goal, math.inf, True
        for comparison in comparisons:
            if comparison.differs:
                return math.inf, bool(self.setting.nesting) or comparison.is_legible(self._digits)
            if type(gap := comparison.gap) is acb:
                size = max(acb(comparison.expected), acb(comparison.claimed), key=acb.abs_lower)
                merit = min(merit, self._ladder.accuracy(gap, size))
                if self._absolute and -goal < magnitude(gap.rad()) < _LARGEST_ABSOLUTE_BITS:
                    enough = False
        return merit, enough and merit >= goal

    def _counterexample(self, point: Point, comparison: _Comparison) -> Counterexample:
        at = {**dict(zip(self.setting.indices, point, strict=True)), **self._sample}
        digits = max(self._digits, comparison.shared_digits() + _DIFFERING_DIGITS)
        claimed = None if comparison.claimed is None else _shown(comparison.claimed, digits)
        where = {symbol: to_sympy(value) for symbol, value in at.items()}
        return Counterexample(where, _shown(comparison.expected, digits), claimed)

    def bits_at(self, point: Point) -> float | Counterexample:
        """As `compare`, unless a first look at the lowest precision already bears the claim out."""
        if (agrees := self._first_look) is not None:
            outside = ctx.prec
            try:
                ctx.prec = self._ladder.lowest
                if agrees(point):
                    return self._ladder.goal
            except TooCostly:
                raise
            except (Unable, Undefined):
                pass
            finally:
                ctx.prec = outside
        return self.compare(point)

    @cached_property
    def _first_look(self) -> Callable[[Point], bool] | None:
        """A recurrence is iterated in plain floating point. A finite sum must be met within its ball."""
        setting, problem, steps = self.setting, self.setting.problem, self.setting.claim_steps
        is_floating = isinstance(problem, Recurrence)
        stated: Callable[[Point], Value]
        try:
            with working_precision(self._ladder.lowest):
                if isinstance(problem, Recurrence):
                    stated = FloatingIteration(problem, self._sample, self.meter).ball
                elif isinstance(problem, Quantity) and not (setting.nesting or problem.given):
                    stated, steps = setting.stated(self.evaluator), self._cost_of_a_point()
                else:
                    return None
                claim = self.evaluator.compile(setting.claim)
        except Unable:
            return None
        scale, spend, scope_at = arb(2) ** self._ladder.goal, self.meter.spend, self.grid.scope

        def agrees(point: Point) -> bool:
            spend(steps)
            expected = stated(point)
            gap = expected - finite(claim(scope_at(point)))
            if type(gap) is not acb:
                return not gap
            return (is_floating or gap.contains(0)) and bool(abs(gap) * scale < abs(expected))

        return agrees


def _expect_zero(comparisons: list[_Comparison]) -> bool:
    return all(comparison.expected == 0 for comparison in comparisons)


def _shown(value: Value, digits: int) -> Expr:
    """No more digits than a ball holds."""
    if type(value) is acb and not value.is_exact():
        digits = max(1, min(digits, int(value.rel_accuracy_bits() * math.log10(2)) + 1))
    return shown(value, digits)
