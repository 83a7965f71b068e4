"""Puts the more specific line first, and refuses equally specific lines that disagree."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from sympy import Eq, Expr, S, Symbol, simplify
from sympy.core.function import AppliedUndef

from symlink.errors import InputError
from symlink.kernel.expressions.arithmetic import minus
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.poles import is_undefined
from symlink.kernel.problems import Recurrence, Rule, references
from symlink.kernel.regions.region import Region, uncovered
from symlink.syntax.expressions.guards import substitute
from symlink.syntax.recurrences.points import Point, first_point, in_general, term_at
from symlink.syntax.recurrences.reindexing import Placed
from symlink.syntax.source import quoted

_DEEPEST = 60  # steps followed back to work out one value


class Ranked(NamedTuple):
    """A lower `rank` wins. Lines of one rank must agree."""

    rank: tuple[int, ...]
    line: Placed
    rule: Rule


def by_specificity(lines: Sequence[Placed], rules: Sequence[Rule]) -> list[Ranked]:
    """Values, then edges and formulas with a range, then other edges, then the general lines."""

    def rank(line: Placed) -> tuple[int, ...]:
        free = len(line.target.args) - len(line.pins)
        if free <= 0:
            return (0,)
        is_condition = bool(line.pins or not line.others)
        return (1 if is_condition and line.range else 2, free, not line.range)

    ranked = [Ranked(rank(line), line, rule) for line, rule in zip(lines, rules, strict=True)]
    return sorted(ranked, key=lambda each: (each.rank, bool(each.line.others)))


def check_agreement(recurrence: Recurrence, ranked: Sequence[Ranked], starts: dict[Symbol, Expr]) -> None:
    for first, second in combinations(ranked, 2):
        if not _must_agree(first, second, recurrence.indices) or _are_apart(first.line, second.line):
            continue
        winners = replace(recurrence, rules=tuple(each.rule for each in ranked if each.rank < first.rank))
        shared = Region.of(recurrence).given(*first.rule.where, *second.rule.where)
        for region in [] if shared.is_empty() else uncovered(winners, shared):
            if point := first_point(region, recurrence.indices):
                _compare(recurrence, first, second, region, in_general(point, starts))


def _must_agree(first: Ranked, second: Ranked, indices: Sequence[Symbol]) -> bool:
    """A line whose range names a point outright is as specific there as a value."""
    if first.rank == (0,) != second.rank and second.line.range:
        return set(indices) <= set().union(*map(symbols_in, second.line.where))
    return first.rank == second.rank


def _are_apart(first: Placed, second: Placed) -> bool:
    gaps = (minus(one.rhs, other.rhs) for one in first.pins for other in second.pins if one.lhs == other.lhs)
    return any(gap.is_number and gap is not S.Zero for gap in gaps)


def _compare(recurrence: Recurrence, first: Ranked, second: Ranked, region: Region, point: Point) -> None:
    pins = {pin.lhs: pin.rhs for pin in first.rule.where if isinstance(pin, Eq)}
    if _is_zero(_solved(first.rule, pins) - _solved(second.rule, pins)):
        return
    values = [_Values(recurrence).of(_solved(each.rule, point)) for each in (first, second)]
    both = f"{first.line.text} and {second.line.text}"
    if None not in values and not _is_zero(values[0] - values[1]):  # type: ignore[operator]
        raise InputError(
            f"{both} contradict each other: they make {term_at(recurrence, point)} both "
            f"{quoted(values[0])[1:-1]} and {quoted(values[1])[1:-1]}. Correct one, or limit it with a range."
        )
    if not all(region.implies(Eq(index, point[index], evaluate=False)) for index in recurrence.indices):
        raise InputError(
            f"{both} define the same terms in different ways. Drop one, or limit it with a range."
        )


def _solved(rule: Rule, point: Point) -> Expr:
    """The value that a rule gives; nan where it gives none."""
    try:
        return substitute(rule.right / rule.pivot, point)
    except InputError:
        return S.NaN


def _is_zero(difference: Expr) -> bool:
    return difference == 0 or (not difference.is_Rational and simplify(difference) == 0)


class _Values:
    """Works out terms near the start of a recurrence."""

    def __init__(self, recurrence: Recurrence) -> None:
        self.recurrence = recurrence
        self.known: dict[AppliedUndef, Expr | None] = {}

    def of(self, expression: Expr) -> Expr | None:
        """None if the expression needs a term that nothing gives."""
        values = {term: self._term(term) for term in references(expression, self.recurrence.name)}
        result = None if None in values.values() else expression.xreplace(values)
        return None if result is None or is_undefined(result) else result

    def _term(self, term: AppliedUndef) -> Expr | None:
        if term not in self.known and len(self.known) < _DEEPEST:
            self.known[term] = None  # a term that needs itself has no value
            point = dict(zip(self.recurrence.indices, term.args, strict=True))
            facts = self.recurrence.facts
            region = Region(facts.integers, facts.relations)
            for rule in self.recurrence.rules:
                if all(region.implies(substitute(r, point)) for r in (*self.recurrence.domain, *rule.where)):
                    self.known[term] = self.of(_solved(rule, point))
                    break
        return self.known.get(term)
