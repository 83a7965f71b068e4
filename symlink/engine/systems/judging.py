"""The verdict on formulas that are claimed to solve a system."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from sympy import Expr, S, Sum, Symbol

from symlink.algebra.systems import as_system
from symlink.deadline import Budget, OutOfTime
from symlink.engine import outcomes
from symlink.engine.claims.judge import judge
from symlink.engine.outcomes import Outcome
from symlink.engine.road import settle
from symlink.engine.systems.numbers import require_determined
from symlink.engine.systems.residuals import lines_with
from symlink.engine.systems.solving import Solving
from symlink.kernel.checker import Proof
from symlink.kernel.problems import Facts, Quantity, System
from symlink.kernel.rules.comparison import has_series
from symlink.oracle.failure import Unable, Undefined
from symlink.records.results import Counterexample
from symlink.records.steps import Line, Step
from symlink.solvers.attempts import attempt
from symlink.solvers.systems.proposals import Proposal, as_candidate
from symlink.syntax.posing import Posed
from symlink.syntax.systems.claims import parse_claims


def claims_about(posed: Posed, claim: object, values: Mapping[Symbol, Expr]) -> list[Line]:
    system = as_system(posed.problem) if posed.problem else System((), (), (), S.Zero, facts=posed.facts)
    return parse_claims(claim, system, posed.asked, values)


def judge_claims(posed: Posed, claims: Sequence[Line], digits: int, budget: Budget) -> Outcome:
    """By substitution if each unknown has a formula, and otherwise against the solution."""
    system = posed.problem
    formulas = {line.left: line.right for line in claims}
    is_whole = not posed.at and not any(line.where for line in claims)
    reason = "the claim is about a part of the solution, which was not found"
    if isinstance(system, System) and is_whole and set(formulas) == {u.term for u in system.unknowns}:
        require_determined(system)
        try:
            return _by_substitution(system, formulas, digits, budget.part(0.6))
        except (OutOfTime, Unable, Undefined) as failure:
            reason = outcomes.late(budget) if isinstance(failure, OutOfTime) else str(failure)
    verdicts = list(_against_solution(posed, claims, digits, budget))
    for status in ("refuted", "unsolved", "checked", "proved"):
        for verdict in (each for each in verdicts if each.result.status == status):
            if status in ("refuted", "unsolved") or len(verdicts) == len(claims):
                return verdict
    first = claims[0]
    result = outcomes.unsolved(
        system or Quantity(first.left), f"the claim is neither proved nor refuted: {reason}"
    ).result
    return Outcome(replace(result, symbol=first.left), ())


def _by_substitution(system: System, formulas: Mapping[Expr, Expr], digits: int, budget: Budget) -> Outcome:
    candidate = as_candidate(system.subject, Proposal(formulas))
    tried = budget.run(lambda: attempt(system, candidate), 0.5)
    if isinstance(tried.outcome, Proof):
        proof = tried.outcome
        return budget.run(lambda: outcomes.proved(system, tried.candidate, proof, digits))
    for line, problem, right in lines_with(system, formulas):
        example = None
        if isinstance(problem.expression, Sum) and has_series(problem.expression):
            total = settle(problem, digits=digits, budget=budget.part(0.3), values=False).result
            if total.status == "diverges" and not right.free_symbols:
                example = Counterexample({}, right, total.expression)
        if example is None and (
            found := judge(problem, right, digits=digits, budget=budget.part(0.5)).result.counterexample
        ):
            example = (
                found if found.claimed is None else Counterexample(found.at, found.claimed, found.expected)
            )
        if example is not None:
            result = outcomes.refuted(system, candidate.expression, (), example).result
            words = "With the claim put in, this line fails. Its right side is the expected value."
            step = Step("Counterexample", (words,), (line,))
            return Outcome(replace(result, reason=f"it fails the line {line.left} = {line.right}"), (step,))
    raise Unable(str(tried.outcome))


def _against_solution(posed: Posed, claims: Sequence[Line], digits: int, budget: Budget) -> Iterator[Outcome]:
    """Each claim against the proved solution, if that is the only one."""
    solving = Solving(digits, budget.part(0.5))
    solving.solve(posed)
    if any(result.unique is False for result in solving.results.values()):
        return
    for line in claims:
        found = solving.results[line.left.name]
        if found.status == "proved" and found.problem is not None:
            indices = found.problem.indices
            domain = tuple(test for test in found.conditions if test.has(*indices))
            facts = Facts(integers=found.problem.facts.integers).given(
                *(c for c in found.conditions if c not in domain)
            )
            problem = Quantity(found.expression, indices, domain, facts)
            result, steps = judge(problem, line.right, conditions=line.where, digits=digits, budget=budget)
            named = replace(result, symbol=found.symbol, variables=found.variables)
            yield Outcome(named, (*solving.steps[1:], *steps))
