"""The ranges of the index on which each rule of a recurrence is in force, in increasing order."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from sympy import And, Eq, Expr, KroneckerDelta, Piecewise, S, Symbol
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symlink.algebra.intervals import at_most, interval, least
from symlink.kernel.expressions.arithmetic import plus
from symlink.kernel.expressions.parts import parts_of
from symlink.kernel.expressions.poles import is_finite
from symlink.kernel.problems import Recurrence, Rule
from symlink.kernel.regions.region import Region
from symlink.records.candidates import NoMethod


@dataclass(frozen=True)
class Range:
    """`rule` holds from `first` to `last`, which is `oo` if there is no end."""

    first: Expr
    last: Expr
    rule: Rule


def ranges(recurrence: Recurrence) -> list[Range]:
    (index,), region = recurrence.indices, Region.of_facts(recurrence.facts)
    position, end = interval(recurrence.domain, index, region)
    if position is S.NegativeInfinity:
        raise NoMethod("the index has no lowest value")
    rules = [case for rule in recurrence.rules for case in _cases(rule, index)]
    spans = [Range(*interval(rule.where, index, region), rule) for rule in rules]
    found = []
    while position is not S.Infinity:
        before = plus(position, -1)
        if at_most(end, before, region):
            break
        spans = [span for span in spans if not at_most(span.last, before, region)]
        begun = [place for place, span in enumerate(spans) if at_most(span.first, position, region)]
        if not begun:
            raise NoMethod(f"no rule is known to apply at {index} = {position}")
        current = spans[begun[0]]
        last = least([end, current.last, *(_moved(span.first, -1) for span in spans[: begun[0]])], region)
        if not at_most(before, last, region):
            raise NoMethod(f"the facts do not say whether {position} or {last} comes first")
        found.append(Range(position, last, current.rule))
        position = _moved(last, 1)
    return found


def _moved(point: Expr, steps: int) -> Expr:
    return plus(point, steps) if is_finite(point) else point


def _cases(rule: Rule, index: Symbol) -> Iterator[Rule]:
    """A rule whose right side switches with the index, as several rules."""
    switches = parts_of(rule.right, KroneckerDelta, Piecewise)
    for switch in sorted((s for s in switches if s.free_symbols >= {index}), key=str):
        branches = switch.args if isinstance(switch, Piecewise) else ((1, Eq(*switch.args[:2])), (0, S.true))
        if all(_is_range(condition, index, rule) for _, condition in branches):
            for value, condition in branches:
                right = rule.right.xreplace({switch: S(value)})
                yield from _cases(replace(rule, where=(*rule.where, condition), right=right), index)
            return
    yield rule


def _is_range(condition: Boolean, index: Symbol, rule: Rule) -> bool:
    return condition is S.true or all(
        isinstance(part, Relational)
        and part.rel_op != "!="
        and part.free_symbols <= rule.right.free_symbols
        and (part.lhs - part.rhs).is_polynomial(index)
        and (part.lhs - part.rhs).diff(index) in (1, -1)
        for part in And.make_args(condition)
    )
