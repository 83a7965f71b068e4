"""A ball that surely holds the sum of a series, or the limit of a sequence.

The first terms are added one by one, and the rest is expanded. The cut between them moves outwards until the
ball is small enough. A case that may switch beyond the cut only makes the ball wider.
"""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import NamedTuple

import sympy
from flint import acb, arb, fmpq
from sympy import Add, Expr, Symbol, expand_mul

from symlink.oracle.arithmetic.numbers import Value, finite, magnitude, plain
from symlink.oracle.enclosure import tails
from symlink.oracle.enclosure.expansions import Expansion
from symlink.oracle.enclosure.scales import Beyond
from symlink.oracle.enclosure.terms import Expander
from symlink.oracle.evaluation.trees import symbols_of
from symlink.oracle.failure import Meter, TooCostly, Unable, Undefined

_CUTS = (64, 256, 1024, 4096, 16_384, 65_536, 262_144)
_ALWAYS_ADDED = 20_000  # more terms are added only if that gives all the digits
_ROUGH_BITS, _GUARD_BITS = 24, 24
_LONGEST_PERIOD = 60


class Formula(NamedTuple):
    """An expression in `index`. `value` evaluates its other parts, whose symbols have the exact `values`."""

    expression: Expr
    index: Symbol
    values: Mapping[Symbol, Expr]
    value: Callable[[Expr], Value]
    meter: Meter

    def expanded(self, start: int, bits: int, period: int = 1, is_whole: bool = True) -> list[Expansion]:
        """The formula at `period` k and at each of the places before the next, for k from `start` on."""
        far = Beyond(start, bits, self.value, self.meter, is_whole)
        expanders = (Expander(far, self.index, self.values, period, offset) for offset in range(period))
        try:
            return [expander.of(self.expression) for expander in expanders]
        except Undefined as error:
            raise Unable(f"late terms may be undefined: {error}") from None

    def period(self) -> int:
        """A step that fixes the remainders in floors and in signs, if there is a short one."""
        whole = self.expression
        parts = [call.args[0] for call in whole.atoms(sympy.floor, sympy.ceiling, sympy.frac)]
        parts += [call.args[0] / call.args[1] for call in whole.atoms(sympy.Mod)]
        parts += [call.args[0] / 2 for call in whole.atoms(sympy.factorial2)]
        parts += [power.exp for power in whole.atoms(sympy.Pow) if power.base == -1]
        terms = (term for part in parts for term in Add.make_args(expand_mul(part)) if term.has(self.index))
        factors = (term.as_independent(self.index, as_Add=False)[0] for term in terms)
        slopes = (plain(self.value(f)) for f in factors if symbols_of(f) <= self.values.keys())
        period = math.lcm(*(int(slope.q) for slope in slopes if type(slope) is fmpq))
        return period if period <= _LONGEST_PERIOD else 1


def has_values(formula: Formula, lower: int, term: Callable[[int], Value]) -> bool:
    """Whether a formula is shown to have a value at each whole number from `lower` on."""
    period = formula.period()
    for start in (max(0, lower) // period + cut for cut in _CUTS[:3]):
        with suppress(Unable, Undefined):
            formula.expanded(start, _ROUGH_BITS, period)
            return all(finite(term(n)) is not None for n in range(lower, start * period))
    return False


def enclosed_limit(formula: Formula) -> Value:
    """The limit over real numbers, unless the index counts terms."""
    counts = formula.expression.has(sympy.Sum, sympy.Product)
    for cut in _CUTS:
        try:
            return tails.limit(*formula.expanded(cut**2, 8 * _ROUGH_BITS, is_whole=counts))
        except Unable as error:
            failure = error
    raise failure


class Enclosure:
    """The sum of a formula from `lower` on, aiming at `goal` bits. `term(0)` is its first term."""

    def __init__(self, formula: Formula, lower: int, term: Callable[[int], Value], goal: int) -> None:
        self._formula, self._lower, self._term, self._goal = formula, lower, term, goal
        self._period = formula.period()
        self._count, self._head, self._largest = 0, acb(0), arb(0)
        self._best: acb | None = None

    def total(self) -> acb:
        failure = Unable("the terms settle too late")
        for cut in _CUTS:
            try:
                if self._settles(max(0, self._lower) // self._period + cut):
                    break
            except TooCostly as error:
                failure = error
                break
            except Unable as error:
                failure = error
        if self._best is None:
            raise failure
        return self._best

    def _tail(self, start: int, bits: int) -> acb:
        first, *others = parts = self._formula.expanded(start, bits, self._period)
        for part in parts:  # whole periods may cancel where the series does not converge
            tails.require_vanishing(part)
        return finite(tails.tail(sum(others, first)))

    def _settles(self, start: int) -> bool:
        """Cut the series there, and tell whether a later cut could do no better."""
        count, rest = start * self._period - self._lower, self._tail(start, _ROUGH_BITS)
        if count <= _ALWAYS_ADDED or self._best is None:
            self._keep(count, rest)
        missing = magnitude(rest.abs_upper()) - self._aim()
        is_tight = rest.rad() * 16 < rest.abs_upper() or rest.rad() * start**2 < self._largest
        if magnitude(rest.rad()) > self._aim() and is_tight and start >= 4 * min(missing, 1000):
            rest = self._tail(start, int(min(missing, 4 * self._goal)) + _GUARD_BITS)
        if count <= _ALWAYS_ADDED or magnitude(rest.rad()) <= self._aim():
            self._keep(count, rest)
        return magnitude(rest.rad()) <= self._aim()

    def _keep(self, count: int, rest: acb) -> None:
        self._formula.meter.spend(count - self._count)
        while self._count < count:
            term = acb(self._term(self._count))
            self._count, self._head = self._count + 1, self._head + term
            self._largest = max(self._largest, term.abs_upper())
        if self._best is None or (self._head + rest).rad() <= self._best.rad():
            self._best = self._head + rest

    def _aim(self) -> float:
        """The logarithm of a radius that is small enough. A sum that may be 0 is set against its terms."""
        assert self._best is not None
        size = max(magnitude(self._best.abs_lower()), magnitude(self._largest) - self._goal / 2 - 8)
        return max(size - self._goal, magnitude(self._head.rad()))
