"""The whole derivation for a growing network with a linear kernel."""

from __future__ import annotations

from symlink.algebra.certificates import Certificate, Lemma
from symlink.algebra.polynomials import factored
from symlink.algebra.results import Result
from symlink.engine.outcomes import Outcome
from symlink.networks import growth
from symlink.networks.hubs import hub_observables
from symlink.networks.models import Model
from symlink.networks.names import k
from symlink.networks.observables import OBSERVABLES, observe
from symlink.networks.solved import Findings, Solved, Work


def derive_linear(model: Model, work: Work, *, observables: bool = True) -> Findings:
    findings = Findings(steps=[growth.kernel_step(model), *growth.node_steps(model)])
    nodes = growth.degree_recurrence(model)
    degrees = findings.add("degree_distribution", work.settled(nodes))
    if degrees.expression is None:
        reason = "it needs the degree distribution, which is unsolved"
        findings.add("link_space", Outcome(Result("unsolved", growth.LINKS, reason=reason), ()))
        return findings
    recurrence = growth.link_recurrence(model, degrees.expression)
    findings.steps += growth.link_steps(model, recurrence)
    links = findings.add("link_space", work.settled(recurrence))
    if links.expression is None or not observables:
        return findings
    later = nodes.rules[-1]
    network = Solved(
        links=links.expression,
        degree_ratio=factored(later.right / (later.pivot * growth.DEGREES.subs(k, k - 1))),
        lowest=model.links,
        links_per_node=model.links,
        facts=model.facts,
        directed=model.directed,
        given=(nodes, growth.link_recurrence(model)),
        lemmas=tuple(Lemma(r.symbol, r.expression, r.certificate or Certificate()) for r in (degrees, links)),
    )
    for name, outcome in observe(network, work, OBSERVABLES | hub_observables(model)):
        findings.add(name, outcome)
    return findings
