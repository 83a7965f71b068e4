"""From a problem to a result: solvers propose, the checker proves, and the oracle cross-checks."""

from collections.abc import Iterable
from dataclasses import replace

from symlink import oracle
from symlink.deadline import Budget, OutOfTime
from symlink.engine import outcomes
from symlink.engine.outcomes import Outcome
from symlink.engine.well_posedness import require_well_posed
from symlink.kernel.checker import Proof
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Problem
from symlink.kernel.quantities import DIVERGENT
from symlink.oracle.failure import Unable, Undefined
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.results import Counterexample
from symlink.records.steps import Step
from symlink.solvers.attempts import attempts

_SHARE_FOR_PROOFS = 0.9  # the rest is kept for a numerical check of a formula that found no proof


def settle(
    problem: Problem,
    *,
    digits: int = 50,
    budget: Budget | None = None,
    proposed: Iterable[Candidate] | None = None,
    values: bool = True,
) -> Outcome:
    """The best result that time allows.

    `proposed` takes the place of the solvers. With `values`, an unsolved result still has its first values.
    """
    budget = budget or Budget(60)
    unproved: list[tuple[Candidate, Unproved]] = []
    findings: tuple[Step, ...] = ()
    try:
        return budget.run(lambda: _first_proved(problem, proposed, digits, unproved), _SHARE_FOR_PROOFS)
    except NoMethod as failure:
        reason, findings = str(failure), failure.findings
    except OutOfTime:
        reason = outcomes.late(budget)
    except RecursionError:
        reason = "an expression became too deeply nested"
    try:
        for candidate, refusal in unproved:
            if outcome := budget.run(lambda c=candidate, r=refusal: on_numbers_alone(problem, c, r, digits)):  # type: ignore[misc]
                return outcome
    except OutOfTime:
        reason = outcomes.late(budget)
    outcome = outcomes.unsolved(problem, reason, findings)
    return outcomes.with_first_values(outcome, digits, budget) if values else outcome


def _first_proved(
    problem: Problem,
    proposed: Iterable[Candidate] | None,
    digits: int,
    unproved: list[tuple[Candidate, Unproved]],
) -> Outcome:
    require_well_posed(problem)
    for each in attempts(problem, proposed):
        if not isinstance(each.outcome, Proof):
            unproved.append((each.candidate, each.outcome))
            continue
        try:
            return outcomes.proved(problem, each.candidate, each.outcome, digits)
        except (Unable, Undefined) as failure:
            reason = f"a formula was found and proved, but it could not be cross-checked: {failure}"
            raise NoMethod(reason, each.candidate.steps) from None
    raise AssertionError("attempts end by raising NoMethod")


def on_numbers_alone(
    problem: Problem, candidate: Candidate, refusal: Unproved, digits: int
) -> Outcome | None:
    """A `checked` result, if the checker saw nothing plainly wrong and a search finds no counterexample."""
    if refusal.suspect or candidate.expression in DIVERGENT:
        return None
    candidate = replace(candidate, conditions=(*candidate.conditions, *refusal.conditions))
    claim, conditions = candidate.expression, candidate.conditions
    try:
        agreement = oracle.cross_check(problem, claim, conditions, digits)
        if isinstance(agreement, Counterexample) or oracle.first_counterexample(
            problem, claim, conditions, refusal.near, digits
        ):
            return None
    except (Unable, Undefined):
        return None
    return outcomes.checked(problem, candidate, str(refusal), agreement, digits)
