"""Proof that a defined expression is 0 at every point of a region.

The region is cut into cases until the expression has one shape in each. Finite sums are merged, and closed
term by term or by a telescoper. What remains must be the zero rational function of its symbols and atoms.

>>> from sympy import binomial
>>> from sympy.abc import k, n
>>> is_zero(binomial(n + 1, k + 1) - binomial(n, k) - binomial(n, k + 1), Region([n, k]))
True
>>> is_zero(binomial(n, k) - binomial(n, n - k), Region([n, k]))  # it fails for negative n
False
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from types import MappingProxyType
from typing import NamedTuple

from sympy import Expr, Ne, Product, S, Sum, Symbol

from symlink.kernel.certificates import Telescoper
from symlink.kernel.constants.decisions import is_constant, is_nonzero
from symlink.kernel.definedness import require_defined
from symlink.kernel.expressions.arithmetic import plus, times
from symlink.kernel.expressions.parts import has_kind, parts_of
from symlink.kernel.expressions.polynomials import TooLarge
from symlink.kernel.failure import OpenSum, OutOfReach, Unproved
from symlink.kernel.normal_form.conversion import NormalForm
from symlink.kernel.problems import mapped
from symlink.kernel.regions.branches import BY_CASES, resolve, resolve_region
from symlink.kernel.regions.cases import Case, Split, lowest_point, pin, slices
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range, inert_roots, substitute
from symlink.kernel.rules import finite_sums
from symlink.kernel.rules.abel import without_abel_term
from symlink.kernel.rules.continuity import opened
from symlink.kernel.rules.powers_and_logarithms import sufficient_zeros
from symlink.kernel.rules.telescoping import telescoped

_DEEPEST = 80
_FEW_TERMS = 40  # a longer sum is written out only if no telescoper closes it
_FEWER_TERMS = 4  # the same, where a telescoper is given


class Goal(NamedTuple):
    """`expression` is 0 on `region`.

    With `generic`, it is defined only for almost all values of the real parameters, so no case may single
    one of them out. `origin` gives the first coordinates in terms of the present ones.
    """

    expression: Expr
    region: Region
    telescopers: tuple[Telescoper, ...] = ()
    generic: bool = False
    origin: Mapping[Symbol, Expr] = MappingProxyType({})
    depth: int = 0
    is_rewritten: bool = False  # a logarithm has been taken, say, which a further rewriting could undo

    def within(self, case: Case) -> Goal:
        if self.depth > _DEEPEST:
            raise OutOfReach("there are too many cases")
        if not case.change:
            return self._replace(region=case.region, depth=self.depth + 1)
        expression = substitute(self.expression, case.change)
        hints = self.telescopers if has_kind(expression, Sum) else ()
        moved = [moved_telescoper(hint, case.change) for hint in hints]
        return Goal(
            expression,
            case.region,
            tuple(dict.fromkeys((*moved, *hints))),
            self.generic,
            case.change | {symbol: substitute(old, case.change) for symbol, old in self.origin.items()},
            self.depth + 1,
            self.is_rewritten,
        )

    def made_generic(self) -> Goal:
        """The goal on an open set of parameters, where continuity can fill in exceptional values."""
        for part in parts_of(self.expression, *BY_CASES):
            tests = [pair.cond for pair in part.args] if part.is_Piecewise else [part]
            if any(
                test.free_symbols & (self.expression.free_symbols - self.region.integers) for test in tests
            ):
                raise Unproved(f"{part} need not be continuous")
        return self._replace(region=opened(self.region), generic=True)


def moved_telescoper(hint: Telescoper, change: dict[Symbol, Expr]) -> Telescoper:
    outside = {symbol: value for symbol, value in change.items() if symbol != hint.index}
    return mapped(hint, lambda part: substitute(part, outside))


@lru_cache(maxsize=1024)  # each unknown of a system leans on the same residuals
def require_zero(expression: Expr, region: Region, telescopers: tuple[Telescoper, ...] = ()) -> None:
    try:
        reach(Goal(inert_roots(expression), region, telescopers))
    except TooLarge as error:
        raise OutOfReach(str(error)) from None


def is_zero(expression: Expr, region: Region) -> bool:
    try:
        require_zero(expression, region)
    except Unproved:
        return False
    return True


def reach(goal: Goal) -> None:
    """Prove a goal, or raise Unproved."""
    if goal.expression is S.Zero or goal.region.is_empty():
        return
    try:
        _reach_in_one_case(goal)
        return
    except Split as split:
        if goal.generic and not split.symbols <= goal.region.integers:
            raise Unproved("a case distinction on a real parameter would break continuity") from None
        cases = split.cases
    for case in cases:
        if not case.region.is_empty():
            reach(goal.within(case))


def _reach_in_one_case(goal: Goal) -> None:
    region = resolve_region(goal.region)
    if region is not goal.region and region != goal.region:
        return reach(goal.within(Case(region, {})))
    pin(region)
    expression = _in_one_shape(goal.expression, region, _FEWER_TERMS if goal.telescopers else _FEW_TERMS)
    open_sums: list[OpenSum] = []
    if has_kind(expression, Sum, Product):
        finite_sums.split_by_length(expression, region, _FEW_TERMS)
        closed = _close_a_sum(goal._replace(expression=expression), open_sums)
        if closed is not None:
            return reach(closed)
        if (longer := finite_sums.written_out(expression)) != expression:
            return reach(goal._replace(expression=longer))
    form = NormalForm(region)
    while (left := form.atoms.leftover(form.of(expression))) is not None and form.wanted:
        form = NormalForm(region, min(form.wanted))
    if left is None:
        return None
    for zeros in () if goal.is_rewritten else sufficient_zeros(expression, region):
        with suppress(Unproved):
            for zero in zeros:
                reach(goal._replace(expression=zero, is_rewritten=True))
            return None
    layers = slices(region)
    if layers is not None:
        raise Split(list(layers), set())
    point = lowest_point(region)
    near = point | {symbol: substitute(value, point) for symbol, value in goal.origin.items()}
    raise Unproved(
        "the difference of the two sides does not reduce to 0",
        open_sums=tuple(open_sums),
        near=({symbol: value for symbol, value in near.items() if value.is_number},),
        suspect=(not any(atom.is_opaque for atom in left) or _is_other_number(expression))
        and all(isinstance(fact, Ne) for fact in region.others),
    )


def _in_one_shape(expression: Expr, region: Region, few: int) -> Expr:
    """With its branches chosen, its short sums written out, and the others over shared ranges."""
    while has_kind(expression, Sum, Product, *BY_CASES):
        short = finite_sums.written_out(resolve(expression, region), few)
        before, expression = expression, finite_sums.aligned(short, region)
        if expression == before:
            break
    return expression


def _is_other_number(expression: Expr) -> bool:
    """Whether the expression is a number that is certainly not 0, however small."""
    return is_constant(expression) and is_nonzero(expression)


def _close_a_sum(goal: Goal, open_sums: list[OpenSum]) -> Goal | None:
    """The goal with one group of sums replaced by boundary terms; None if no group closes."""
    weights = finite_sums.linear_in_sums(goal.expression)
    variable = finite_sums.common_variable(goal.expression, goal.region)
    groups: dict[tuple[Expr, Expr], dict[Expr, Range]] = defaultdict(dict)
    for total in weights:
        if total is not S.One:
            span = Range.of(total).renamed(variable)
            groups[finite_sums.limits_key(span)][total] = span._replace(term=times(weights[total], span.term))
    for group in groups.values():
        spans = list(group.values())
        summand = plus(*[span.term for span in spans])
        for hint in (*goal.telescopers, Telescoper(variable, S.Zero)):
            if min(hint.head, hint.tail) < 0:
                raise Unproved("a telescoper cannot leave out a negative number of terms")
            limits = finite_sums.common_range(spans, goal.region, hint.head, hint.tail)
            if limits is None:
                continue
            merged = Range(summand, variable, *limits)
            try:
                narrowed, value = _telescope(goal, merged, hint)
            except Unproved as failure:
                open_sums += failure.open_sums
                if hint.antidifference == 0 == hint.head == hint.tail:
                    open_sums.append(OpenSum(*merged, goal.region))
                continue
            outside = (term for span in spans for term in finite_sums.ends(span, *limits))
            rest = [times(weight, total) for total, weight in weights.items() if total not in group]
            return narrowed._replace(expression=plus(*rest, value, *outside), depth=goal.depth + 1)
    return None


def _telescope(goal: Goal, merged: Range, hint: Telescoper) -> tuple[Goal, Expr]:
    """The value G(upper + 1) - G(lower) of a sum, with the goal under which it holds."""
    merged, closed = without_abel_term(merged, hint.abel, goal.region) if hint.abel else (merged, S.Zero)
    g, step, value = telescoped(merged, hint)
    if g.term is not S.Zero:
        try:
            require_defined(g.term, g.inside(goal.region))
        except Unproved:
            goal._replace(expression=g.term, region=g.inside(goal.region)).made_generic()
            goal = goal.made_generic()
            require_defined(g.term, g.inside(goal.region), generic=True)
    reach(goal._replace(expression=step, region=merged.inside(goal.region), depth=goal.depth + 1))
    return goal, plus(value, closed)
