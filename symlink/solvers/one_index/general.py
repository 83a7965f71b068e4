"""One linear recurrence with too few first terms: its general solution, fitted to any other conditions."""

from collections.abc import Iterator

from sympy import Expr, S

from symlink.algebra.intervals import interval
from symlink.forms.collected import collected
from symlink.kernel.expressions.linear_systems import solve_linear
from symlink.kernel.problems import Constraint, Equations, references
from symlink.kernel.regions.region import Region
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.one_index.equation import (
    Linear,
    backward_coefficients,
    constants,
    linear_parts,
    normalised,
    substituted,
)
from symlink.solvers.one_index.linear.methods import linear_solutions


def general_solutions(problem: Equations) -> Iterator[Candidate]:
    region = Region.of_facts(problem.facts)
    conditions = [c for c in problem.constraints if only_point(c, problem, region) is not None]
    recurrences = [c for c in problem.constraints if c not in conditions]
    if problem.times or len(recurrences) != 1:
        raise NoMethod("the equations are not one recurrence with values at single points")
    equation = _linear(recurrences[0], problem, region)
    for solution in linear_solutions(equation):
        if problem.general:
            yield Candidate(solution.expression, solution.steps)
        elif (expression := _meeting(conditions, solution.expression, equation, problem)) is not None:
            reason = ("The conditions give linear equations for the constants.",)
            step = Step("Meet the conditions", reason, (Line(problem.unknown, expression),))
            yield Candidate(expression, (*solution.steps, step))


def only_point(constraint: Constraint, problem: Equations, region: Region) -> Expr | None:
    """The index, if the constraint is a single equation."""
    if not (constraint.left - constraint.right).has(*problem.indices):
        return S.Zero
    low, high = interval(constraint.where, problem.indices[0], region)
    return low if low == high else None


def _linear(constraint: Constraint, problem: Equations, region: Region) -> Linear:
    (n,) = problem.indices
    parts = linear_parts(constraint.left - constraint.right, problem.name, n)
    if parts is None or not parts[0]:
        raise NoMethod("the recurrence is not linear in terms a fixed number of steps apart")
    top = max(parts[0])
    slopes = {shift - top: substituted(p, n, n - top) for shift, p in parts[0].items()}
    coefficients, forcing = normalised(backward_coefficients(slopes), substituted(parts[1], n, n - top))
    start = interval(problem.domain, n, region)[0]
    if start.is_infinite:
        raise NoMethod("the index has no lowest value")
    return Linear(problem.name, n, coefficients, forcing, start, None, region)


def _meeting(
    conditions: list[Constraint], general: Expr, equation: Linear, problem: Equations
) -> Expr | None:
    """The general solution with its constants chosen to meet the conditions."""
    residuals = []
    for condition in conditions:
        residual = equation.at(
            condition.left - condition.right, only_point(condition, problem, equation.region)
        )
        terms = references(residual, problem.name)
        residuals.append(residual.xreplace({term: equation.at(general, term.args[0]) for term in terms}))
    free = constants(equation.order)
    try:
        values = solve_linear(residuals, free)
    except ValueError as error:
        raise NoMethod("the conditions are not linear") from error
    if values is None:
        return None
    return collected(general.xreplace(values), equation.index, equation.domain)
