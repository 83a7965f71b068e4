"""The shortening of an answer, in its share of the time. The form that was found stays to fall back on."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from symlink.deadline import Budget, OutOfTime
from symlink.engine import outcomes
from symlink.engine.checked.results import on_numbers_alone
from symlink.engine.outcomes import Outcome
from symlink.engine.restatement import stated_conditions
from symlink.kernel.checker import Proof
from symlink.kernel.problems import Problem
from symlink.oracle.failure import Unable, Undefined
from symlink.records.candidates import Candidate, NoMethod, contained
from symlink.solvers.attempts import Attempt, attempt
from symlink.solvers.shortest import other_forms, shortened, shortened_before_proof

T = TypeVar("T")

_SHARE = 0.25


def before_proof(problem: Problem, found: Candidate, budget: Budget) -> Attempt | None:
    return _in_time(lambda: shortened_before_proof(problem, found), budget)


def of_proved(problem: Problem, found: Candidate, proof: Proof, digits: int, budget: Budget) -> Outcome:
    """Raises Unable if the oracle can confirm neither a shorter form nor the one that was found."""
    if better := _in_time(lambda: shortened(problem, found, proof), budget):
        with suppress(RecursionError, Unable, Undefined):
            return outcomes.proved(problem, *better, digits)
    return outcomes.proved(problem, found, proof, digits)


def of_checked(outcome: Outcome, found: Candidate, digits: int, budget: Budget) -> Outcome:
    """The outcome of a formula that was refused, in its best form if that stands as well and as widely."""
    better = _in_time(lambda: _standing_of_best(outcome, found, digits), budget)
    if better is None or better.result.status not in ("proved", outcome.result.status):
        return outcome
    return better if set(better.result.conditions) <= set(outcome.result.conditions) else outcome


def _standing_of_best(outcome: Outcome, found: Candidate, digits: int) -> Outcome | None:
    problem = outcome.result.problem
    assert problem is not None
    own = tuple(test for test in outcome.result.conditions if test not in stated_conditions(problem))
    with suppress(NoMethod, Unable, Undefined), contained():
        if best := next(other_forms(problem, replace(found, conditions=own)), None):
            again = attempt(problem, best)
            if isinstance(again.outcome, Proof):
                return outcomes.proved(problem, again.candidate, again.outcome, digits)
            return on_numbers_alone(problem, best, again.outcome, digits)
    return None


def _in_time(shortening: Callable[[], T | None], budget: Budget) -> T | None:
    with suppress(OutOfTime, RecursionError):
        return budget.run(shortening, _SHARE)
    return None
