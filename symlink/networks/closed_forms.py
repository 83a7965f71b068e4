"""The derivations that end in closed forms: growth by a linear kernel, and a user's master equations."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from symlink.algebra.problems import Recurrence
from symlink.algebra.results import Step
from symlink.engine.restate import restate
from symlink.networks import growth
from symlink.networks.hubs import hub_observables
from symlink.networks.models import Model
from symlink.networks.observables import OBSERVABLES
from symlink.networks.sequences import solve_in_turn
from symlink.networks.solved import Findings, Work


def derive_linear(model: Model, work: Work, *, observables: bool = True) -> Findings:
    findings = Findings(steps=[growth.kernel_step(model), *growth.node_steps(model)])
    recurrences = (growth.degree_recurrence(model), growth.link_recurrence(model))
    wanted = OBSERVABLES | hub_observables(model) if observables else {}
    return solve_in_turn(model, findings, recurrences, partial(growth.link_steps, model), wanted, work)


def derive_from_equations(model: Model, work: Work, *, observables: bool = True) -> Findings:
    recurrences = tuple(replace(master, facts=model.facts) for master in model.masters)
    findings = Findings()
    if model.written:
        reason = (
            *(
                "In the steady state there are ",
                growth.t * growth.DEGREES,
                " nodes of degree ",
                growth.k,
                " and ",
            ),
            *(
                model.links * growth.t * growth.LINKS,
                " links in each cell. The leading order in the time gives the equations below.",
            ),
        )
        findings.steps.append(Step("The master equations", reason, model.written))
    findings.steps.append(restate(recurrences[0], "Steady state of the degrees"))

    def link_steps(recurrence: Recurrence) -> tuple[Step]:
        return (restate(recurrence, "Steady state of the link-space"),)

    return solve_in_turn(model, findings, recurrences, link_steps, OBSERVABLES if observables else {}, work)
