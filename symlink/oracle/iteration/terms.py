"""The terms of a recurrence, computed on demand from its rules exactly as they are stated."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from flint import acb, ctx

from symlink.kernel.problems import Recurrence, Rule
from symlink.oracle.arithmetic.numbers import EXACT_BITS, Value, divide, finite, height, plain, whole
from symlink.oracle.evaluation.evaluator import Compiled, Evaluator
from symlink.oracle.evaluation.trees import scopes
from symlink.oracle.failure import Unable, Undefined

Point = tuple[int, ...]

_RUN_UP = 100  # terms that may be computed in turn, in the hope that a later one needs them
_DEEPEST = 12  # nested calls, before the work moves to an explicit stack
_SHORT_STEPS = 3  # so many calls that lead only a little way back show that a run-up will pay


class _Needed(BaseException):
    """Unwinds the nested calls so that `point` is computed first."""

    def __init__(self, owner: Iteration, point: Point) -> None:
        self.owner, self.point = owner, point


class Iteration:
    """A sequence in exact rationals, or in balls once it is irrational or its terms grow too long."""

    def __init__(self, recurrence: Recurrence, evaluator: Evaluator, exact_bits: float = EXACT_BITS) -> None:
        self._name, self._exact_bits = recurrence.name, exact_bits
        self._scope = scopes(recurrence.indices)
        self._known = evaluator.memory.setdefault(recurrence.name, {})
        self._depth, self._wanted = 0, 0
        evaluator.sequences[recurrence.name] = self.term
        self._has_inner_indices = len(recurrence.indices) > 2
        self.evaluator = evaluator.binding(*recurrence.indices)
        self._inside = self.evaluator.conjunction(recurrence.domain)
        self._rules = [
            (rule.where and self.evaluator.conjunction(rule.where), self._solved(rule))
            for rule in recurrence.rules
        ]

    def term(self, point: tuple[Value, ...]) -> Value:
        if type(point[0]) is not int or type(point[-1]) is not int or self._has_inner_indices:
            point = tuple(map(whole, point))
        if (value := self._known.get(point)) is not None:
            return value
        if self._depth >= _DEEPEST:
            raise _Needed(self, point)
        if self._depth == _SHORT_STEPS and len(point) == 1 and 0 < self._wanted - point[0] <= _DEEPEST:
            self._run_up(*point)
        return self._step(point) if self._depth else self._resolve(point)

    __call__ = term

    def _resolve(self, point: Point) -> Value:
        waiting = {point: None}
        while True:
            self._wanted = point[0]
            try:
                value = self._step(point)
                del waiting[point]
                if not waiting:
                    return value
            except _Needed as needed:
                if needed.owner is not self:
                    raise
                if needed.point in waiting:
                    raise Undefined(f"{self._label(needed.point)} depends on itself") from None
                waiting[needed.point] = None
            point = next(reversed(waiting))

    def _run_up(self, n: int) -> None:
        """The terms before n, in turn. Going back to the last known one would begin each of them twice."""
        last = next((earlier for earlier in range(n - 1, n - _RUN_UP, -1) if (earlier,) in self._known), n)
        with suppress(Undefined, Unable, _Needed):
            for later in range(last + 1, n):
                self._step((later,))

    def _step(self, point: Point) -> Value:
        self.evaluator.meter.spend(1)
        scope = self._scope(point)
        if self._inside(scope):
            for applies, solved in self._rules:
                if not applies or applies(scope):
                    self._depth += 1
                    try:
                        value = self._known[point] = solved(scope)
                    finally:
                        self._depth -= 1
                    return value
        raise Undefined(f"no rule gives {self._label(point)}")

    def _label(self, point: Point) -> str:
        return f"{self._name}({', '.join(map(str, point))})"

    def _solved(self, rule: Rule) -> Compiled:
        pivot, right = self._pivot(rule), self.evaluator.compile(rule.right)

        def solved(scope: dict[str, Value]) -> Value:
            divisor = pivot(scope)
            value = finite(right(scope))
            value = plain(value if divisor == 1 else finite(divide(value, divisor)))
            length = height(value)
            if type(value) is acb and ctx.prec > 2000:
                self.evaluator.meter.spend(ctx.prec / 2000)
            if length > 2000:
                self.evaluator.meter.spend(length / (20_000 if type(value) is int else 1000))
            return acb(value) + 0 if length > self._exact_bits else value

        return solved

    def _pivot(self, rule: Rule) -> Callable[[dict[str, Value]], Value]:
        compiled = self.evaluator.compile(rule.pivot)

        def pivot(scope: dict[str, Value]) -> Value:
            value = finite(compiled(scope))
            if value == 0:
                raise Undefined(f"the coefficient of {self._label(tuple(scope.values()))} is 0")
            return value

        return pivot
