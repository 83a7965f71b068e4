"""Networks whose observables come from summing the closed link-space itself."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from sympy import Expr, Limit, Piecewise, S, count_ops, piecewise_fold

from symlink.algebra.certificates import Candidate
from symlink.algebra.polynomials import factored
from symlink.algebra.problems import Quantity
from symlink.algebra.region import Region
from symlink.algebra.results import Result
from symlink.algebra.tidying import tidy
from symlink.engine.outcomes import Outcome
from symlink.networks.names import SYMBOLS, k
from symlink.networks.observables import Observable, observe
from symlink.networks.solved import Findings, Solved, Work
from symlink.solvers.attempts import candidates


def readable(expression: Expr, region: Region) -> Expr:
    """One choice of cases at most, and the shortest of a few equal forms in each."""
    folded = piecewise_fold(expression)
    if folded.is_Piecewise:
        return Piecewise(*((readable(value, region.given(test)), test) for value, test in folded.args))
    if folded.has(S.Infinity, S.NaN, S.ComplexInfinity):
        return folded
    forms = (folded, factored(folded), tidy(folded, region), *([folded.expand()] if folded.is_number else []))
    return min(forms, key=count_ops)


def rewritten(problem: Quantity, change: Callable[[Expr, Region], Expr] = readable) -> Iterator[Candidate]:
    """The solvers' candidates, each first in another form, which the same certificate should prove."""
    for candidate in candidates(problem):
        region = Region.of(problem).given(*candidate.conditions)
        yield replace(candidate, expression=change(candidate.expression, region))
        yield candidate


@dataclass(frozen=True)
class Explicit(Solved):
    def proposals(self, problem: Quantity) -> Iterator[Candidate]:
        return rewritten(problem)


def named(name: str, outcome: Outcome) -> Outcome:
    return Outcome(replace(outcome.result, symbol=SYMBOLS[name]), outcome.steps)


def lacking(name: str, needed: str) -> Outcome:
    return Outcome(Result("unsolved", SYMBOLS[name], reason=f"it needs {needed}, which is unsolved"), ())


def add_observables(findings: Findings, network: Solved, work: Work, table: dict[str, Observable]) -> None:
    """The observables of the table, and then the limit of beta if that has a closed form."""
    for name, outcome in observe(network, work, table):
        findings.add(name, outcome)
    beta = findings.results["beta"]
    if beta.status == "proved":
        outcome = _beta_limit(beta, replace(work, symbol=SYMBOLS["beta_limit"]))
        findings.add("beta_limit", named("beta_limit", outcome))


def _beta_limit(beta: Result, work: Work) -> Outcome:
    assert beta.problem is not None
    facts = beta.problem.facts.given(*(test for test in beta.conditions if not test.has(k)))
    late = beta.expression.args[-1].expr if beta.expression.is_Piecewise else beta.expression
    problem = Quantity(Limit(late, k, S.Infinity) if late.has(k) else late, facts=facts)
    outcome = work.settled(problem, [Candidate(problem.expression.doit() if late.has(k) else late)])
    definition = Limit(SYMBOLS["beta"], k, S.Infinity)
    return work.explained("The limit of beta", "This is what hubs see.", definition, outcome)
