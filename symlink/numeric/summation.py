"""Sums and products, term by term. Running totals are kept, so a longer range costs only its new terms."""

from __future__ import annotations

from typing import TYPE_CHECKING

from flint import ctx
from sympy import Expr, S, Sum

from symlink.numeric.failure import Unable
from symlink.numeric.numbers import Value, divide, height, manageable, plain, whole
from symlink.numeric.series import infinite_sum

if TYPE_CHECKING:
    from symlink.numeric.evaluator import Evaluator, Scope

_KEPT_RANGES = 2000


def nesting(expression: Expr) -> int:
    """How deeply infinite sums are nested."""
    inner = max(map(nesting, expression.args), default=0)
    if isinstance(expression, Sum):
        return inner + sum(limit.has(S.Infinity, S.NegativeInfinity) for limit in expression.limits)
    return inner


class Accumulation:
    """A compiled sum or product over one index.

    A sum whose upper limit lies below its lower limit is 0. A product follows SymPy: it is then the
    reciprocal of the factors in between.
    """

    def __init__(self, evaluator: Evaluator, body: Expr, limit: tuple[Expr, ...], product: bool) -> None:
        index, lower, upper = limit
        if lower is S.NegativeInfinity:
            mirrored = body.subs(index, -index)
            if upper is S.Infinity:
                body, lower = body + mirrored.subs(index, index + 1), S.Zero
            else:
                body, lower, upper = mirrored, -upper, S.Infinity
        if product and upper is S.Infinity:
            raise Unable("an infinite product cannot be evaluated")
        inner = evaluator.binding(index)
        (self._index,) = inner.variables(index)
        self._outer = [name for name in inner.variables(body) if name != self._index]
        self._term, self._meter, self._product = inner.compile(body), evaluator.meter, product
        self._lower = evaluator.compile(lower)
        self._upper = None if upper is S.Infinity else evaluator.compile(upper)
        if self._upper is None:
            self._depth = 1 + nesting(body)
            self._landmarks = inner.landmarks(body, index)
        self._totals: dict[tuple[Value, ...], list[Value]] = {}

    def __call__(self, scope: Scope) -> Value:
        lower = whole(self._lower(scope))
        if self._upper is None:
            return self._series(scope, lower)
        upper = whole(self._upper(scope))
        if upper >= lower - 1:
            return self._total(scope, lower, upper - lower + 1)
        return divide(1, self._total(scope, upper + 1, lower - upper - 1)) if self._product else 0

    def _kept(self, scope: Scope, lower: int) -> list[Value]:
        label = (lower, *[scope[name] for name in self._outer])
        fresh = [int(self._product)]
        if any(type(part) is not int for part in label):
            return fresh
        if len(self._totals) > _KEPT_RANGES:
            self._totals.clear()
        return self._totals.setdefault(label, fresh)

    def _total(self, scope: Scope, lower: int, count: int) -> Value:
        totals = self._kept(scope, lower)
        if count >= len(totals):
            self._meter.spend(count + 1 - len(totals))
            scope, total = dict(scope), totals[-1]
            for scope[self._index] in range(lower + len(totals) - 1, lower + count):
                term = self._term(scope)
                total = total * term if self._product else total + term
                if height(total) > 1000:
                    self._meter.spend(height(total) / 1000)
                    total = manageable(total)
                totals.append(total)
        value = totals[count]
        if self._outer and count > 100:  # such ranges seldom recur, and they would fill the memory
            del totals[1:]
        return plain(value)

    def _series(self, scope: Scope, lower: int) -> Value:
        kept = self._kept(scope, lower)
        if len(kept) == 1:
            inner = dict(scope)

            def term(k: int) -> Value:
                inner[self._index] = lower + k
                return self._term(inner)

            head = max([0, *(mark - lower for mark in self._landmarks(scope))])
            kept.append(infinite_sum(term, head, ctx.prec // 3**self._depth, self._meter))
        return kept[1]
