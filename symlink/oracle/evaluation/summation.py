"""Compiled sums, products and limits."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import lru_cache
from operator import add, mul
from typing import TYPE_CHECKING

from flint import acb, ctx
from sympy import Basic, Dummy, Expr, Limit, Mul, Poly, Product, S, Sum, Symbol, exp, expand_log, log

from symlink.kernel.problems import at_infinity
from symlink.oracle.arithmetic.numbers import (
    Value,
    finite,
    height,
    is_zero,
    manageable,
    plain,
    to_sympy,
    whole,
)
from symlink.oracle.evaluation.far_limits import far_limit
from symlink.oracle.evaluation.landmarks import landmarks
from symlink.oracle.evaluation.long_sums import clear_of_poles, far_sum
from symlink.oracle.evaluation.operations import closure_of, quotient_of, rough_power
from symlink.oracle.evaluation.series import Series
from symlink.oracle.evaluation.trees import has_sequence, is_infinite, key, outline, survey, symbols_of
from symlink.oracle.failure import TooCostly, Unable

if TYPE_CHECKING:
    from symlink.oracle.enclosure.series import Formula
    from symlink.oracle.evaluation.evaluator import Compiled, Evaluator, Scope

_KEPT_RANGES = 20_000
_MOST_ADDED = 20_000
_STRIDE = 12  # a running total is measured once in so many terms
_LIMIT_START = 5  # a limit is followed from this far past the landmarks


@lru_cache(maxsize=1024)
def nesting(node: Basic) -> int:
    """How deeply extrapolations are nested."""
    if not survey(node).has_infinity:
        return 0
    inner = max(map(nesting, node.args), default=0)
    if isinstance(node, Sum):
        endless = sum(limit.has(S.Infinity, S.NegativeInfinity) for limit in node.limits)
        return inner + endless - _is_over_quadrant(node)
    return inner + isinstance(node, Limit)


def _is_over_quadrant(node: Sum) -> bool:
    """Whether a sum runs over a whole table. Its terms are taken to converge absolutely."""
    if len(node.limits) != 2 or not has_sequence(node.function):
        return False
    return all(upper is S.Infinity and not lower.has(*node.variables) for _, lower, upper in node.limits)


def compile_accumulation(evaluator: Evaluator, node: Sum | Product) -> Compiled:
    *inner, (index, lower, upper) = node.limits
    body = node.func(node.function, *inner) if inner else node.function
    if not (is_infinite(lower) or is_infinite(upper)):
        is_long = isinstance(node, Sum) and upper.is_Integer and upper.p > _MOST_ADDED
        if is_long and (pair := _rational_part(body, index)):
            return _Long(evaluator, body, index, (lower, upper), *pair)
        return _Finite(evaluator, body, index, (lower, upper), isinstance(node, Product))
    if isinstance(node, Product):
        near_one = 1 + (body - 1).cancel() if body.is_rational_function(index) else body
        return evaluator.compile(exp(Sum(expand_log(log(near_one), force=True), (index, lower, upper))))
    if _is_over_quadrant(node):
        ((other, start, _),), s = inner, Dummy("s")
        diagonal = Sum(node.function.subs(other, s - index), (index, lower, s - start))
        return _Infinite(evaluator, diagonal, s, lower + start, costly=True)
    if lower is S.NegativeInfinity:
        mirrored = body.subs(index, -index)
        if upper is S.Infinity:  # each half must converge by itself
            up, down = _Infinite(evaluator, body, index, S.Zero), _Infinite(evaluator, mirrored, index, S.One)
            return lambda scope: up(scope) + down(scope)
        body, lower = mirrored, -upper
    # Beside sequences that must be iterated, a series of sums is not worth its quadratic cost.
    return _Infinite(evaluator, body, index, lower, costly=bool(evaluator.sequences) and body.has(Sum))


def _rational_part(body: Expr, index: Symbol) -> tuple[Expr, bool] | None:
    """The rational function in a term, and whether (-1)^index multiplies it."""
    signs = {p: S.NegativeOne ** (p.exp - index) for p in Mul.make_args(body) if p.is_Pow and p.base == -1}
    rational = Mul(*(signs.get(factor, factor) for factor in Mul.make_args(body)))
    return (rational, len(signs) % 2 == 1) if rational.is_rational_function(index) else None


def compile_limit(evaluator: Evaluator, node: Limit) -> Compiled:
    """The limit along whole numbers. Where far terms cost too much: one, plus the differences after it."""
    body, index = at_infinity(node)
    if nesting(body) and has_sequence(body):
        raise Unable("a limit of infinite sums over an iterated sequence would take too long")
    stepwise = _Limit(evaluator, body, index, S.Zero)
    if (
        not evaluator.extrapolates
        or has_sequence(body)
        or any(index in symbols_of(part) for part in body.atoms(Sum, Product))
    ):
        return stepwise
    outside = {symbol: value for symbol, value in evaluator.parameters.items() if symbol != index}

    def limit(scope: Scope) -> Value:
        try:
            return far_limit(
                lambda: type(evaluator)(outside, evaluator.meter, True).compile(body), scope, key(index)
            )
        except TooCostly:
            return stepwise(scope)

    return limit


class _Ranging:
    """A body in one bound index. Its value also depends on the `outer` variables."""

    def __init__(self, evaluator: Evaluator, body: Expr, index: Symbol) -> None:
        self.inner, self.index, self.meter = evaluator.binding(index), key(index), evaluator.meter
        self.outer = sorted({*self.inner.variables(body)} - {self.index})
        self.body = self._compiled(body, index)

    def _compiled(self, body: Expr, index: Symbol) -> Compiled:
        return self.inner.compile(body)

    def label(self, scope: Scope, lower: int) -> tuple[int, ...] | None:
        """What the value can be remembered by, if anything."""
        label = (lower, *map(scope.__getitem__, self.outer))
        return label if set(map(type, label)) == {int} else None


class _Finite(_Ranging):
    """Running totals are kept, so a longer range costs only its new terms.

    A sum whose upper limit lies below its lower limit is 0, and such a product is 1.
    """

    def __init__(
        self, evaluator: Evaluator, body: Expr, index: Symbol, ends: tuple[Expr, Expr], product: bool
    ) -> None:
        super().__init__(evaluator, body, index)
        self._lower, self._upper = map(evaluator.compile, ends)
        self._product = product
        self._totals: dict[tuple[int, ...], list[Value]] = {}

    def __call__(self, scope: Scope) -> Value:
        lower, upper = whole(self._lower(scope)), whole(self._upper(scope))
        return self._total(scope, lower, max(0, upper - lower + 1))

    def _total(self, scope: Scope, lower: int, count: int) -> Value:
        totals, label = [int(self._product)], self.label(scope, lower)
        if label is not None and (count <= 100 or not self.outer):  # long ranges would fill the memory
            if len(self._totals) > _KEPT_RANGES:
                self._totals.clear()
            totals = self._totals.setdefault(label, totals)
        if count >= len(totals):
            self.meter.spend(count + 1 - len(totals))
            scope, total, body, index = dict(scope), totals[-1], self.body, self.index
            combine, done = mul if self._product else add, lower + len(totals) - 1
            for first in range(done, lower + count, _STRIDE):
                for scope[index] in range(first, min(first + _STRIDE, lower + count)):
                    totals.append(total := combine(total, body(scope)))
                if (length := height(total)) > 1000:
                    self.meter.spend((scope[index] + 1 - first) * length / 1000)
                    totals[-1] = total = manageable(total)
        return plain(totals[count])


class _Long(_Finite):
    def __init__(
        self,
        evaluator: Evaluator,
        body: Expr,
        index: Symbol,
        ends: tuple[Expr, Expr],
        rational: Expr,
        alternating: bool,
    ) -> None:
        super().__init__(evaluator, body, index, ends, product=False)
        self._alternating = alternating
        self._sides = [
            [self.inner.compile(c) for c in Poly(side, index).all_coeffs()]
            for side in rational.as_numer_denom()
        ]

    def _total(self, scope: Scope, lower: int, count: int) -> Value:
        top, bottom = ([finite(coefficient(scope)) for coefficient in side] for side in self._sides)
        near = count if is_zero(bottom[0]) else max(0, clear_of_poles(bottom) - lower)
        if near >= count:
            return super()._total(scope, lower, count)
        far = far_sum(top, bottom, lower + near, lower + count - 1, self._alternating)
        return super()._total(scope, lower, near) + far


def _is_geometric(factor: Expr, index: Symbol) -> bool:
    return factor.is_Pow and index in symbols_of(factor.exp) - symbols_of(factor.base)


class _Infinite(_Ranging):
    def __init__(
        self, evaluator: Evaluator, body: Expr, index: Symbol, lower: Expr, costly: bool = False
    ) -> None:
        super().__init__(evaluator, body, index)
        self._lower, self._costly, self._stated = evaluator.compile(lower), costly, (body, index)
        self._goal = ctx.prec // 3 ** (1 + nesting(body))
        self._landmarks = landmarks((body,), index, self.inner)
        self._is_explicit = not (has_sequence(body) or nesting(body))
        self._known = evaluator.memory.setdefault((type(self), self._anonymous(body)), {})

    def _compiled(self, body: Expr, index: Symbol) -> Compiled:
        """The sum will be a ball in any case, and a late power of a fraction is long to write out exactly."""
        powers = [factor for factor in Mul.make_args(body) if _is_geometric(factor, index)]
        if not powers or has_sequence(body):
            return self.inner.compile(body)
        rest = self.inner.quotient([survey(factor) for factor in Mul.make_args(body) if factor not in powers])
        balls = [rough_power(*map(self.inner.part, power.args)) for power in powers]
        return closure_of(quotient_of([rest, *balls], []))

    def _anonymous(self, body: Expr) -> Hashable:
        """The body with its variables numbered, so that a sum is recognised under other names."""
        names = [self.index, *self.outer]
        return outline(body, {s: str(names.index(key(s))) for s in symbols_of(body) if key(s) in names})

    def __call__(self, scope: Scope) -> Value:
        lower = whole(self._lower(scope))
        label = self.label(scope, lower)
        if label in self._known:
            return self._known[label]
        inner = dict(scope)

        def body(k: int) -> Value:
            inner[self.index] = lower + k
            return finite(self.body(inner))

        if self.inner.extrapolates:
            value = self._value(body, max([0, *(mark - lower for mark in self._landmarks(scope))]), lower)
        else:
            value = self._enclosed(self._formula(scope), lower, body)
        if label is not None:
            self._known[label] = value
        return value

    def _formula(self, scope: Scope) -> Formula:
        from symlink.oracle.enclosure.series import Formula  # for start-up time

        body, index = self._stated
        known = self.inner.parameters
        values = {s: plain(known[s] if s in known else scope[key(s)]) for s in symbols_of(body) - {index}}
        if any(type(value) is acb for value in values.values()):
            raise Unable("a series depends on a number that is not known exactly")
        exact = {symbol: to_sympy(value) for symbol, value in values.items()}
        return Formula(body, index, exact, lambda part: self.inner.compile(part)(scope), self.meter)

    def _enclosed(self, formula: Formula, lower: int, body: Callable[[int], Value]) -> Value:
        from symlink.oracle.enclosure.series import Enclosure

        return Enclosure(formula, lower, body, self._goal).total()

    def _value(self, body: Callable[[int], Value], head: int, lower: int) -> Value:
        series = Series(body, self._goal, self.meter, lower)
        if self._is_explicit:
            series.look_far_ahead()
        return series.total(head, costly=self._costly)


class _Limit(_Infinite):
    def _compiled(self, body: Expr, index: Symbol) -> Compiled:
        return self.inner.compile(body)  # its differences may cancel exactly

    def _enclosed(self, formula: Formula, lower: int, body: Callable[[int], Value]) -> Value:
        from symlink.oracle.enclosure.series import enclosed_limit

        return enclosed_limit(formula)

    def _value(self, body: Callable[[int], Value], head: int, lower: int) -> Value:
        start = head + _LIMIT_START
        return super()._value(lambda k: body(start + k) - (body(start + k - 1) if k else 0), 0, 0)
