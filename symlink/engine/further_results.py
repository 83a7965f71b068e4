"""What people want after a solution: its mean, variance, generating function and asymptotic expansion.

Each is a `Quantity` that goes down the one road: over the closed form, or else over the recurrence itself.
A system with no closed form gets numbers.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from sympy import Expr, Float, Pow, Product, RootSum, S, Sum, Symbol

from symlink.deadline import Budget, OutOfTime
from symlink.engine import outcomes
from symlink.engine.further.names import TITLES, series_variable, symbol_of
from symlink.engine.further.over_systems import OverSystem
from symlink.engine.further.over_terms import OverTerm
from symlink.engine.outcomes import Outcome
from symlink.kernel.problems import Facts, Quantity, Recurrence, System
from symlink.records.candidates import NoMethod
from symlink.records.steps import Step
from symlink.report.result import Result
from symlink.solvers.attempts import first_proved
from symlink.solvers.shortest import NAMED_SEQUENCES
from symlink.workers.parts import keep

_BEST_FIRST = ("proved", "diverges", "checked", "approximation", "unsolved")


def further_results(
    names: Iterable[str],
    solved: Result,
    *,
    terms: int = 3,
    digits: int = 50,
    budget: Budget | None = None,
    suffix: str = "",
) -> dict[str, Outcome]:
    """The named results, along the first index of `solved`. Each may take half of the time that is left."""
    found, names, budget = {}, list(names), budget or Budget(60)
    ways = _ways(_spelt_out(solved, budget), digits)
    for name in names:
        share = budget if name == names[-1] else budget.part(0.5)
        tried = []
        for way in ways:
            tried.append(_tried(way, name, terms, share if way is ways[-1] else share.part(0.5)))
            if tried[-1].result.status in _BEST_FIRST[:2]:
                break
        tried.append(Outcome(Result("unsolved", reason=_why_not(solved)), ()))
        best = _named(name, min(tried, key=lambda each: _BEST_FIRST.index(each.result.status)), solved)
        found[name + suffix] = best
        keep({name + suffix: best.result}, best.steps)
    return found


def _tried(way: OverTerm | OverSystem, name: str, terms: int, budget: Budget) -> Outcome:
    try:
        return way.settled(name, terms, budget)
    except NoMethod as failure:
        return Outcome(Result("unsolved", reason=str(failure)), failure.findings)
    except OutOfTime:
        return Outcome(Result("unsolved", reason=outcomes.late(budget)), ())


def _why_not(solved: Result) -> str:
    if not _indices(solved):
        return "it needs a sequence in an index"
    return "it needs a closed form, or a recurrence in one index"


def _indices(solved: Result) -> tuple[Symbol, ...]:
    return solved.variables if solved.problem is None else solved.problem.indices


def _ways(solved: Result, digits: int) -> list[OverTerm | OverSystem]:
    """The closed form, if any, and the problem. A recurrence goes before a form with sums or surds."""
    problem, formula, indices = solved.problem, solved.expression, _indices(solved)
    ways: list[OverTerm | OverSystem] = []
    if indices and formula is not None and solved.status in ("proved", "checked", "approximation"):
        domain = tuple(test for test in solved.conditions if test.has(*indices))
        facts = Facts(integers=() if problem is None else problem.facts.integers)
        facts = facts.given(*(test for test in solved.conditions if test not in domain))
        if formula.has(Float) or solved.status != "approximation":
            ways.append(OverTerm(Quantity(formula, indices, domain, facts), solved, digits))
    if isinstance(problem, Recurrence) and len(indices) == 1 and problem.scale == 1:
        stated = Quantity(problem.unknown, indices, problem.domain, problem.facts, (problem,))
        ways.insert(0 if formula is None or _is_unwieldy(formula) else 1, OverTerm(stated, solved, digits))
    if isinstance(problem, System) and len(indices) == 1:
        ways.append(OverSystem(problem, solved, digits))
    return ways


def _spelt_out(solved: Result, budget: Budget) -> Result:
    """With the solver's own formula in place of a named sequence, which is not summed or expanded."""
    problem = solved.problem
    if problem is not None and solved.expression is not None and solved.expression.has(*NAMED_SEQUENCES):
        with suppress(NoMethod, OutOfTime):
            found = budget.run(lambda: first_proved(problem), 0.3)
            conditions = tuple(dict.fromkeys((*solved.conditions, *found.conditions)))
            return replace(solved, expression=found.expression, conditions=conditions)
    return solved


def _is_unwieldy(formula: Expr) -> bool:
    bases = (power.base for power in formula.atoms(Pow) if power.exp.free_symbols)
    return formula.has(Sum, Product, RootSum) or not all(
        S.Half not in (root.exp for root in base.atoms(Pow)) for base in bases
    )


def _named(name: str, outcome: Outcome, solved: Result) -> Outcome:
    result, steps = outcome
    others = solved.variables[1:]
    if name == "asymptotics":
        result = replace(result, symbol=solved.symbol, variables=solved.variables)
    else:
        variables = (series_variable(solved), *others) if name == "generating_function" else others
        result = replace(result, symbol=symbol_of(name, solved), variables=variables)
    is_over_formula = not (isinstance(result.problem, Quantity) and result.problem.given)
    if solved.status == "checked" and is_over_formula and result.status in ("proved", "diverges"):
        reason = "it rests on a solution that is checked, and not proved"
        status = "checked" if result.status == "proved" else "unsolved"
        reason = reason if status == "checked" else f"it appears to diverge, but {reason}"
        result = replace(result, status=status, certificate=None, reason=reason)  # type: ignore[arg-type]
    return Outcome(result, _as_one_step(TITLES[name], steps))


def _as_one_step(title: str, steps: tuple[Step, ...]) -> tuple[Step, ...]:
    """The working of the sums would bury the solution. The result itself says how it was cross-checked."""
    kept = [step for step in steps if step.title != "Cross-check"]
    words = [part for step in kept if step.reason for part in (" ", *step.reason)][1:]
    lines = tuple(line for step in kept for line in step.lines)
    return (Step(title, tuple(words), lines),) if words or lines else ()
