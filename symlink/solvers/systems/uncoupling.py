"""Coupled linear equations, by elimination: shifts of all of them combine into one for a single unknown."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from sympy import Add, Dummy, Eq, Expr, S, Symbol, Tuple
from sympy.core.function import AppliedUndef

from symlink.algebra.intervals import interval
from symlink.algebra.systems import is_total, restricted
from symlink.forms.contiguous import in_fewest_functions
from symlink.kernel.certificates import Certificate
from symlink.kernel.expressions.linear_systems import echelon_form, solve_linear
from symlink.kernel.expressions.polynomials import RationalFunctions, common_denominator
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.problems import Constraint, Recurrence, Rule, System
from symlink.kernel.regions.region import Region
from symlink.kernel.systems.solutions import with_formulas
from symlink.records.candidates import NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.systems.fitting import shapes
from symlink.solvers.systems.normalising import normalised
from symlink.solvers.systems.proposals import Proposal, Solver
from symlink.solvers.systems.stretches import Stretch, in_stretches, stretch_of


def eliminated(stretches: Sequence[Stretch], name: str) -> tuple[Stretch, dict[Expr, Expr]]:
    """An equation for one unknown alone, and each other unknown that it determines, in terms of it."""
    n = stretches[0].n
    for depth in range(1, sum(len(each.shifts) for each in stretches) + 2):
        residuals = [
            substitute(each.residual, {n: n + step}) for each, step in product(stretches, range(depth))
        ]
        terms = sorted(
            Tuple(*residuals).atoms(AppliedUndef), key=lambda t: (t.name == name, n - t.args[0], t.name)
        )
        entries = [[*map(r.diff, terms), r.xreplace(dict.fromkeys(terms, S.Zero))] for r in residuals]
        field = RationalFunctions(n, *(entry for row in entries for entry in row))
        rows = [[field.of(entry) for entry in row] for row in entries]
        pivots = echelon_form(rows, len(terms))
        if terms[pivots[-1]].name != name:
            continue
        others = {}
        for pivot, row in zip(pivots, rows, strict=False):  # the lowest shift comes last
            parts = [field.factored(entry) * term for entry, term in zip(row, (*terms, S.One), strict=True)]
            value = terms[pivot] - Add(*parts)
            if terms[pivot].name != name and {term.name for term in value.atoms(AppliedUndef)} <= {name}:
                others[terms[pivot].func(n)] = substitute(value, {n: 2 * n - terms[pivot].args[0]})
        scale = field.expanded(common_denominator(row[:-1]))
        return stretch_of(Add(*(scale * part for part in parts)), n, stretches[0].first, S.Infinity), others
    raise NoMethod("the equations do not fix each unknown")


def _endless(stretches: Sequence[Stretch], system: System) -> list[Stretch]:
    """The equations that run to infinity, from where they all hold."""
    endless = [each for each in stretches if each.last.is_infinite]
    gaps = [each.first - endless[0].first for each in endless]
    if len(endless) != len(system.unknowns) or not all(gap.is_Integer for gap in gaps):
        raise NoMethod("the equations do not run to infinity, one for each unknown")
    return [each._replace(first=endless[0].first + max(gaps)) for each in endless]


def _step(alone: Sequence[Stretch], others: dict[Expr, Expr]) -> Step:
    reason = "Shift the equations, and combine them so that only one unknown is left."
    return Step(
        "Uncouple", (reason,), (*(each.line() for each in alone), *map(Line, others, others.values()))
    )


def one_by_one(system: System, solver: Solver) -> Iterator[Proposal]:
    """Each unknown from a recurrence of its own, whose first terms come from the system."""
    if any(is_total(line, system) for line in system.constraints):
        return
    (n,), (stretches, conditions) = system.running, in_stretches(system, system.constraints)
    endless = _endless(stretches, system)
    alone = [eliminated(endless, unknown.name)[0] for unknown in system.unknowns]
    reach = max(each.shifts[-1] for each in alone) + max(len(each.shifts) for each in endless)
    values, found = _first_terms(stretches, conditions, n, endless[0].first + reach), {}
    for unknown, stretch in zip(system.unknowns, alone, strict=True):
        low, top = interval(unknown.domain, n, Region.of_facts(system.facts))[0], stretch.shifts[-1]
        early = [unknown.term.func(low + step) for step in range(stretch.first + top - low)]
        if any(term not in values or values[term].has(Dummy) for term in early):
            raise NoMethod("the conditions do not fix the first terms")
        left, right = substitute(Tuple(stretch.line().left, stretch.line().right), {n: n - top})
        firsts = (Rule((Eq(n, term.args[0]),), S.One, values[term]) for term in early)
        rules = (*firsts, Rule((), left.diff(unknown.term), right))
        found[unknown.term] = solver(Recurrence(unknown.name, (n,), unknown.domain, rules, system.facts))
    steps = (_step(alone, {}), *(step for each in found.values() for step in each.steps))
    needs = tuple(dict.fromkeys(condition for each in found.values() for condition in each.conditions))
    hints = sum((each.certificate for each in found.values()), Certificate())
    yield Proposal({term: each.expression for term, each in found.items()}, steps, needs, hints)


def _first_terms(
    stretches: Sequence[Stretch], conditions: list[Expr], n: Symbol, last: Expr
) -> dict[Expr, Expr]:
    residuals = list(conditions)
    for stretch in stretches:
        count = (last if stretch.last.is_infinite else stretch.last) - stretch.first + 1
        if not count.is_Integer:
            raise NoMethod("the equations change their form at a place that is not fixed")
        residuals += [substitute(stretch.residual, {n: stretch.first + step}) for step in range(count)]
    marks = {term: Dummy() for term in Tuple(*residuals).atoms(AppliedUndef)}
    try:
        solution = solve_linear([residual.xreplace(marks) for residual in residuals], list(marks.values()))
    except ValueError:
        raise NoMethod("the conditions are not linear") from None
    return {} if solution is None else {term: solution[mark] for term, mark in marks.items()}


def through_one(system: System, solver: Solver) -> Iterator[Proposal]:
    """All unknowns in terms of one, which the conditions and the normalisation then fix."""
    (n,), (stretches, conditions) = system.running, in_stretches(system, system.constraints)
    choices = (
        (unknown, *eliminated(_endless(stretches, system), unknown.name)) for unknown in system.unknowns
    )
    usable = (choice for choice in choices if len(choice[2]) == len(system.unknowns) - 1)
    chosen = min(usable, key=lambda choice: _looks_back(choice[2], n), default=None)
    if chosen is None:
        return
    unknown, alone, others = chosen
    # The equation is taken down to the lowest terms. If that is too far, the checker will say so.
    alone = alone._replace(
        first=interval(unknown.domain, n, Region.of_facts(system.facts))[0] - alone.shifts[0]
    )
    lines = [alone.constraint, *(Constraint((), with_formulas(each, others), S.Zero) for each in conditions)]
    is_summable, region = (
        any(is_total(line, system) for line in system.constraints),
        Region.of(system.about(unknown)),
    )
    for found in shapes(restricted(system, [unknown], lines), is_summable=is_summable):
        rest = {
            term: in_fewest_functions(with_formulas(v, found.formulas), region) for term, v in others.items()
        }
        whole = replace(found, formulas={**found.formulas, **rest}).after(_step([alone], others))
        yield normalised(system, whole, solver) if found.is_weight else whole


def _looks_back(others: dict[Expr, Expr], n: Symbol) -> bool:
    """Whether the formulas would need a term below the range."""
    return any((term.args[0] - n).is_negative for term in Tuple(*others.values()).atoms(AppliedUndef))
