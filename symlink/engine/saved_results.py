"""A saved result, proved again from its problem and certificate. No solver takes part."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from sympy import Expr, S

from symlink import oracle
from symlink.algebra.levels import prove_as_stated
from symlink.deadline import Budget, OutOfTime, within
from symlink.engine import outcomes
from symlink.engine.outcomes import Outcome
from symlink.engine.restatement import stated_conditions
from symlink.engine.saved_entries import FalseEntry, unchecked_entries
from symlink.kernel.certificates import Certificate
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Problem
from symlink.kernel.quantities import DIVERGENT
from symlink.oracle.failure import Unable, Undefined
from symlink.records.candidates import Candidate
from symlink.report.result import Result
from symlink.report.saved.results import SavedResult
from symlink.syntax.files.saved_expressions import read_expression, write_expression
from symlink.syntax.limits import MAX_PRECISION

_LEAST_DIGITS = 50  # a slow series may have given fewer than were asked, and asking for fewer gives none
_SECONDS_TO_SEARCH = 2  # the verdict stands without a counterexample


def verified(saved: SavedResult, budget: Budget) -> tuple[Outcome, list[str]]:
    """The result anew or refuted, and the keys of its entry that are not vouched for."""
    assert saved.result is not None
    outcome = _reproved(saved.result, saved.damage, budget)
    if outcome.result.status != saved.result.status or saved.damage:
        return outcome, []
    try:
        return outcome, budget.run(lambda: unchecked_entries(saved, outcome.result))
    except FalseEntry as fault:
        return _rejected(saved.result, f"the formula is proved, but {fault}"), []
    except OutOfTime:
        return _unsettled(saved.result, outcomes.late(budget)), []


def _reproved(saved: Result, damage: str, budget: Budget) -> Outcome:
    """The result anew, or `refuted` with the reason why it does not stand."""
    problem = saved.problem
    claim = saved.expression
    if problem is None or (claim is None and saved.status != "diverges"):
        return _rejected(saved, damage or "the result has no statement or no expression.")
    digits = min(max(saved.numeric.digits if saved.numeric else 0, _LEAST_DIGITS), MAX_PRECISION)
    try:
        for each in DIVERGENT if claim is None else (claim,):
            try:
                outcome = budget.run(lambda each=each: _proved_again(problem, each, saved, digits))  # type: ignore[misc]
                return _rejected(saved, damage) if damage else outcome
            except Unproved as failure:
                refusal = failure
    except (OutOfTime, Unable, Undefined) as failure:
        reason = (
            outcomes.late(budget)
            if isinstance(failure, OutOfTime)
            else f"it could not be cross-checked: {failure}"
        )
        return _rejected(saved, damage) if damage else _unsettled(saved, reason)
    rejection = _rejected(saved, f"the proof fails: {refusal}.").result
    with suppress(OutOfTime, Unable, Undefined):
        if claim is not None:
            search = partial(oracle.first_counterexample, problem, claim, saved.conditions, refusal.near)
            rejection = replace(
                rejection, counterexample=budget.run(lambda: within(_SECONDS_TO_SEARCH, search))
            )
    return Outcome(rejection, ())


def _proved_again(problem: Problem, claim: Expr, saved: Result, digits: int) -> Outcome:
    def as_stored(conditions: tuple) -> set:
        return {read_expression(write_expression(condition)) for condition in conditions} - {S.true}

    stated = as_stored(stated_conditions(problem))
    extra = tuple(condition for condition in saved.conditions if condition not in stated)
    certificate = saved.certificate or Certificate()
    proof = prove_as_stated(problem, claim, certificate, extra)
    # A scalar may diverge because each row of a sum does, and then it does not list the rows.
    hidden = set(problem.indices) - set(saved.variables) if claim in DIVERGENT else set()
    needed = {condition for condition in stated if not condition.has(*hidden)}
    if missing := (needed | as_stored(proof.conditions)) - as_stored(saved.conditions):
        raise Unproved(f"the condition {min(missing, key=str)} is not listed")
    if saved.remainder != getattr(problem, "remainder", None):
        raise Unproved("the remainder is not the one that the statement has")
    if (claim in DIVERGENT) != (saved.status == "diverges"):
        raise Unproved("the status does not fit the expression")
    outcome = outcomes.proved(problem, Candidate(claim, certificate=certificate), proof, digits)
    return Outcome(replace(outcome.result, expression=saved.expression), outcome.steps)


def _unsettled(saved: Result, reason: str) -> Outcome:
    return Outcome(Result("unsolved", saved.symbol, reason=reason), ())


def _rejected(saved: Result, reason: str) -> Outcome:
    return Outcome(
        Result("refuted", saved.symbol, saved.expression, saved.variables, reason=reason.rstrip(".")), ()
    )
