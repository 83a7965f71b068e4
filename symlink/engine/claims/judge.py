"""The verdict on somebody's claim: proved, refuted with a counterexample, or neither."""

from contextlib import suppress
from dataclasses import replace

from sympy import Expr
from sympy.logic.boolalg import Boolean

from symlink import oracle
from symlink.deadline import Budget, OutOfTime
from symlink.engine import outcomes
from symlink.engine.late_turns import may_turn_anywhere, may_turn_late
from symlink.engine.outcomes import Outcome
from symlink.engine.well_posedness import require_well_posed
from symlink.kernel.certificates import Certificate
from symlink.kernel.checker import Proof, prove
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Facts, Problem, Quantity, Recurrence, expressions_in
from symlink.kernel.quantities import DIVERGENT
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import guard_empty_ranges
from symlink.oracle.failure import Unable, Undefined
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.results import Counterexample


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
        proof = budget.run(lambda: prove(problem, claim, candidate.certificate, conditions), 0.3)
        return budget.run(lambda: outcomes.proved(problem, candidate, proof, digits))
    except Unproved as failure:
        refusal = failure
    except OutOfTime:
        refusal = Unproved("time ran out", suspect=True)
    narrowed = (*conditions, *refusal.conditions)
    agreement = None
    if claim not in DIVERGENT:
        with suppress(Unable, Undefined, OutOfTime):
            agreement = budget.run(lambda: oracle.cross_check(problem, claim, narrowed, digits), 0.3)
    if not isinstance(agreement, Counterexample):
        with suppress(OutOfTime):
            completed, outcome = budget.run(lambda: _with_hints(problem, candidate), 0.6)
            if isinstance(outcome, Proof):
                return budget.run(lambda: outcomes.proved(problem, completed, outcome, digits))
    example = None
    with suppress(Unable, Undefined, OutOfTime):
        example = budget.run(
            lambda: oracle.first_counterexample(problem, claim, narrowed, refusal.near, digits)
        )
    if isinstance(found := example or agreement, Counterexample):
        return outcomes.refuted(problem, claim, conditions, found)
    if found is not None and not refusal.suspect and _samples_suffice(problem, claim):
        candidate = replace(candidate, conditions=narrowed)
        if checked := budget.run(lambda: outcomes.checked(problem, candidate, str(refusal), found, digits)):
            return checked
    raise NoMethod(f"{refusal}, yet no counterexample lies within reach")


def _samples_suffice(problem: Problem, claim: Expr) -> bool:
    stated = expressions_in(replace(problem, domain=(), facts=Facts()))
    return not any(may_turn_late(part) or may_turn_anywhere(part) for part in (claim, *stated))


def _with_hints(problem: Problem, candidate: Candidate) -> tuple[Candidate, Proof | Unproved]:
    from symlink.solvers.attempts import attempt
    from symlink.solvers.moments import reduced

    if isinstance(problem, Quantity) and problem.given:
        with suppress(NoMethod, Unproved):
            candidate = replace(candidate, certificate=Certificate(lemmas=reduced(problem)[1]))
    tried = attempt(problem, candidate)
    return tried.candidate, tried.outcome
