"""The closed forms of a list of events with linear kernels, as far as there are any."""

from collections.abc import Collection
from dataclasses import replace

from sympy import Expr, S

from symlink.deadline import Budget
from symlink.engine.outcomes import Outcome
from symlink.forms.terms import tidy
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.quantities import explicit
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import substitute
from symlink.networks.equations.balances import (
    balances,
    degree_system,
    link_equations,
    mean_degree,
    recurrences,
)
from symlink.networks.models.model import Model
from symlink.networks.names import DEGREES, i, k
from symlink.networks.observables.definitions import OBSERVABLES, observe
from symlink.networks.observables.known_network import Findings, Solved, Work
from symlink.networks.observables.uncorrelated import OF_UNCORRELATED, Uncorrelated, product_form
from symlink.networks.theory.recurrences import lemma_of
from symlink.records.candidates import Candidate
from symlink.report.result import Result

_SECONDS_BESIDE_NUMBERS = 4  # for a search whose failure still leaves the numbers


def add_formulas(findings: Findings, model: Model, work: Work, wanted: Collection[str]) -> None:
    """What is not found is left for the numbers to fill."""
    nodes = balances(model)[0]
    problem = recurrences(model)[0] if nodes.down == 0 else degree_system(model)
    degrees = _add(findings, "degree_distribution", _brief(model, work).settled(problem, values=False))
    if degrees is None or 0 not in (nodes.down, nodes.decay):
        return
    network: Solved | None
    if nodes.down == 0:
        network, table = _with_added_links(findings, model, degrees, _brief(model, work)), OBSERVABLES
    else:
        network, table = (
            _uncorrelated(findings, model, degrees.expression, _brief(model, work)),
            OF_UNCORRELATED,
        )
    if network is not None:
        closing = ("recovered_degrees", "knn") if network.links == 0 else table
        table = {name: table[name] for name in closing if name in wanted and name not in findings.results}
        for name, outcome in observe(network, _brief(model, work), table):
            _add(findings, name, outcome)


def _brief(model: Model, work: Work) -> Work:
    budget = work.budget.part(0.4)
    is_long = (left := budget.left()) is not None and left > _SECONDS_BESIDE_NUMBERS
    return replace(work, budget=Budget(_SECONDS_BESIDE_NUMBERS) if is_long and not model.free else budget)


def _add(findings: Findings, name: str, outcome: Outcome) -> Result | None:
    return findings.add(name, outcome) if outcome.result.status in ("proved", "diverges") else None


def _with_added_links(findings: Findings, model: Model, degrees: Result, work: Work) -> Solved:
    """A row of l has moments even where l has no formula. To them, c at the other end is a known factor."""
    nodes, links = recurrences(model)
    lemma, found = lemma_of(degrees), None
    # Links made between old nodes at rates that vary leave a double sum, which no method closes.
    if not (balances(model)[0].up.has(k) and any(event.kind == "add link" for event in model.events)):
        found = _add(findings, "link_space", work.settled(explicit(links, [lemma]), values=False))
    known = {DEGREES.func(i - 1): substitute(degrees.expression, {k: i - 1})}
    links = replace(
        links, rules=tuple(replace(rule, right=rule.right.xreplace(known)) for rule in links.rules)
    )
    lemmas, formula = ((lemma, lemma_of(found)), found.expression) if found else ((lemma,), S.Zero)
    half, lowest = factored(mean_degree(model)[0] / 2), balances(model)[1].lowest
    return Solved(formula, S.NaN, lowest, half, model.facts, given=(nodes, links), lemmas=lemmas)


def _uncorrelated(findings: Findings, model: Model, degrees: Expr, work: Work) -> Solved | None:
    """Where the nodes stay for ever, the links forget how they were made."""
    problem, z = link_equations(model, degrees), mean_degree(model)[0]
    formula = 2 * product_form(degrees, z)
    proposed = [Candidate(tidy(formula, Region.of(problem))), Candidate(formula)]
    result, steps = work.settled(problem, proposed, values=False)
    reason = "the balance has only one solution that is summable and not negative"
    if not _add(findings, "link_space", Outcome(replace(result, reason=reason), steps)):
        return None
    return Uncorrelated(2 * product_form(DEGREES, z), S.NaN, S.One, z / 2, model.facts, weights=degrees)
