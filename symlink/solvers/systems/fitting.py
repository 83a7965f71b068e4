"""One linear unknown: solve each stretch with free constants, and fit those to the conditions."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice, product

from sympy import Add, Dummy, Eq, Expr, Piecewise, S, Sum, Symbol, Tuple, ordered
from sympy.core.function import AppliedUndef

from symlink.algebra.intervals import at_most, interval
from symlink.algebra.systems import as_recurrence, is_general, is_total
from symlink.forms.cases import state_by_state
from symlink.forms.contiguous import in_fewest_functions, with_shared_arguments
from symlink.forms.exponentials import with_powers_of_e_cancelled
from symlink.kernel.certificates import Certificate
from symlink.kernel.expressions.linear_systems import solve_linear
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.identity import is_zero
from symlink.kernel.problems import Constraint, System
from symlink.kernel.regions.region import Region
from symlink.kernel.rules.finite_sums import written_out
from symlink.records.candidates import NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.systems.modes import Modes, modes_of
from symlink.solvers.systems.normalising import normalised, require_right_totals, smallest_first
from symlink.solvers.systems.proposals import Proposal, Solver
from symlink.solvers.systems.stretches import flux_of, in_stretches, large_sizes, stretch_of

_MOST_TRIES = 4
_MOST_STATES = 60


def fitted(system: System, solver: Solver) -> Iterator[Proposal]:
    for found in shapes(system, is_summable=any(is_total(line, system) for line in system.constraints)):
        yield normalised(system, found, solver) if found.is_weight else found
        if not found.is_weight:
            require_right_totals(system, found, solver)


def shapes(system: System, *, is_summable: bool) -> Iterator[Proposal]:
    """Solutions of all lines but the totals, some of them only up to a factor."""
    known, (n,) = large_sizes(system), system.running
    lines, steps = _with_fluxes(system, known) if is_summable else (list(system.constraints), ())
    stretches, conditions = in_stretches(system, lines)
    if not stretches:
        return
    stretches = sorted(
        stretches, key=lambda one: sum(at_most(other.first, one.first, known) for other in stretches)
    )
    facts = Region.of_facts(system.facts)
    choices = [list(_some(modes_of(each, facts, is_summable=is_summable))) for each in stretches]
    for parts in islice(product(*choices), _MOST_TRIES):
        last, kept = parts[-1], [parts[-1].modes]
        if is_summable and last.high.is_infinite and len(last.modes) > 1:
            ordered = smallest_first(last.modes, n, system)
            kept = [ordered[:count] for count in range(1, len(ordered) + 1)]
        fits = (_fit((*parts[:-1], last._replace(modes=modes)), conditions, system, known) for modes in kept)
        for found in islice(filter(None, fits), 1):
            yield found.after(*steps, *(step for part in parts for step in part.steps))


def _some(found: Iterator[Modes]) -> Iterator[Modes]:
    """The first, and one more only if the first keeps a sum."""
    yield (first := next(found))
    if Tuple(first.particular, *first.modes).has(Sum):
        with suppress(NoMethod):
            yield from islice(found, 1)


def _with_fluxes(system: System, known: Region) -> tuple[list[Constraint], tuple[Step, ...]]:
    """The lines, with the flux through each cut in place of a balance."""
    lines, shown, (n,) = [], [], system.running
    for line in system.constraints:
        flux = None
        if is_general(line, system):
            flux = flux_of(stretch_of(line.left - line.right, n, *interval(line.where, n, known)), known)
        lines.append(line if flux is None else flux.constraint)
        shown += [] if flux is None else [flux.line()]
    reason = "Add up the equations below a cut. What is left is the flux through the cut, which must be 0."
    return lines, (Step("Balance the flux", (reason,), tuple(shown)),) if shown else ()


def _fit(
    parts: Sequence[Modes], conditions: Sequence[Expr], system: System, known: Region
) -> Proposal | None:
    (unknown,), (n,) = system.unknowns, system.running
    free = [[Dummy() for _ in part.modes] for part in parts]
    formulas = [
        Add(part.particular, *map(Expr.__mul__, own, part.modes))
        for part, own in zip(parts, free, strict=True)
    ]
    single: dict[Expr, Expr] = {}

    def value(place: Expr) -> Expr:
        for part, formula in zip(parts, formulas, strict=True):
            if at_most(part.low, place, known) and at_most(place, part.high, known):
                return substitute(formula, {n: place})
        return single.setdefault(place, Dummy())

    residuals = [
        c.xreplace({term: value(term.args[0]) for term in c.atoms(AppliedUndef)}) for c in conditions
    ]
    for earlier, part, formula in zip(parts, parts[1:], formulas[1:], strict=False):
        shared = (earlier.high - part.low + 1).expand()
        places = (part.low + step for step in range(shared if shared.is_Integer else 0))
        residuals += [value(place) - substitute(formula, {n: place}) for place in places]
    solution = _solved(residuals, [*(c for own in free[::-1] for c in own), *single.values()], known)
    if solution is None:
        return None
    solution = {constant: with_powers_of_e_cancelled(own) for constant, own in solution.items()}
    left = [constant for constant, own in solution.items() if own == constant]
    cases = [(single[place].xreplace(solution), Eq(n, place)) for place in ordered(single)]
    cases += [(f.xreplace(solution), n <= part.high) for part, f in zip(parts, formulas, strict=True)]
    cases = [(with_powers_of_e_cancelled(formula), test) for formula, test in cases]
    is_homogeneous = all(formula.xreplace(dict.fromkeys(left, S.Zero)) == 0 for formula, _ in cases)
    if len(left) != is_homogeneous:
        return None
    formula = Piecewise(*cases[:-1], (cases[-1][0], True)).xreplace(dict.fromkeys(left, S.One))
    formula = in_fewest_functions(formula, Region.of(system.about(unknown)))
    line = Line(unknown.term, formula, (), "∝" if left else "=")
    if left and all(len(part.modes) == 1 for part in parts):
        return Proposal(
            {unknown.term: formula}, (Step("Multiply out", ("Up to a factor:",), (line,)),), is_weight=True
        )
    step = Step("Meet the conditions", ("The other lines are linear equations for the constants.",), (line,))
    modes = Certificate(modes=parts[0].modes if len(parts) == 1 and not left else ())
    return Proposal({unknown.term: formula}, (step,), certificate=modes, is_weight=bool(left))


def _solved(residuals: Sequence[Expr], unknowns: Sequence[Symbol], known: Region) -> dict[Expr, Expr] | None:
    """Gauss's elimination, in which the checker says what is 0."""
    solution: dict[Expr, Expr] = {unknown: unknown for unknown in unknowns}
    for residual in with_shared_arguments(Tuple(*map(written_out, residuals))):
        residual = residual.xreplace(solution)
        slopes = {unknown: residual.diff(unknown) for unknown in unknowns if residual.has(unknown)}
        if any(slope.has(*unknowns) for slope in slopes.values()):
            raise NoMethod("the conditions are not linear")
        slopes = {unknown: slope for unknown, slope in slopes.items() if not is_zero(slope, known)}
        rest = residual.xreplace(dict.fromkeys(unknowns, S.Zero))
        if not slopes and not is_zero(rest, known):
            return None
        for pivot, slope in list(slopes.items())[:1]:
            others = (factored(-weight / slope) * other for other, weight in slopes.items() if other != pivot)
            value = Add(factored(-rest / slope), *others)
            solution = {unknown: own.xreplace({pivot: value}) for unknown, own in solution.items()}
    return solution


def by_iteration(system: System, solver: Solver) -> Iterator[Proposal]:
    """Give the first term any value, if the others follow from it. The normalisation corrects that."""
    (unknown,), (n,) = system.unknowns, system.running
    lines = [line for line in system.constraints if not is_total(line, system)]
    low = interval(unknown.domain, n, Region.of_facts(system.facts))[0]
    if low.is_infinite or len(lines) == len(system.constraints):
        return
    start = Constraint((), unknown.term.func(low), S.One)
    if (recurrence := as_recurrence(replace(system, constraints=(start, *lines)))) is not None:
        found = solver(recurrence)
        step = Step(
            "Start anywhere", ("The lines fix the terms up to a factor, so take ", Eq(start.left, 1), ".")
        )
        steps = (step, *found.steps)
        weights = Proposal({unknown.term: found.expression}, steps, found.conditions, found.certificate)
        yield normalised(system, weights, solver)


def all_at_once(system: System, solver: Solver) -> Iterator[Proposal]:
    """Finitely many linear equations."""
    known, (n,) = Region.of_facts(system.facts), system.running
    spans = {unknown.term: interval(unknown.domain, n, known) for unknown in system.unknowns}
    if not all(
        low.is_Integer and high.is_Integer and high - low < _MOST_STATES for low, high in spans.values()
    ):
        return
    marks = {term.func(k): Dummy() for term, (low, high) in spans.items() for k in range(low, high + 1)}
    residuals = []
    for line in system.constraints:
        first, last = interval(line.where, n, known) if is_general(line, system) else (0, 0)
        residuals += [
            written_out(substitute(line.left - line.right, {n: S(k)})) for k in range(first, last + 1)
        ]
    try:
        solution = solve_linear([residual.xreplace(marks) for residual in residuals], list(marks.values()))
    except ValueError:
        raise NoMethod("the equations are not linear") from None
    if solution is not None and not any(value.has(Dummy) for value in solution.values()):
        values = {term: solution[mark] for term, mark in marks.items()}
        step = Step(
            "Solve the linear equations",
            ("They are finitely many.",),
            tuple(map(Line, values, values.values())),
        )
        yield Proposal({term: state_by_state(term, values) for term in spans}, (step,))
