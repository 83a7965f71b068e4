"""The closed forms of a list of events with linear kernels, as far as there are any."""

from collections.abc import Collection
from dataclasses import replace

from sympy import Expr, S

from symlink.engine.outcomes import Outcome
from symlink.forms.terms import tidy
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.quantities import explicit
from symlink.kernel.regions.region import Region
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
from symlink.networks.observables.uncorrelated import Uncorrelated, product_form
from symlink.networks.theory.recurrences import lemma_of
from symlink.records.candidates import Candidate
from symlink.report.result import Result


def add_formulas(findings: Findings, model: Model, work: Work, wanted: Collection[str]) -> None:
    """What is not found is left for the numbers to fill."""
    nodes = balances(model)[0]
    problem = recurrences(model)[0] if nodes.down == 0 else degree_system(model)
    degrees = _add(findings, "degree_distribution", work.sharing(0.4, DEGREES).settled(problem, values=False))
    if degrees is None or work.wants_only("degree_distribution"):
        return
    if nodes.down == 0:
        network = _with_added_links(findings, model, degrees, work)
    elif nodes.decay == 0:
        network = _uncorrelated(findings, model, degrees.expression, work)
    else:
        return
    names = [name for name in OBSERVABLES if name in wanted and name not in findings.results]
    if network and network.links == 0:
        names = [name for name in names if name in ("recovered_degrees", "knn")]
    for name, outcome in (
        observe(network, work, {name: OBSERVABLES[name] for name in names}) if network else ()
    ):
        _add(findings, name, outcome)


def _add(findings: Findings, name: str, outcome: Outcome) -> Result | None:
    return findings.add(name, outcome) if outcome.result.status in ("proved", "diverges") else None


def _with_added_links(findings: Findings, model: Model, degrees: Result, work: Work) -> Solved | None:
    """A row of l has moments even where l has no formula. To them, c at the other end is a known factor."""
    nodes, links = recurrences(model)
    lemma = lemma_of(degrees)
    found = _add(
        findings, "link_space", work.sharing(0.3, S.Zero).settled(explicit(links, [lemma]), values=False)
    )

    def along_rows(right: Expr) -> Expr:
        known = {DEGREES.func(i - 1): degrees.expression.subs(k, i - 1)}
        return right.xreplace(known)

    links = replace(links, rules=tuple(replace(rule, right=along_rows(rule.right)) for rule in links.rules))
    half = factored(mean_degree(model)[0] / 2)
    lemmas = (lemma, lemma_of(found)) if found else (lemma,)
    formula = found.expression if found else S.Zero
    return Solved(formula, S.NaN, links.domain[0].lts, half, model.facts, given=(nodes, links), lemmas=lemmas)


def _uncorrelated(findings: Findings, model: Model, degrees: Expr, work: Work) -> Solved | None:
    """Where the nodes stay for ever, the links forget how they were made."""
    problem, z = link_equations(model, degrees), mean_degree(model)[0]
    formula = 2 * product_form(degrees, z)
    proposed = [Candidate(tidy(formula, Region.of(problem))), Candidate(formula)]
    result, steps = work.sharing(0.3, S.Zero).settled(problem, proposed, values=False)
    reason = "the balance has only one solution that is summable and not negative"
    if not _add(findings, "link_space", Outcome(replace(result, reason=reason), steps)):
        return None
    return Uncorrelated(2 * product_form(DEGREES, z), S.NaN, S.One, z / 2, model.facts, weights=degrees)
