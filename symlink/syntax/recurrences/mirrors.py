"""Spells out an edge that is given by symmetry, as in `l(i,1) = l(1,i)` or `l(i,j) = l(j,i)`.

If the rules of an edge refer to that edge alone, the other edge equals it exactly when it obeys their mirror
images. The problem is the same, but now has constant steps, which solvers and the checker need.
"""

from collections.abc import Sequence
from dataclasses import replace

from sympy import Eq, Expr, S, Symbol

from symlink.kernel.problems import Recurrence, Rule, references
from symlink.kernel.regions.region import Region, rule_regions
from symlink.syntax.expressions.guards import substitute


def without_mirrors(recurrence: Recurrence) -> Recurrence:
    """The same sequence, with no rule that copies one edge to the other if that can be avoided."""
    if len(recurrence.indices) != 2:
        return recurrence
    i, j = recurrence.indices
    if {substitute(bound, {i: j, j: i}) for bound in recurrence.domain} != set(recurrence.domain):
        return recurrence
    start = recurrence.domain[0].rhs
    for place, rule in enumerate(recurrence.rules):
        for running, pinned in ((i, j), (j, i)):
            image = recurrence.unknown.xreplace({running: start, pinned: running})
            is_copy = rule.pivot == 1 and rule.right.xreplace({pinned: start}) == image
            if is_copy and (rules := _mirrored(recurrence, rule, running, pinned, start)):
                before, after = recurrence.rules[:place], recurrence.rules[place + 1 :]
                return replace(recurrence, rules=(*before, *rules, *after))
    return recurrence


def _mirrored(recurrence: Recurrence, copy: Rule, running: Symbol, pinned: Symbol, start: Expr) -> list[Rule]:
    """The rules to put in place of `copy`; none unless it rules just the edge `pinned = start`."""
    pin, regions = Eq(pinned, start, evaluate=False), rule_regions(recurrence)
    own = [region for rule, region in regions if rule == copy]
    if not all(region.implies(pin) and region.implies(running > start) for region in own):
        return []
    sources = _rules_on(regions, running, pinned, start)
    if _rules_on(regions, pinned, running, start) != [copy] or copy in sources:
        return []
    across, swap = recurrence.indices.index(running), {running: start, pinned: running}
    rules = []
    for source in sources:
        right = substitute(source.right, swap)
        terms = references(right, recurrence.name)
        if any(term.args[across] != start for term in terms):
            return []
        right = right.xreplace({term: term.func(*term.args[::-1]) for term in terms})
        where = dict.fromkeys([pin, *copy.where, *(substitute(relation, swap) for relation in source.where)])
        rules.append(Rule(tuple(r for r in where if r is not S.true), substitute(source.pivot, swap), right))
    return rules


def _rules_on(
    regions: Sequence[tuple[Rule, Region]], pinned: Symbol, running: Symbol, start: Expr
) -> list[Rule]:
    """The rules in force on an edge, its corner aside."""
    edge = Eq(pinned, start, evaluate=False), running > start
    return list(dict.fromkeys(rule for rule, region in regions if not region.given(*edge).is_empty()))
