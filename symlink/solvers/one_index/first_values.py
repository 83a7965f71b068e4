"""Equations that do not fix their solution, by way of their first terms. Those not given are constants.

So whatever is solved with first values also has its general solution.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

from sympy import Eq, Expr, Function, Ge, Piecewise, S

from symlink.algebra.intervals import interval
from symlink.algebra.linear_terms import by_term
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.problems import Constraint, Equations, Recurrence, Rule, expressions_in, references
from symlink.kernel.regions.region import Region
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.one_index.equation import Linear, constants, substituted
from symlink.solvers.one_index.general import only_point
from symlink.solvers.one_index.transforms.linearising import linearised


def from_first_values(
    problem: Equations, solver: Callable[[Recurrence], Iterator[Candidate]]
) -> Iterator[Candidate]:
    (n,), region, sequence = problem.indices, Region.of_facts(problem.facts), Function(problem.name)
    conditions = {
        c: point for c in problem.constraints if (point := only_point(c, problem, region)) is not None
    }
    lines = [c for c in problem.constraints if c not in conditions]
    shifts = [term.args[0] - n for c in lines for term in references(c.left - c.right, problem.name)]
    start = interval(problem.domain, n, region)[0]
    if len(lines) != 1 or not shifts or start.is_infinite or not all(shift.is_Integer for shift in shifts):
        return
    points = [start + step for step in range(max(shifts) - min(shifts))]
    given = dict(filter(None, (_stated_value(c, point, problem) for c, point in conditions.items())))
    if len(given) != len(conditions) or not set(given) <= set(points):
        return
    missing = [point for point in points if point not in given]
    free = dict(zip(missing, constants(len(missing), *expressions_in(problem)), strict=True))
    values = tuple((given | free)[point] for point in points)
    named = tuple(Line(sequence(point), constant) for point, constant in free.items())
    steps = (Step("Name the first terms", ("They are free.",), named),) if free else ()
    left, right = (substituted(side, n, n - max(shifts)) for side in (lines[0].left, lines[0].right))
    parts = by_term(left - right, frozenset([sequence(n)]))
    if parts is not None and not references(parts[sequence(n)], problem.name):
        first = (Rule((Eq(n, point),), S.One, value) for point, value in zip(points, values, strict=True))
        rules = (*first, Rule((), parts[sequence(n)], -parts.get(S.One, S.Zero)))
        found = solver(Recurrence(problem.name, (n,), (Ge(n, start),), rules, problem.facts))
    else:
        found = _implicit(left, right, Linear(problem.name, n, (), S.Zero, start, values, region))
    for each in (replace(each, steps=(*steps, *each.steps)) for each in found):
        yield each
        if each.expression.as_numer_denom()[1].has(*free.values()):  # its poles may be hard to place
            yield replace(each, conditions=tuple(constant > 0 for constant in free.values()))


def _stated_value(condition: Constraint, point: Expr, problem: Equations) -> tuple[Expr, Expr] | None:
    residual = substituted(condition.left - condition.right, problem.indices[0], point)
    terms = references(residual, problem.name)
    parts = by_term(residual, frozenset(terms)) if len(terms) == 1 else None
    return parts and (terms[0].args[0], factored(-parts.get(S.One, S.Zero) / parts[terms[0]])) or None


def _implicit(left: Expr, right: Expr, frame: Linear) -> Iterator[Candidate]:
    values = frame.values or ()
    for solution in linearised(left, right, frame):
        early = solution.start - frame.start
        if early > len(values):
            raise NoMethod("the formula that was found does not hold for the first terms")
        cases = [(values[step], Eq(frame.index, frame.start + step)) for step in range(early)]
        yield Candidate(Piecewise(*cases, (solution.expression, True)), solution.steps)
