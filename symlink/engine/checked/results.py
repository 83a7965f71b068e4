"""Results that lack the proof of their identity, and nothing else."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from sympy import Expr
from sympy.logic.boolalg import Boolean

from symlink import oracle
from symlink.engine import outcomes
from symlink.engine.checked.late_turns import may_jump, may_turn_anywhere, may_turn_late
from symlink.engine.checked.obligations import conditions_to_stand
from symlink.engine.outcomes import Outcome
from symlink.errors import InternalError
from symlink.kernel.checker import Proof
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Facts, Problem, Quantity, expressions_in, parameters
from symlink.kernel.quantities import DIVERGENT
from symlink.kernel.regions.region import Region
from symlink.oracle.failure import Unable, Undefined
from symlink.records.candidates import Candidate
from symlink.records.results import Agreement, Counterexample
from symlink.records.steps import Step
from symlink.report.result import Result

_FEWEST_DIGITS = 15
_RANGES = ((-1, None), (0, None), (None, 1), (None, 0), (-1, 1), (0, 1), (1, None))
_MOST_PARAMETERS = 4
_STANDING = Step(
    "What is shown", ("Under the conditions, every formula here has a value, and every series converges.",)
)


def on_numbers_alone(
    problem: Problem, candidate: Candidate, refusal: Unproved, digits: int
) -> Outcome | None:
    """What becomes of a solver's formula that the checker refused without seeing anything plainly wrong.

    Raises Unproved if no conditions are found under which it is defined and its series converge.
    """
    from symlink.solvers.attempts import attempt

    claim = candidate.expression
    if refusal.suspect or claim in DIVERGENT:
        return None
    conditions = _widest_conditions(problem, candidate)
    with suppress(Unable, Undefined):
        if conditions != candidate.conditions:
            again = attempt(problem, candidate := replace(candidate, conditions=conditions))
            if isinstance(again.outcome, Proof):
                return outcomes.proved(problem, again.candidate, again.outcome, digits)
            refusal = again.outcome
        agreement = oracle.compare(problem, claim, conditions, digits)
        if isinstance(agreement, Agreement) and samples_suffice(
            problem, candidate, refusal, agreement, digits
        ):
            example = oracle.first_counterexample(problem, claim, conditions, refusal.near, digits)
            return None if example else checked(problem, candidate, str(refusal), agreement, digits)
    return None


def _widest_conditions(problem: Problem, candidate: Candidate) -> tuple[Boolean, ...]:
    stand = partial(conditions_to_stand, problem, candidate.expression, narrows=True)
    try:
        return stand(candidate.conditions)
    except Unproved:
        for narrower in _narrowings(problem, candidate.conditions):
            with suppress(Unproved):
                return stand(narrower)
        raise


def _narrowings(problem: Problem, stated: tuple[Boolean, ...]) -> Iterator[tuple[Boolean, ...]]:
    """The conditions with a usual range for one real parameter, or for all."""
    region = Region.of(problem).given(*stated)
    reals = [symbol for symbol in parameters(problem) if symbol not in region.integers][:_MOST_PARAMETERS]
    for symbols in dict.fromkeys((*((symbol,) for symbol in reals), tuple(reals))):
        for low, high in _RANGES:
            ends = [x > low for x in symbols if low is not None] + [
                x < high for x in symbols if high is not None
            ]
            new = [end for end in ends if not region.implies(end)]
            if new and not region.given(*new).is_empty():
                yield (*stated, *new)


def samples_suffice(
    problem: Problem, candidate: Candidate, refusal: Unproved, agreement: Agreement, digits: int
) -> bool:
    """Whether agreement at the points that were compared says anything of the others."""
    if refusal.suspect or agreement.digits < min(digits, _FEWEST_DIGITS):
        return False
    stated = expressions_in(replace(problem, domain=(), facts=Facts()))
    return not any(
        may_turn_late(part) or may_turn_anywhere(part) or may_jump(part, candidate.conditions)
        for part in (candidate.expression, *stated)
    )


def checked(
    problem: Problem, candidate: Candidate, why_unproved: str, agreement: Agreement, digits: int
) -> Outcome:
    """The conditions of the candidate must be those of `conditions_to_stand`."""
    result = outcomes.unsolved(problem, f"no proof was found: {why_unproved}").result
    result = _as_checked(result, candidate.expression, candidate.conditions)
    result = outcomes.with_numbers(replace(result, numeric=agreement), digits)
    return Outcome(result, (*candidate.steps, _STANDING, outcomes.agreement_step(agreement)))


def left_as_it_stands(
    unsolved: Result, problem: Quantity, formula: Expr, convergent: tuple[Boolean, ...], digits: int
) -> Result:
    """A quantity that keeps its sums, with its values. Raises Unproved, Unable or Undefined.

    Sums over given sequences must have been shown to converge where `convergent` holds, and to be `formula`.
    """
    if not problem.given:
        convergent = conditions_to_stand(problem, formula, narrows=True)
    problem = replace(problem, facts=problem.facts.given(*convergent))
    result = _as_checked(unsolved, formula, convergent)
    if parameters(problem):
        agreement = oracle.cross_check(problem, formula, digits=digits)
        if isinstance(agreement, Counterexample):
            raise InternalError(f"{formula} is built from proved parts, but fails at {dict(agreement.at)}.")
        return replace(result, numeric=agreement)
    if problem.given and not outcomes.may_extrapolate(problem):
        problem = replace(problem, expression=formula, given=())
    values, agreement = oracle.estimate(problem, digits=digits, extrapolates=bool(problem.given))
    if problem.indices:
        return replace(result, numeric=agreement, values=values)
    return replace(result, numeric=agreement, value=values[()])


def _as_checked(unsolved: Result, formula: Expr, conditions: tuple[Boolean, ...]) -> Result:
    everything = tuple(dict.fromkeys((*unsolved.conditions, *conditions)))
    return replace(unsolved, status="checked", expression=formula, conditions=everything)
