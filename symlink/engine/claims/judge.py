"""The verdict on somebody's claim: proved, refuted with a counterexample, or neither."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from sympy import Expr
from sympy.logic.boolalg import Boolean

from symlink import oracle
from symlink.algebra.levels import prove_as_stated
from symlink.deadline import Budget, OutOfTime
from symlink.engine import outcomes
from symlink.engine.checked.obligations import conditions_to_stand
from symlink.engine.checked.results import checked, samples_suffice
from symlink.engine.claims.proved_forms import is_endless, proved_form
from symlink.engine.outcomes import Outcome
from symlink.engine.well_posedness import require_well_posed
from symlink.kernel.certificates import Certificate
from symlink.kernel.checker import Proof
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Problem, Quantity, Recurrence
from symlink.kernel.quantities import DIVERGENT
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import guard_empty_ranges
from symlink.oracle.failure import Unable, Undefined
from symlink.records.candidates import Candidate, NoMethod, contained
from symlink.records.results import Agreement, Counterexample


def judge(
    problem: Problem,
    claim: Expr,
    *,
    conditions: tuple[Boolean, ...] = (),
    digits: int = 50,
    budget: Budget | None = None,
) -> Outcome:
    """`conditions` narrow the claim."""
    budget = budget or Budget(60)
    if isinstance(problem, Recurrence) and any(condition.has(*problem.indices) for condition in conditions):
        stated = Quantity(problem.unknown, problem.indices, problem.domain, problem.facts, (problem,))
    else:
        stated = problem  # type: ignore[assignment]
    claim = guard_empty_ranges(claim, Region.of(problem).given(*conditions))
    try:
        with contained():
            budget.run(lambda: require_well_posed(problem))
            return _verdict(stated, Candidate(claim, conditions=conditions), digits, budget)
    except OutOfTime:
        reason = outcomes.late(budget)
    except (Unable, Undefined, NoMethod) as failure:
        reason = f"the claim is neither proved nor refuted: {failure}"
    return outcomes.with_first_values(outcomes.unsolved(problem, reason), digits, budget)


def _verdict(problem: Problem, candidate: Candidate, digits: int, budget: Budget) -> Outcome:
    claim, conditions = candidate.expression, candidate.conditions
    try:
        proof = budget.run(lambda: prove_as_stated(problem, claim, candidate.certificate, conditions), 0.3)
        return budget.run(lambda: outcomes.proved(problem, candidate, proof, digits))
    except Unproved as failure:
        refusal = failure
    except OutOfTime:
        refusal = Unproved("time ran out", suspect=True)
    narrowed = (*conditions, *refusal.conditions)
    found = _compared(problem, claim, narrowed, digits, budget)
    if not isinstance(found, Counterexample):
        with suppress(OutOfTime):
            completed, outcome = budget.run(lambda: _with_hints(problem, candidate), 0.6)
            if isinstance(outcome, Proof):
                return budget.run(lambda: outcomes.proved(problem, completed, outcome, digits))
    numbers = problem
    is_rough = found is None or (isinstance(found, Agreement) and found.digits < digits)
    if is_rough and isinstance(problem, Quantity) and is_endless(problem):
        with suppress(NoMethod, OutOfTime):
            numbers = budget.run(lambda: proved_form(problem), 0.5)
            found = _compared(numbers, claim, narrowed, digits, budget) or found
    doubt = None
    try:
        narrowed = budget.run(lambda: conditions_to_stand(numbers, claim, narrowed), 0.3)
    except (Unproved, OutOfTime) as failure:
        doubt = str(failure) or "time ran out"
    with suppress(Unable, Undefined, OutOfTime):
        search = partial(oracle.first_counterexample, numbers, claim, narrowed, refusal.near, digits)
        found = budget.run(search) or found
    if isinstance(found, Counterexample):
        return outcomes.refuted(problem, claim, conditions, found)
    if found is not None and numbers.facts == problem.facts:
        if doubt:
            raise NoMethod(f"the values that were compared agree, but {doubt}")
        candidate = replace(candidate, conditions=narrowed)
        if samples_suffice(problem, candidate, refusal, found, digits):
            return budget.run(lambda: checked(problem, candidate, str(refusal), found, digits))
    raise NoMethod(f"{refusal}, yet no counterexample lies within reach")


def _compared(
    problem: Problem, claim: Expr, conditions: tuple[Boolean, ...], digits: int, budget: Budget
) -> Agreement | Counterexample | None:
    if claim not in DIVERGENT:
        with suppress(Unable, Undefined, OutOfTime):
            return budget.run(lambda: oracle.compare(problem, claim, conditions, digits), 0.3)
    return None


def _with_hints(problem: Problem, candidate: Candidate) -> tuple[Candidate, Proof | Unproved]:
    from symlink.solvers.attempts import attempt
    from symlink.solvers.moments import reduced

    if isinstance(problem, Quantity) and problem.given:
        with suppress(NoMethod, Unproved):
            candidate = replace(candidate, certificate=Certificate(lemmas=reduced(problem)[1]))
    tried = attempt(problem, candidate)
    return tried.candidate, tried.outcome
