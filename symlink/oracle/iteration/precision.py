"""Raising the working precision until cancellation is covered."""

import math
from collections.abc import Callable
from typing import Generic, TypeVar

from flint import acb, arb, ctx
from sympy import Expr, S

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
_LAST_DIGIT_BITS = 4  # so that the last digit shown is right, but for its rounding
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
        highest = 2 * self.lowest + _SPARE_BITS // 3**nesting if patient else self.lowest
        self._precisions = [self.lowest << rung for rung in range((highest // self.lowest).bit_length())]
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

    def climb(
        self,
        point: Point,
        judge: Callable[[T], tuple[float, bool]],
        is_about_zero: Callable[[T], bool] | None = None,
    ) -> tuple[T, float]:
        """The best result and its merit. `judge` gives a merit in bits, and whether that is enough.

        Once a result `is_about_zero`, the rungs that are too low to confirm a 0 are passed over.
        """
        best: tuple[T, float] | None = None
        failure: Unable | None = None
        least, outside = 0, ctx.prec
        for bits in self._precisions:
            if bits < least:
                continue
            try:
                ctx.prec = bits  # `working_precision` would cost as much as a short formula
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
            finally:
                ctx.prec = outside
            stalled = self._nesting and best is not None and abs(merit - best[1]) < self.goal / 8
            if best is None or merit >= best[1]:
                best = result, merit
            if enough or stalled:
                break
            if not self._nesting and is_about_zero and is_about_zero(result):
                least = min(_ZERO_BITS, self._precisions[-1])
        if best is None:
            raise failure or Unable("no precision was enough")
        return best


def _best_at(ladder: Ladder[Value], point: Point) -> tuple[Value, float]:
    """The best value at a point, and how many of its bits are right."""

    def judge(value: Value) -> tuple[float, bool]:
        merit = ladder.accuracy(value, value) if type(value) is acb else math.inf
        return merit, merit >= ladder.goal and not _is_doubtful_zero(value)

    return ladder.climb(point, judge)


def _is_doubtful_zero(value: Value) -> bool:
    return type(value) is acb and value.contains(0) and magnitude(value.rad()) > -_ZERO_BITS / 2


def number_at(ladder: Ladder[Value], point: Point, digits: int) -> tuple[Expr, int]:
    """The value at a point, exact if it is rational, and how many of `digits` digits are sure."""
    value, merit = _best_at(ladder, point)
    if _is_doubtful_zero(value):
        raise Unable("a value cannot be told from 0")
    sure = sure_digits(merit - _LAST_DIGIT_BITS, digits)
    return shown(value, sure), sure


def ball_at(ladder: Ladder[Value], point: Point, digits: int) -> tuple[Expr, Expr, int]:
    """The digits of a value that are sure, a bound on its distance from them, and their number."""
    value, merit = _best_at(ladder, point)
    if type(value) is not acb:
        number = shown(value, digits)
        return number, S.Zero if number.is_Rational else abs(number) / S(10) ** (digits - 1), digits
    sure = 0 if value.contains(0) else _digits_in(merit - _LAST_DIGIT_BITS, digits)
    with working_precision(ladder.lowest):
        rounding = value.abs_upper() / arb(10) ** (sure - 1) if sure else value.abs_upper()
        error = to_sympy(acb((2 * value.rad() * bool(sure) + rounding * 1.01).upper()), 3)
    return shown(value, sure) if sure else S.Zero, error, sure


def goal_for(digits: int) -> int:
    return bits_for(digits) + _LAST_DIGIT_BITS


def _digits_in(bits: float, wanted: int) -> int:
    return wanted if bits >= bits_for(wanted) else int(max(bits, 0) * math.log10(2))


def sure_digits(bits: float, wanted: int) -> int:
    digits = _digits_in(bits, wanted)
    if digits < min(wanted, 6):
        raise Unable("too few digits could be computed")
    return digits


def shown(value: Value, digits: int) -> Expr:
    exact = plain(value)
    if type(exact) is not acb and height(exact) <= PRINTABLE_BITS:
        return to_sympy(exact)
    with working_precision(bits_for(digits) + _GUARD_BITS):
        return to_sympy(acb(value), digits)
