"""A problem in words and formulas, as it was understood."""

from sympy import Basic, Eq, Mod, Symbol, log
from sympy.logic.boolalg import Boolean

from symlink.kernel.expressions.arithmetic import times
from symlink.kernel.problems import Equations, Problem, Quantity, Recurrence, Rule, System
from symlink.kernel.regions.region import Region
from symlink.records.steps import Line, Step, listed


def symbol_of(problem: Problem) -> Basic:
    return problem.expression if isinstance(problem, Quantity) else problem.unknown


def stated_conditions(problem: Problem) -> tuple[Boolean, ...]:
    """The domain and the facts, as conditions that a point can be tested against."""
    powers: tuple[Boolean, ...] = ()
    if isinstance(problem, Recurrence) and problem.scale > 1:
        (n,) = problem.indices
        start = Region.of(problem).bounds(n)[0]
        powers = (Eq(Mod(log(n / start) / log(problem.scale), 1), 0),)
    return (*problem.domain, *powers, *problem.facts.relations)


def rule_line(problem: Recurrence, rule: Rule) -> Line:
    """A rule with its fixed indices filled in, as people write it."""
    fixed = {r.lhs: r.rhs for r in rule.where if isinstance(r, Eq) and r.lhs in problem.indices}
    return Line(times(rule.pivot, problem.unknown), rule.right, rule.where).at(fixed)


def restate(problem: Problem, title: str = "The problem") -> Step:
    words: list[str | Basic] = ["Find ", symbol_of(problem)]
    if isinstance(problem, System):
        words = ["Find ", *listed(tuple(unknown.term for unknown in problem.unknowns))]
        problem = problem.about(problem.unknowns[0])
    if isinstance(problem, Quantity) and not problem.indices:
        words = ["Evaluate ", problem.expression]
    if isinstance(problem, Quantity) and problem.remainder is not None:
        words += [" to within a multiple of ", problem.remainder, " as ", *problem.indices[:1], " grows,"]
    if problem.domain:
        words += [" for ", *listed(problem.domain)]
    if isinstance(problem, Recurrence) and problem.scale > 1:
        words += [", where ", problem.indices[0], f" is its lowest value times a power of {problem.scale}"]
    words += _assumed(problem.facts.relations, problem.facts.integers)
    if isinstance(problem, Recurrence):
        words += [" At each point, the first of these lines that applies holds."]
        return Step(title, tuple(words), tuple(rule_line(problem, rule) for rule in problem.rules))
    if isinstance(problem, Equations | System):
        return Step(title, tuple(words), tuple(Line(c.left, c.right, c.where) for c in problem.constraints))
    return Step(title, tuple(words))


def _assumed(relations: tuple[Boolean, ...], integers: tuple[Symbol, ...]) -> list[str | Basic]:
    words: list[str | Basic] = [", given ", *listed(relations)] if relations else []
    if integers:
        words += [", with ", *listed(integers), " an integer" if len(integers) == 1 else " integers"]
    return [*words, "."]
