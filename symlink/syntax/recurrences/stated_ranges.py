"""A line holds on the whole range that it states, also where a more specific line defines the terms."""

from collections.abc import Sequence
from dataclasses import replace

from sympy import And, Dummy, Eq, Expr, S, Symbol
from sympy.core.function import AppliedUndef

from symlink.algebra.intervals import at_most, interval
from symlink.errors import InputError
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.identity import is_zero
from symlink.kernel.problems import Recurrence, Rule, references
from symlink.kernel.regions.region import Region, rule_regions
from symlink.kernel.rules.finite_sums import written_out
from symlink.syntax.expressions.guards import substitute
from symlink.syntax.recurrences.conflicts import Ranked
from symlink.syntax.recurrences.gaps import MissingCondition
from symlink.syntax.recurrences.points import first_point, term_at

_MOST_UNFOLDINGS = 200


def require_whole_ranges(
    recurrence: Recurrence, ranked: Sequence[Ranked], starts: dict[Symbol, Expr]
) -> None:
    """`recurrence` has the rules of `ranked`, in that order."""
    known = Region.of_facts(recurrence.facts)
    for place, each in enumerate(ranked):
        if not each.line.range:
            continue
        for index, start in starts.items():
            own = [
                r for r in each.line.range if r.lhs == index and r.rel_op[0] == ">" and not r.rhs.has(*starts)
            ]
            low = interval(own[:1], index, known)[0]
            is_bounded = any(bound.lhs == index for bound in recurrence.domain)
            if own and each.line.others and is_bounded and at_most(low + 1, start, known):
                raise MissingCondition(
                    f"{each.line.text} holds from {index} = {low} on, but the conditions start at {start}. "
                    "Give the earlier values, or narrow the range."
                )
        winners = replace(recurrence, rules=recurrence.rules[:place])
        for _, region in rule_regions(winners, Region.of(recurrence).given(*each.rule.where)):
            residual = each.rule.pivot * recurrence.unknown - each.rule.right
            point = first_point(region, recurrence.indices)
            if point is not None and not _Unfolding(recurrence).vanishes(residual, region):
                raise InputError(
                    f"The range of {each.line.text} takes in {term_at(recurrence, point)}, which another "
                    "line defines, and the two are not seen to agree. Correct one, or narrow the range."
                )


class _Unfolding:
    """Puts the rules in place of terms, the latest first, until an expression is seen to be 0."""

    def __init__(self, recurrence: Recurrence) -> None:
        self.recurrence = recurrence
        self.left = _MOST_UNFOLDINGS

    def vanishes(self, residual: Expr, region: Region) -> bool:
        self.left -= 1
        try:
            return self.left > 0 and self._vanishes(
                written_out(substitute(residual, self._pins(region))), region
            )
        except InputError:  # it divides by zero there
            return False

    def _pins(self, region: Region) -> dict[Symbol, Expr]:
        ends = {index: region.bounds(index) for index in self.recurrence.indices}
        pins = {r.lhs: r.rhs for r in region.relations() if isinstance(r, Eq) and r.lhs in ends}
        pins = {index: value for index, value in pins.items() if not value.has(*pins)}
        return pins | {index: low for index, (low, high) in ends.items() if low is not None and low == high}

    def _vanishes(self, residual: Expr, region: Region) -> bool:
        residual = cancelled(residual)
        terms = references(residual, self.recurrence.name)
        if is_zero(residual, region):
            return True
        if not terms or any(not term.free_symbols <= residual.free_symbols for term in terms):
            return False
        inside = {term: And(*(self._at(bound, term) for bound in self.recurrence.domain)) for term in terms}
        outside = [term for term in terms if not region.where(inside[term])]
        term = (outside or [max(terms, key=lambda term: sum(a.as_coeff_Add()[0] for a in term.args))])[0]
        left = [region]
        for rule in self.recurrence.rules:
            condition = And(*(self._at(r, term) for r in rule.where), _is_padding(rule) or inside[term])
            for piece in (piece for part in left for piece in part.where(condition)):
                value = self._at(rule.right / rule.pivot, term)
                if not self.vanishes(residual.xreplace({term: value}), piece):
                    return False
            left = [piece for part in left for piece in part.where(~condition)]
        # No line gives a term outside the domain, so this one may.
        slope = residual.xreplace({term: (mark := Dummy())}).diff(mark)
        return all(self._can_give(slope, residual.xreplace({term: S.Zero}), piece) for piece in left)

    def _can_give(self, slope: Expr, rest: Expr, region: Region) -> bool:
        return not is_zero(slope, region) or self.vanishes(rest, region)

    def _at(self, item: Expr, term: Expr) -> Expr:
        return substitute(item, dict(zip(self.recurrence.indices, term.args, strict=True)))


def _is_padding(rule: Rule) -> bool:
    """A formula with an upper end alone, such as `a(n) = 0 for n < 0`, also holds below the domain."""
    return any(r.rel_op[0] == "<" for r in rule.where) and not rule.right.atoms(AppliedUndef)
