"""Raising the working precision until cancellation is covered."""

import math
from collections.abc import Callable, Iterator
from typing import Generic, TypeVar

from flint import acb
from sympy import Expr

from symlink.oracle.arithmetic.numbers import (
    PRINTABLE_BITS,
    Value,
    bits_for,
    height,
    magnitude,
    plain,
    to_sympy,
    working_precision,
)
from symlink.oracle.failure import Imprecise, TooCostly, Unable
from symlink.oracle.iteration.terms import Point

T = TypeVar("T")

_ZERO_BITS = 1000  # a ball around 0 that is this much smaller than the goal counts as 0
_GUARD_BITS = 40
_SPARE_BITS = 40_000  # the most cancellation that is covered


class Ladder(Generic[T]):
    """One function of a point, built afresh for each of a rising series of precisions.

    Extrapolating a series keeps about a third of the working digits, for each level of `nesting`. Where that
    is costly the ladder is not `patient`: it has one rung, and takes the digits that it gets.
    """

    def __init__(
        self, build: Callable[[], Callable[[Point], T]], goal: int, nesting: int = 0, patient: bool = True
    ) -> None:
        self._build, self.goal, self._nesting, self._patient = build, goal, nesting, patient
        self.lowest = (goal + (8 if nesting else _GUARD_BITS)) * 3**nesting
        self._highest = 2 * self.lowest + _SPARE_BITS // 3**nesting if patient else self.lowest
        self._rungs: dict[int, Callable[[Point], T]] = {}

    def accuracy(self, error: acb, size: acb) -> float:
        """How many bits of `size` lie above the radius of `error`. If it may be 0, how nearly it is 0."""
        if error.is_exact():
            return math.inf
        radius = magnitude(error.rad())
        if not size.contains(0):
            return magnitude(size.abs_lower()) - radius
        if self._nesting:
            return -radius / 1.5 if self._patient else -radius
        return -radius - _ZERO_BITS

    def climb(self, point: Point, judge: Callable[[T], tuple[float, bool]]) -> tuple[T, float]:
        """The best result and its merit. `judge` gives a merit in bits, and whether that is enough."""
        best: tuple[T, float] | None = None
        failure: Unable = Unable("no precision was enough")
        for bits in self._precisions():
            with working_precision(bits):
                try:
                    if bits not in self._rungs:
                        self._rungs[bits] = self._build()
                    result = self._rungs[bits](point)
                    merit, enough = judge(result)
                except Imprecise as error:
                    failure = error
                    continue
                except TooCostly as error:
                    failure = error
                    break
            stalled = self._nesting and best is not None and 0 < merit < best[1] + self.goal / 8
            if best is None or merit >= best[1]:
                best = result, merit
            if enough or stalled:
                break
        if best is None:
            raise failure
        return best

    def _precisions(self) -> Iterator[int]:
        bits = self.lowest
        while bits <= self._highest:
            yield bits
            bits *= 2


def number_at(ladder: Ladder[Value], point: Point, digits: int) -> tuple[Expr, int]:
    """The value at a point, exact if it is rational, and how many of `digits` digits are sure."""

    def judge(value: Value) -> tuple[float, bool]:
        merit = ladder.accuracy(value, value) if type(value) is acb else math.inf
        return merit, merit >= ladder.goal

    value, merit = ladder.climb(point, judge)
    sure = sure_digits(merit, digits)
    return shown(value, sure), sure


def goal_for(digits: int) -> int:
    return bits_for(digits) + 4


def sure_digits(bits: float, wanted: int) -> int:
    digits = wanted if bits >= bits_for(wanted) else int(max(bits, 0) * math.log10(2))
    if digits < min(wanted, 6):
        raise Unable("too few digits could be computed")
    return digits


def shown(value: Value, digits: int) -> Expr:
    with working_precision(bits_for(digits) + _GUARD_BITS):
        exact = plain(value)
        if type(exact) is acb or height(exact) > PRINTABLE_BITS:
            return to_sympy(acb(value), digits)
        return to_sympy(exact)
