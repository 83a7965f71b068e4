"""From a problem to a result: solvers propose, the checker proves, and the oracle cross-checks."""

from collections.abc import Iterable
from contextlib import suppress
from typing import TypeGuard

from sympy import S

from symlink import oracle
from symlink.algebra.letters import names_in
from symlink.deadline import Budget, OutOfTime
from symlink.engine import best_form, outcomes
from symlink.engine.outcomes import Outcome
from symlink.engine.well_posedness import require_well_posed
from symlink.kernel.checker import Proof
from symlink.kernel.expressions.parts import name_of
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Problem, Quantity, Recurrence, System, expressions_in, parameters
from symlink.oracle.failure import Unable, Undefined
from symlink.progress import doing
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Step
from symlink.solvers.attempts import Attempt, attempts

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
    unknown = getattr(problem, "unknown", None)
    with doing("finding a sum or a limit" if unknown is None else f"solving for {name_of(unknown)}"):
        result, steps = _settled(problem, digits, budget or Budget(60), proposed, values)
    if proposed is None:
        scope = frozenset(names_in(*expressions_in((problem, unknown))))
        steps = tuple(Step(step.title, step.reason, step.lines, step.table, scope) for step in steps)
    return Outcome(result, steps)


def _settled(
    problem: Problem, digits: int, budget: Budget, proposed: Iterable[Candidate] | None, values: bool
) -> Outcome:
    unproved: list[tuple[Candidate, Unproved]] = []
    findings: tuple[Step, ...] = ()
    try:
        return budget.run(
            lambda: _first_proved(problem, proposed, digits, budget, unproved), _SHARE_FOR_PROOFS
        )
    except NoMethod as failure:
        reason, findings = str(failure), failure.findings
    except OutOfTime:
        reason = outcomes.late(budget)
    except RecursionError:
        reason = "an expression became too deeply nested"
    try:
        if outcome := budget.run(lambda: _first_standing(problem, unproved, digits, budget)):
            return outcome
    except NoMethod as failure:
        reason = str(failure)
    except OutOfTime:
        reason = outcomes.late(budget) if unproved else reason
    if values and _is_a_number_over_a_sequence(problem):
        from symlink.engine.further.fitted import fitted_value

        try:
            return budget.run(lambda: fitted_value(problem, digits))
        except NoMethod as failure:
            reason = str(failure) if failure.findings else reason
        except OutOfTime:
            reason = outcomes.late(budget)
    outcome = outcomes.unsolved(problem, reason, findings)
    return outcomes.with_first_values(outcome, digits, budget) if values else outcome


def _is_a_number_over_a_sequence(problem: Problem) -> TypeGuard[Quantity]:
    if not isinstance(problem, Quantity) or problem.indices or parameters(problem):
        return False
    is_endless = problem.expression.has(S.Infinity)
    return is_endless and [len(sequence.indices) for sequence in problem.given] == [1]


def _first_proved(
    problem: Problem,
    proposed: Iterable[Candidate] | None,
    digits: int,
    budget: Budget,
    unproved: list[tuple[Candidate, Unproved]],
) -> Outcome:
    require_well_posed(problem)
    shortest: Attempt | None = None

    def ahead(candidate: Candidate) -> Attempt | None:
        nonlocal shortest
        shortest = best_form.before_proof(problem, candidate, budget)
        return shortest

    for each in attempts(problem, proposed, ahead):
        if not isinstance(each.outcome, Proof):
            unproved.append((each.candidate, each.outcome))
            continue
        if each is shortest:
            with suppress(RecursionError, Unable, Undefined):
                return outcomes.proved(problem, each.candidate, each.outcome, digits)
            continue
        try:
            return best_form.of_proved(problem, each.candidate, each.outcome, digits, budget)
        except (Unable, Undefined) as failure:
            reason = f"a formula was found and proved, but it could not be cross-checked: {failure}"
            raise NoMethod(reason, each.candidate.steps) from None
    raise AssertionError("attempts end by raising NoMethod")


def _first_standing(
    problem: Problem, unproved: list[tuple[Candidate, Unproved]], digits: int, budget: Budget
) -> Outcome | None:
    """The best result without a proof. NoMethod tells of a fault that is left open."""
    if unproved and isinstance(problem, Recurrence) and (gap := oracle.first_gap(problem)):
        raise NoMethod(gap)
    if isinstance(problem, System):  # agreement with a truncation is too weak to stand alone
        for _, refusal in unproved[:1]:
            raise NoMethod(f"a formula was found, but {refusal}")
    from symlink.engine.checked.results import on_numbers_alone  # for start-up time

    doubts = []
    for candidate, refusal in unproved:
        try:
            if outcome := on_numbers_alone(problem, candidate, refusal, digits):
                return best_form.of_checked(outcome, candidate, digits, budget)
        except Unproved as failure:
            doubts.append(failure)
    if doubts:
        raise NoMethod(f"a formula was found, but {doubts[0]}")
    return None
