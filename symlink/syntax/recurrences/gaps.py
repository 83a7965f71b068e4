"""Finds the values that a recurrence needs but lacks.

A rule may reach outside the domain where a line such as `a(n) = 0 for n < 0` pads it, or along an edge
where its coefficient vanishes, as `(i-1) l(i-1,j)` does at i = 1. Those places get rules of their own, so
that every term of the finished recurrence lies inside its domain.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from sympy import Basic, Eq, Expr, Piecewise, Product, Sum
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.errors import InputError
from symlink.kernel.problems import Recurrence, Rule, references
from symlink.kernel.regions.region import Region, rule_regions, uncovered
from symlink.kernel.regions.scopes import branches
from symlink.syntax.expressions.guards import substitute
from symlink.syntax.limits import MAX_LINES
from symlink.syntax.problems.statements import terms_in
from symlink.syntax.recurrences.points import Point, first_point, in_general, term_at
from symlink.syntax.recurrences.reindexing import end_terms


class MissingCondition(InputError):
    """Another domain may yet fit. `term` is the one that a further line should give."""

    def __init__(self, message: str, term: Expr | None = None) -> None:
        super().__init__(message)
        self.term = term


class _Gap(NamedTuple):
    """At `point`, the rule's `term` lies beyond the domain's `bound`."""

    rule: Rule
    term: AppliedUndef
    bound: Boolean
    point: Point


def completed(recurrence: Recurrence) -> Recurrence:
    """The recurrence with rules that stay inside its domain, and none that is never in force."""
    padding = [rule for rule in recurrence.rules if rule.where and not terms_in(rule.right)]
    for region in uncovered(recurrence):
        if point := first_point(region, recurrence.indices):
            missing = term_at(recurrence, in_general(point, _starts(recurrence)))
            raise MissingCondition(f"A condition is missing: no line gives {missing}.", missing)
    for _ in range(MAX_LINES):
        regions = rule_regions(recurrence)
        gap = next((gap for rule, region in regions for gap in _gaps(recurrence, rule, region)), None)
        if gap is None:
            rules = tuple(dict.fromkeys(rule for rule, _ in regions))
            return recurrence if rules == recurrence.rules else replace(recurrence, rules=rules)
        place = recurrence.rules.index(gap.rule)
        patch = _patch(recurrence, gap, padding)
        recurrence = replace(recurrence, rules=(*recurrence.rules[:place], patch, *recurrence.rules[place:]))
    raise InputError(f"The edges of the domain need more rules than the limit of {MAX_LINES}.")


def _starts(recurrence: Recurrence) -> dict:
    return {bound.lhs: bound.rhs for bound in recurrence.domain[: len(recurrence.indices)]}


def _gaps(recurrence: Recurrence, rule: Rule, region: Region) -> Iterator[_Gap]:
    for term, reached in _reached(rule.right, recurrence.name, region):
        if not terms_in(*term.args):
            for bound in recurrence.domain:
                for piece in reached.without([_at(bound, recurrence, term)]):
                    if point := first_point(piece, recurrence.indices):
                        yield _Gap(rule, term, bound, point)


def _reached(expression: Basic, name: str, region: Region) -> Iterator[tuple[AppliedUndef, Region]]:
    """Each term, with the region where it counts: not in an empty sum, nor in a branch that is not taken."""
    if not terms_in(expression):
        return
    if isinstance(expression, Sum | Product):
        _, lower, upper = expression.limits[-1]
        filled = region if upper.is_infinite or lower.is_infinite else region.given(upper >= lower)
        if len(expression.limits) == 1 and not expression.function.has(Sum, Product, Piecewise):
            yield from ((term, filled) for term in end_terms(expression, name))
    elif isinstance(expression, Piecewise):
        for value, piece in branches(expression, region):
            if value is not None:
                yield from _reached(value, name, piece)
    else:
        if isinstance(expression, AppliedUndef):
            yield expression, region
        for part in expression.args:
            yield from _reached(part, name, region)


def _at(item: Basic, recurrence: Recurrence, term: AppliedUndef) -> Basic:
    return substitute(item, dict(zip(recurrence.indices, term.args, strict=True)))


def _patch(recurrence: Recurrence, gap: _Gap, padding: Sequence[Rule]) -> Rule:
    """The rule along the line through the gap, free of the term at fault."""
    index, start = gap.bound.args
    place = {index: start + (index - start).subs(gap.point)}
    rule, term = gap.rule, gap.term
    pin = Eq(index, place[index], evaluate=False)
    try:
        where = (pin, *(relation for relation in rule.where if relation != pin))
        region = Region.of(recurrence).given(*where)
        padded = _padded(recurrence, term, region, padding)
        right = substitute(rule.right, padded)
        patch = Rule(where, substitute(rule.pivot, place), substitute(right, place))
        remaining = references(patch.right, recurrence.name)
        is_stated = len(term.args) > 1 or any(relation.has(index) for relation in rule.where)
        if (padded or is_stated) and rule.right.has(term) and substitute(term, place) not in remaining:
            return patch
    except InputError:
        pass  # the rule has no value here, so the condition is missing all the more
    raise _complaint(recurrence, gap)


def _padded(recurrence: Recurrence, term: AppliedUndef, region: Region, padding: Sequence[Rule]) -> dict:
    for rule in padding:
        if all(region.implies(_at(relation, recurrence, term)) for relation in rule.where):
            return {term: _at(rule.right / rule.pivot, recurrence, term)}
    return {}


def _complaint(recurrence: Recurrence, gap: _Gap) -> MissingCondition:
    point = in_general(gap.point, _starts(recurrence))
    here: Expr = term_at(recurrence, point)
    bounds = ", ".join(map(str, recurrence.domain))
    is_stated = any(relation.has(*recurrence.indices) for relation in gap.rule.where)
    return MissingCondition(
        f"A condition is missing: give {here}. The equation for it needs {substitute(gap.term, point)}, "
        f"which lies outside the domain {bounds}.",
        substitute(gap.term, point) if is_stated else here,  # a stated range is kept whole
    )
