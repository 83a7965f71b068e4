"""The derivation of growth by a linear kernel, which ends in closed forms."""

from symlink.kernel.problems import Recurrence
from symlink.networks.equations.balances import recurrences
from symlink.networks.equations.event_steps import (
    events_step,
    link_master_step,
    node_master_step,
    steady_step,
)
from symlink.networks.models.model import Model
from symlink.networks.observables.definitions import OBSERVABLES
from symlink.networks.observables.hubs import hub_observables
from symlink.networks.observables.known_network import Findings, Work
from symlink.networks.theory.recurrences import solve_in_turn
from symlink.records.steps import Step


def derive_linear(model: Model, work: Work, *, observables: bool = True) -> Findings:
    both = recurrences(model)
    findings = Findings(steps=[events_step(model), node_master_step(model), steady_step(both[0])])
    wanted = OBSERVABLES | hub_observables(model) if observables else {}

    def link_steps(recurrence: Recurrence) -> tuple[Step, Step]:
        return link_master_step(model), steady_step(recurrence)

    return solve_in_turn(model, findings, both, link_steps, wanted, work)
