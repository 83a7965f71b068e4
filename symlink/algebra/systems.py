"""A system taken apart: its blocks, its first rows, and the recurrence that a simple one is."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, product

from sympy import And, Basic, Derivative, Dummy, Expr, Function, Ge, Le, S, Sum, Tuple
from sympy.core.function import AppliedUndef

from symlink.kernel.certificates import Certificate
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.problems import Constraint, Equations, Recurrence, Rule, System, Unknown
from symlink.kernel.regions.region import Region, rule_regions
from symlink.kernel.rules.finite_sums import written_out
from symlink.kernel.rules.uniqueness.iteration import fixings, left_open, orders_of
from symlink.kernel.systems.solutions import with_formulas

_MOST_ROWS = 12
_LARGEST_BLOCK = 4  # larger sets of unknowns are not searched


def names_in(constraint: Constraint, system: System) -> set[str]:
    sides = Tuple(constraint.left, constraint.right)
    constants = {unknown.name for unknown in system.unknowns if unknown.term in sides.free_symbols}
    return {term.name for term in sides.atoms(AppliedUndef)} | constants


def is_general(constraint: Constraint, system: System) -> bool:
    """Whether it is an equation of the system, as against a condition."""
    sides = Tuple(constraint.left, constraint.right)
    if system.time:
        return sides.has(Derivative)
    return not sides.free_symbols.isdisjoint(system.running)


def is_total(constraint: Constraint, system: System) -> bool:
    sums = Tuple(constraint.left, constraint.right).atoms(Sum)
    return not is_general(constraint, system) and any(total.has(AppliedUndef) for total in sums)


def first_block(system: System) -> System:
    """The fewest unknowns whose lines say nothing of the others, and are not said by them."""
    for size in range(1, min(len(system.unknowns), _LARGEST_BLOCK + 1)):
        for unknowns in combinations(system.unknowns, size):
            names = {unknown.name for unknown in unknowns}
            own = [each for each in system.constraints if names_in(each, system) <= names]
            mixed = (
                each for each in system.constraints if each not in own and names_in(each, system) & names
            )
            block = restricted(system, unknowns, own)
            if all(is_general(each, system) for each in mixed) and _has_enough_lines(block):
                return block
    return system


def _has_enough_lines(block: System) -> bool:
    """Whether each unknown has an equation that holds at its far end."""
    general = [each for each in block.constraints if is_general(each, block)]
    if block.time:
        rates = (rate for each in general for rate in Tuple(each.left, each.right).atoms(Derivative))
        return {rate.expr.name for rate in rates} >= {unknown.name for unknown in block.unknowns}
    endless = [each for each in general if not any(bound.rel_op[0] == "<" for bound in each.where)]
    return len(endless or general) >= len(block.unknowns)


def restricted(system: System, unknowns: Sequence[Unknown], constraints: Collection[Constraint]) -> System:
    used = {index for unknown in unknowns for index in unknown.term.args}
    used |= Tuple(*(side for each in constraints for side in (each.left, each.right))).free_symbols
    running = tuple(index for index in system.running if index in used)
    part = replace(system, unknowns=tuple(unknowns), constraints=tuple(constraints), running=running)
    return part.about(unknowns[0])


def without_block(system: System, block: System, formulas: Mapping[Expr, Expr]) -> System | None:
    """What is left once a block is solved."""
    unknowns = [unknown for unknown in system.unknowns if unknown not in block.unknowns]
    rest = (each for each in system.constraints if each not in block.constraints)
    lines = [
        replace(c, left=with_formulas(c.left, formulas), right=with_formulas(c.right, formulas)) for c in rest
    ]
    return restricted(system, unknowns, lines) if unknowns else None


def as_recurrence(system: System) -> Recurrence | None:
    """The same problem, if it has one unknown and each line gives terms that no other line does."""
    known = Region.of_facts(system.facts)
    for order in () if system.time or len(system.unknowns) > 1 else orders_of(system, known):
        found = fixings(system, system.constraints, known, order)
        region = known.with_integers(*system.running)
        overlap = any(region.where(And(*one.where, *other.where)) for one, other in combinations(found, 2))
        if (
            len(found) == len(system.constraints)
            and not overlap
            and not left_open(system, [f[1:] for f in found], known)
        ):
            (unknown,) = system.unknowns
            rules = sorted(
                (_rule(unknown, *fixing) for fixing in found), key=lambda rule: rule.right.has(AppliedUndef)
            )
            return Recurrence(unknown.name, unknown.term.args, unknown.domain, tuple(rules), system.facts)
    return None


def _rule(unknown: Unknown, constraint: Constraint, term: Expr, where: tuple) -> Rule:
    back = {
        i: 2 * i - place
        for i, place in zip(unknown.term.args, term.args, strict=True)
        if (place - i).is_Integer
    }
    residual = (constraint.left - constraint.right).xreplace({term: (mark := Dummy())})
    pivot, right = substitute(Tuple(residual.diff(mark), -residual.xreplace({mark: S.Zero})), back)
    return Rule(where, -pivot, -right) if pivot.could_extract_minus_sign() else Rule(where, pivot, right)


def linear_bounds(index: Expr, low: Expr, high: Expr) -> Iterator[Ge | Le]:
    yield from () if low.is_infinite else (Ge(index, low),)
    yield from () if high.is_infinite else (Le(index, high),)


def formulas_in(system: System, claim: Expr | None, certificate: Certificate) -> dict[Expr, Expr]:
    """The formula of each unknown, from a claim about the subject and the lemmas beside it."""
    found = {lemma.subject: lemma.expression for lemma in certificate.lemmas} | {system.subject: claim}
    return {unknown.term: found[unknown.term] for unknown in system.unknowns}


def as_system(problem: Recurrence | Equations | System) -> System:
    """The same problem, as a system of one unknown."""
    if isinstance(problem, System):
        return problem
    if isinstance(problem, Equations):
        lines = problem.constraints
    else:
        pieces = ((rule, region.relations()) for rule, region in rule_regions(problem))
        lines = tuple(Constraint(where, rule.pivot * problem.unknown, rule.right) for rule, where in pieces)
    unknown = Unknown(problem.unknown, problem.domain)
    return System(
        (unknown,), lines, problem.indices, problem.unknown, problem.indices, problem.domain, problem.facts
    )


def first_rows(system: System) -> System | None:
    """If the subject fixes the first index, as X(2,t) does: the rows up to there, as unknowns X_1, X_2."""
    places = [term.args[0] for term in system.subject.atoms(AppliedUndef)]
    (unknown, *others), known = system.unknowns, Region.of_facts(system.facts)
    k, *rest = unknown.term.args
    low = known.with_integers(*system.running).given(*unknown.domain).bounds(k)[0]
    if (
        others
        or len(rest) != 1
        or low is None
        or not all(p.is_Integer and p < low + _MOST_ROWS for p in places)
    ):
        return None
    rows = {
        row: Function(f"{unknown.name}_{row}".replace("-", "m"))
        for row in map(S, range(low, max(places) + 1))
    }

    def by_rows(part: Basic, row: Expr) -> Basic:
        part = written_out(substitute(part, {k: row}))
        return part.xreplace(
            {t: rows[t.args[0]](t.args[1]) for t in part.atoms(AppliedUndef) if t.args[0] in rows}
        )

    region, lines = known.with_integers(*system.running), []
    for line, row in product(system.constraints, rows):
        left, right, *where = by_rows(Tuple(line.left, line.right, *line.where), row)
        where = known.essential(relation for relation in where if relation is not S.true)
        if S.false not in where and not region.given(*where).is_empty():
            own = {term.name for term in Tuple(left, right).atoms(AppliedUndef)}
            if unknown.name in own and Tuple(line.left, line.right).has(k):
                return None  # a row looks ahead
            lines += [Constraint(tuple(where), left, right)] * (unknown.name not in own)
    domains = ((row, substitute(Tuple(*unknown.domain), {k: row})) for row in rows)
    unknowns = [
        Unknown(rows[row](*rest), tuple(b for b in domain if b is not S.true)) for row, domain in domains
    ]
    part = restricted(system, unknowns, list(dict.fromkeys(lines)))
    return replace(part, subject=by_rows(system.subject, k))
