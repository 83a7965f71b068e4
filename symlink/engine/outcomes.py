"""Results, and their closing steps, from what the checker and the oracle have said."""

from dataclasses import replace
from typing import Any, NamedTuple

from sympy import Basic, Expr, S
from sympy.logic.boolalg import Boolean

from symlink import oracle
from symlink.deadline import Budget, OutOfTime, within
from symlink.engine.checked.late_turns import keeps_its_shape
from symlink.engine.restatement import stated_conditions, symbol_of
from symlink.errors import InternalError
from symlink.kernel.checker import Proof
from symlink.kernel.problems import Equations, Problem, Quantity, System, expressions_in, parameters
from symlink.kernel.quantities import DIVERGENT
from symlink.kernel.regions.region import Region
from symlink.kernel.rules.comparison import has_series
from symlink.oracle.failure import Unable, Undefined
from symlink.records.candidates import Candidate
from symlink.records.results import Agreement, Counterexample, Status
from symlink.records.steps import Line, Step, listed
from symlink.report.result import Result

_FROM_PROBLEM = "Values computed from the problem itself"
_SECONDS_FOR_VALUES = 2.0  # granted even when time has run out, since values are what is left to give


class Outcome(NamedTuple):
    result: Result
    steps: tuple[Step, ...]


def _result(problem: Problem, conditions: tuple[Boolean, ...], status: Status, **entries: Any) -> Result:
    everything = tuple(dict.fromkeys((*stated_conditions(problem), *conditions)))
    times = problem.times if isinstance(problem, Equations | System) else ()
    return Result(
        status,
        symbol_of(problem),
        variables=(*problem.indices, *times),
        conditions=everything,
        problem=problem,
        remainder=problem.remainder if isinstance(problem, Quantity) else None,
        **entries,
    )


def may_extrapolate(problem: Problem) -> bool:
    """Whether it is a quantity over sequences whose rules keep their shape. Its series must converge."""
    if not (isinstance(problem, Quantity) and problem.given):
        return False
    start = min(Region.of(each).bounds(index)[0] or 0 for each in problem.given for index in each.indices)
    return all(keeps_its_shape(part, start) for part in expressions_in(problem))


def with_numbers(result: Result, digits: int) -> Result:
    """The result with its first values, if all its parameters have values."""
    problem = result.problem
    assert problem is not None
    if result.remainder is not None:
        return result  # an expansion says nothing of the first terms
    is_proved = isinstance(problem, Quantity) and result.status == "proved"
    extrapolates = is_proved and has_series(S(result.expression)) and may_extrapolate(problem)
    if isinstance(problem, Equations | System) or (is_proved and not extrapolates):
        # The equations do not fix the values, and a proved formula gives them faster than a series does.
        problem = Quantity(
            S.NaN if result.expression is None else result.expression, problem.indices, problem.domain
        )
    if parameters(problem):
        return result
    try:
        values, _ = oracle.estimate(
            replace(problem, domain=result.conditions) if isinstance(problem, Quantity) else problem,
            digits=digits,
            extrapolates=extrapolates,
        )
    except (Unable, Undefined):
        return result
    return replace(result, values=values) if problem.indices else replace(result, value=values[()])


def agreement_step(agreement: Agreement, source: str = _FROM_PROBLEM) -> Step:
    points = "its one point" if agreement.points == 1 else f"{agreement.points} points"
    reason = f"{source} agree to {agreement.digits} digits at {points}."
    return Step("Cross-check", (reason,))


def proved(problem: Problem, candidate: Candidate, proof: Proof, digits: int) -> Outcome:
    """A proved result. Raises Unable if the oracle cannot confirm it."""
    claim = candidate.expression
    words: list[str | Basic] = list(proof.shown)
    if proof.conditions:
        words += [" This needs ", *listed(proof.conditions), "."]
    if claim in DIVERGENT:
        reason = "it has no limit" if claim is S.NaN else "it grows without bound"
        if isinstance(problem, System):
            reason = "there is no stationary law, since the weights have an infinite total"
        result = _result(
            problem, proof.conditions, "diverges", certificate=candidate.certificate, reason=reason
        )
        return Outcome(
            replace(result, expression=None if claim is S.NaN else claim),
            (*candidate.steps, Step("Proof", tuple(words))),
        )
    if isinstance(problem, System):
        from symlink.engine.systems.residuals import cross_check_system  # for start-up time

        agreement, source = cross_check_system(
            problem, claim, candidate.certificate, proof.conditions, digits
        )
        if isinstance(agreement, Counterexample) and not proof.unique:
            raise Unable("it is a solution, but not the one that the truncated equations tend to")
    else:
        agreement, source = oracle.cross_check(problem, claim, proof.conditions, digits), _FROM_PROBLEM
    if isinstance(agreement, Counterexample):
        raise InternalError(
            f"The checker accepted {claim}, but at {dict(agreement.at)} it gives {agreement.claimed} "
            f"and the problem gives {agreement.expected}."
        )
    result = _result(
        problem,
        proof.conditions,
        "proved",
        expression=claim,
        numeric=agreement,
        certificate=candidate.certificate,
        unique=proof.unique,
    )
    if proof.unique is False and not getattr(problem, "general", False):
        result = replace(result, reason="it is a solution, and need not be the only one")
    return Outcome(
        with_numbers(result, digits),
        (*candidate.steps, Step("Proof", tuple(words)), agreement_step(agreement, source)),
    )


def refuted(
    problem: Problem, claim: Expr, conditions: tuple[Boolean, ...], example: Counterexample
) -> Outcome:
    result = _result(problem, conditions, "refuted", expression=claim, counterexample=example)
    reason = "The claim was compared with values computed from the problem, in order, until one differed."
    return Outcome(result, (Step("Counterexample", (reason,)),))


def unsolved(problem: Problem, reason: str, findings: tuple[Step, ...] = ()) -> Outcome:
    return Outcome(_result(problem, (), "unsolved", reason=reason), findings)


def with_first_values(outcome: Outcome, digits: int, budget: Budget) -> Outcome:
    try:
        seconds = budget.left(at_least=_SECONDS_FOR_VALUES)
        return Outcome(within(seconds, lambda: with_numbers(outcome.result, digits)), outcome.steps)
    except OutOfTime:
        return outcome


def late(budget: Budget) -> str:
    return f"time ran out (the limit is {budget.seconds:g} seconds)"


def claim_step(problem: Problem, claim: Expr, conditions: tuple[Boolean, ...]) -> Step:
    return Step("The claim", ("It is claimed that:",), (Line(symbol_of(problem), claim, conditions),))
