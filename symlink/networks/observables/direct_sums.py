"""Networks whose observables come from summing the closed link-space itself."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from sympy import Eq, Expr, Limit, Piecewise, S, Sum, count_ops

from symlink.engine.outcomes import Outcome
from symlink.forms.collected import shortest_form
from symlink.kernel.problems import Quantity
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import substitute
from symlink.kernel.rules.gauss_test import eventual_form
from symlink.networks.names import SYMBOLS, k
from symlink.networks.observables.definitions import Observable, observe
from symlink.networks.observables.known_network import Findings, Solved, Work, named
from symlink.records.candidates import Candidate
from symlink.report.result import Result
from symlink.solvers.attempts import candidates
from symlink.solvers.sums.piecewise import in_cases

_LARGE_DEGREE = S(10**6)


def readable(expression: Expr, region: Region) -> Expr:
    """One choice of cases at most, and the shortest of a few equal forms in each."""
    if expression.has(Piecewise):
        return _by_cases(expression, region)
    return shortest_form(expression, region)


def _by_cases(expression: Expr, region: Region) -> Expr:
    """The first few degrees one by one and then the rest, where that covers the cases."""
    lowest = region.bounds(k)[0]
    late = None if lowest is None else eventual_form(expression, k, lowest, region)
    if lowest is None or late is None:
        return in_cases(expression, region)
    count, rest = late
    firsts = [(substitute(expression, {k: lowest + step}), Eq(k, lowest + step)) for step in range(count)]
    return Piecewise(
        *((readable(value, region.given(test)), test) for value, test in firsts),
        (readable(rest, region.given(k >= lowest + count)), True),
    )


def at_large_degrees(expression: Expr) -> Expr | None:
    """The case that holds from some degree on; None if there is none."""
    late = eventual_form(expression, k, _LARGE_DEGREE, Region())
    return None if late is None else late[1]


def rewritten(problem: Quantity) -> Iterator[Candidate]:
    """The solvers' candidates, each first in a shorter form, which the same certificate should prove."""
    for candidate in candidates(problem):
        region = Region.of(problem).given(*candidate.conditions)
        closed = {lemma.subject: lemma.expression for lemma in candidate.certificate.lemmas}
        forms = [readable(candidate.expression, region)]
        if not (in_place := problem.expression.xreplace(closed)).has(Sum):
            forms.append(in_place)
        yield replace(candidate, expression=min(forms, key=count_ops))
        yield candidate


@dataclass(frozen=True)
class Explicit(Solved):
    def proposals(self, problem: Quantity) -> Iterator[Candidate]:
        return rewritten(problem)


def add_observables(findings: Findings, network: Solved, work: Work, table: dict[str, Observable]) -> None:
    """The observables of the table, and then the limit of beta if that has a closed form."""
    wants_limit = work.wanted is None or "beta_limit" in work.wanted
    if work.wanted is not None and wants_limit:
        work = replace(work, wanted=work.wanted | {"beta"})
    for name, outcome in observe(network, work, table):
        findings.add(name, outcome)
    if not wants_limit:
        return
    beta = findings.results["beta"]
    has_hubs = Region((k,), beta.conditions).bounds(k)[1] is None
    if has_hubs and beta.status == "proved" and (late := at_large_degrees(beta.expression)) is not None:
        outcome = _beta_limit(beta, late, replace(work, symbol=SYMBOLS["beta_limit"]))
        findings.add("beta_limit", named("beta_limit", outcome))


def _beta_limit(beta: Result, late: Expr, work: Work) -> Outcome:
    assert beta.problem is not None
    facts = beta.problem.facts.given(*(test for test in beta.conditions if not test.has(k)))
    problem = Quantity(Limit(late, k, S.Infinity) if late.has(k) else late, facts=facts)
    outcome = work.settled(problem, [Candidate(problem.expression.doit() if late.has(k) else late)])
    definition = Limit(SYMBOLS["beta"], k, S.Infinity)
    return work.explained("The limit of beta", "This is what hubs see.", definition, outcome)
