"""The unknown function of a trial form: its reduced equations, and formulas that may solve them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from sympy import Add, Derivative, Eq, Expr, Mul, Symbol, dsolve
from sympy.core.function import AppliedUndef

from symlink.kernel.problems import Equations, Recurrence, Rule, expressions_in, references
from symlink.kernel.regions.region import uncovered
from symlink.kernel.regions.scopes import fresh_symbol, insert, substitute
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.ansatz.constants import fits, solutions
from symlink.solvers.ansatz.residuals import pins, reduced, shown
from symlink.solvers.attempts import first_proved


def reduced_problem(problem: Equations, form: Expr, function: AppliedUndef) -> Equations:
    """The equations of the unknown function. Lines that hold whatever it is are left out."""
    lines = (reduced(problem, line, form, function) for line in problem.constraints)
    return replace(problem, constraints=tuple(line for line in lines if line.left != line.right))


def reduction_step(problem: Equations, form: Expr, simpler: Equations) -> Step:
    reason = (
        "Put ",
        Eq(problem.unknown, form, evaluate=False),
        " into each line, and cancel the common factor.",
    )
    return Step("Substitute the form", reason, tuple(shown(simpler, line) for line in simpler.constraints))


def functions_for(simpler: Equations, function: AppliedUndef) -> Iterator[Candidate]:
    """Formulas for the function: one that a line states, its equations' solution, or an exponential."""
    others = {*simpler.unknown.args} - {*function.args}
    for line in simpler.constraints:
        if line.left == function and not line.right.has(AppliedUndef, *others) and others:
            yield Candidate(line.right)
    if function.args == simpler.times:
        yield from _integrated(simpler, function)
    elif function.args == simpler.indices:
        if (recurrence := _as_recurrence(simpler, function)) is not None:
            with suppress(NoMethod):
                yield first_proved(recurrence)
        yield from _exponentials(replace(simpler, name=function.name, times=()))


def _as_recurrence(simpler: Equations, function: AppliedUndef) -> Recurrence | None:
    rules = []
    for line in simpler.constraints:
        own = substitute(function, pins(simpler, line))
        pivot = line.left / own
        terms = references(line.right, function.name)
        is_ahead = any((Add(*term.args) - Add(*own.args)).is_positive for term in terms)
        if pivot == 0 or pivot.has(AppliedUndef) or (pivot + line.right).has(*simpler.times) or is_ahead:
            return None
        rules.append(Rule(line.where, pivot, line.right))
    domain = tuple(test for test in simpler.domain if test.has(*simpler.indices))
    recurrence = Recurrence(function.name, simpler.indices, domain, tuple(rules), simpler.facts)
    has_start = any(not references(rule.right, function.name) for rule in rules)
    return recurrence if has_start and not uncovered(recurrence) else None


def new_constants(problem: Equations, names: str) -> list[Symbol]:
    """Symbols with these one-letter names, or others where the problem uses them."""
    used = {symbol for part in expressions_in(problem) for symbol in part.atoms(Symbol)}
    chosen: list[Symbol] = []
    for symbol in map(Symbol, names):
        chosen.append(fresh_symbol({*used, *chosen}) if symbol in used else symbol)
    return chosen


def _exponentials(problem: Equations) -> Iterator[Candidate]:
    scale, *bases = new_constants(problem, "Axyzuvw"[: len(problem.indices) + 1])
    trial = scale * Mul(*(base**index for base, index in zip(bases, problem.indices, strict=False)))
    for values in fits(problem, trial, [scale, *bases]):
        formula = substitute(trial, values)
        reason = ("Try ", trial, ", and equate coefficients.")
        yield Candidate(formula, (Step("Try an exponential", reason, (Line(problem.unknown, formula),)),))


def _integrated(simpler: Equations, function: AppliedUndef) -> Iterator[Candidate]:
    equations = [line.left - line.right for line in simpler.constraints]
    moving = [e for e in equations if e.has(Derivative) and not e.has(*simpler.indices)]
    starts = [e for e in equations if not e.has(*simpler.times, *simpler.indices, Derivative)]
    if not moving:
        return
    try:
        general = dsolve(moving[0], function)
    except (NotImplementedError, ValueError):
        return
    if not isinstance(general, Eq) or general.lhs != function:
        return
    constants = sorted(general.rhs.free_symbols - moving[0].free_symbols, key=str)
    needs = [insert(start, function, general.rhs) for start in starts]
    for values in solutions(needs, constants):
        formula = substitute(general.rhs, values)
        reason = ("This is an ordinary differential equation.",)
        yield Candidate(formula, (Step("Integrate", reason, (Line(function, formula),)),))
