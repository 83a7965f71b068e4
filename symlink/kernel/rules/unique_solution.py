"""Proof that a formula is the one solution of a recurrence.

The formula is defined on the whole domain and meets each rule wherever that rule is in force. Each rule has
a non-zero pivot and refers only to earlier points of the domain, so by induction no other solution exists.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import permutations

from sympy import Expr, Tuple
from sympy.core.function import AppliedUndef

from symlink.kernel.certificates import Certificate
from symlink.kernel.expressions.arithmetic import as_it_stands, minus, plus, times
from symlink.kernel.expressions.parts import has_kind, parts_of, symbols_in
from symlink.kernel.failure import Unproved
from symlink.kernel.identity import Goal
from symlink.kernel.obligations import Obligations
from symlink.kernel.problems import Equations, Recurrence
from symlink.kernel.regions.region import Region, rule_regions, uncovered
from symlink.kernel.regions.scopes import guard_empty_ranges, inert_roots, insert, occurrences, substitute
from symlink.kernel.rules.induction import reach_by_induction
from symlink.kernel.well_formed import with_facts


def references_in_domain(
    problem: Recurrence | Equations, expression: Expr, region: Region
) -> Iterator[tuple[dict[Expr, Expr], Region]]:
    """Each point that the expression refers to, and where it does, after proof that it lies in the domain."""
    unknown = problem.unknown
    for part, around in occurrences(expression, region, AppliedUndef):
        if part.name == unknown.name and not around.is_empty():
            if len(part.args) != len(unknown.args) or any(
                has_kind(place, unknown.func) for place in part.args
            ):
                raise Unproved(f"{part} is not a plain term of the sequence")
            point = dict(zip(unknown.args, part.args, strict=True))
            whole = all(around.is_integer(point[index]) for index in problem.indices)
            if not (whole and all(around.implies(substitute(bound, point)) for bound in problem.domain)):
                raise Unproved(f"{part} may lie outside the domain")
            yield point, around


def _descends(ranks: tuple[Expr, ...], point: dict[Expr, Expr], region: Region) -> bool:
    """Whether the point comes earlier in the lexicographic order of the ranks."""
    if not ranks:
        return False
    drop = minus(ranks[0], substitute(ranks[0], point))
    return region.positive(drop) or (region.nonnegative(drop) and _descends(ranks[1:], point, region))


@lru_cache(maxsize=256)
def require_well_founded(problem: Recurrence, whole: Region) -> None:
    """Some rule applies at each point, and following references from any point comes to an end."""
    if uncovered(problem, whole):
        raise Unproved("no rule applies in a part of the domain")
    steps = [
        step
        for rule, region in rule_regions(problem, whole)
        for step in references_in_domain(problem, guard_empty_ranges(rule.right, region), region)
    ]
    # Each rank is an integer that is never negative in the domain.
    faces = [face for face in whole.integer_faces() if not symbols_in(face).isdisjoint(problem.indices)]
    ranks = list(dict.fromkeys([plus(*faces), *faces]))
    orders = permutations(ranks, min(len(ranks), max(1, len(problem.indices))))
    if not any(all(_descends(order, point, region) for point, region in steps) for order in orders):
        raise Unproved("the rules may refer to one another without end")


def prove_recurrence(problem: Recurrence, claim: Expr, certificate: Certificate, record: Obligations) -> None:
    for hint in certificate.coincidences:
        if hint.recurrence.indices != problem.indices or hint.recurrence.scale != 1:
            raise Unproved("a coincidence needs the indices of the problem")
        for solution in (claim, hint.expression):
            _solves(
                with_facts(hint.recurrence, problem.facts),
                solution,
                replace(certificate, coincidences=()),
                record,
            )
    _solves(problem, claim, certificate, record)
    record.note("The formula has no pole in the domain.")
    record.note("In each line of the problem, boundaries included, its residual is exactly 0.")
    record.note("Each line fixes a term from earlier ones, so there is no other solution.")


def _solves(problem: Recurrence, claim: Expr, certificate: Certificate, record: Obligations) -> None:
    whole, unknown = Region.of(problem), problem.unknown
    others = {term.func for rule in problem.rules for term in parts_of(rule.right, AppliedUndef)} - {
        unknown.func
    }
    if others or any(has_kind(part, AppliedUndef) for part in (claim, *(r.pivot for r in problem.rules))):
        raise Unproved("a rule does not give its own term from earlier ones alone")
    require_well_founded(problem, whole)
    record.defined(
        as_it_stands(Tuple, claim, *(test for rule in problem.rules for test in rule.where)), whole
    )
    for rule, region in rule_regions(problem, whole):
        right = guard_empty_ranges(rule.right, region)
        record.defined(rule.pivot, region)
        record.nonzero(rule.pivot, region)
        record.defined(right, region, lambda part, _: insert(part, unknown, claim))
        known = (
            c.expression for c in certificate.coincidences if all(map(region.implies, c.recurrence.domain))
        )
        residual = minus(times(rule.pivot, next(known, claim)), insert(right, unknown, claim))
        reach_by_induction(
            Goal(inert_roots(residual), region, certificate.telescopers), certificate.inductions
        )
