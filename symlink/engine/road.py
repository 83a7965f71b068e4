"""From a problem to a result: solvers propose, the checker proves, and the oracle cross-checks."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import TypeGuard, TypeVar

from sympy import S

from symlink import oracle
from symlink.algebra.letters import names_in
from symlink.deadline import Budget, OutOfTime
from symlink.engine import outcomes
from symlink.engine.checked.results import on_numbers_alone
from symlink.engine.outcomes import Outcome
from symlink.engine.restatement import stated_conditions
from symlink.engine.well_posedness import require_well_posed
from symlink.kernel.checker import Proof
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Problem, Quantity, Recurrence, System, expressions_in, parameters
from symlink.oracle.failure import Unable, Undefined
from symlink.progress import doing
from symlink.records.candidates import Candidate, NoMethod, contained
from symlink.records.steps import Step
from symlink.solvers.attempts import Attempt, attempt, attempts
from symlink.solvers.shortest import other_forms, shortened, shortened_before_proof

T = TypeVar("T")

_SHARE_FOR_FORMS = 0.25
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
    with doing("finding a sum or a limit" if unknown is None else f"solving for {unknown}"):
        result, steps = _settled(problem, digits, budget or Budget(60), proposed, values)
    if proposed is None:
        scope = frozenset(names_in(*expressions_in((problem, unknown))))
        steps = tuple(replace(step, scope=scope) for step in steps)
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
        shortest = _in_time(lambda: shortened_before_proof(problem, candidate), budget)
        return shortest

    for each in attempts(problem, proposed, ahead):
        if not isinstance(each.outcome, Proof):
            unproved.append((each.candidate, each.outcome))
            continue
        if each is shortest:
            with suppress(Unable, Undefined):
                return outcomes.proved(problem, each.candidate, each.outcome, digits)
            continue
        try:
            return _in_best_form(problem, each.candidate, each.outcome, digits, budget)
        except (Unable, Undefined) as failure:
            reason = f"a formula was found and proved, but it could not be cross-checked: {failure}"
            raise NoMethod(reason, each.candidate.steps) from None
    raise AssertionError("attempts end by raising NoMethod")


def _in_best_form(problem: Problem, found: Candidate, proof: Proof, digits: int, budget: Budget) -> Outcome:
    """Raises Unable if the oracle can confirm neither a shorter form nor the one that was found."""
    if better := _in_time(lambda: shortened(problem, found, proof), budget):
        with suppress(RecursionError, Unable, Undefined):
            return outcomes.proved(problem, *better, digits)
    return outcomes.proved(problem, found, proof, digits)


def _in_time(shortening: Callable[[], T | None], budget: Budget) -> T | None:
    with suppress(OutOfTime, RecursionError):
        return budget.run(shortening, _SHARE_FOR_FORMS)
    return None


def _first_standing(
    problem: Problem, unproved: list[tuple[Candidate, Unproved]], digits: int, budget: Budget
) -> Outcome | None:
    """The best result without a proof. NoMethod tells of a fault that is left open."""
    if unproved and isinstance(problem, Recurrence) and (gap := oracle.first_gap(problem)):
        raise NoMethod(gap)
    if isinstance(problem, System):  # agreement with a truncation is too weak to stand alone
        for _, refusal in unproved[:1]:
            raise NoMethod(f"a formula was found, but {refusal}")
    doubts = []
    for candidate, refusal in unproved:
        try:
            if outcome := on_numbers_alone(problem, candidate, refusal, digits):
                return _in_time(partial(_shorter_standing, outcome, candidate, digits), budget) or outcome
        except Unproved as failure:
            doubts.append(failure)
    if doubts:
        raise NoMethod(f"a formula was found, but {doubts[0]}")
    return None


def _shorter_standing(outcome: Outcome, found: Candidate, digits: int) -> Outcome | None:
    """The best form of a formula that found no proof, if it stands as well and under the same conditions."""
    problem, conditions = outcome.result.problem, outcome.result.conditions
    assert problem is not None
    own = tuple(test for test in conditions if test not in stated_conditions(problem))
    with suppress(NoMethod, Unable, Undefined), contained():
        for shown in islice(other_forms(problem, replace(found, conditions=own)), 1):
            again = attempt(problem, shown)
            if isinstance(again.outcome, Proof):
                better: Outcome | None = outcomes.proved(problem, again.candidate, again.outcome, digits)
            else:
                better = on_numbers_alone(problem, shown, again.outcome, digits)
            if better and better.result.status in ("proved", outcome.result.status):
                return better if set(better.result.conditions) <= set(conditions) else None
    return None
