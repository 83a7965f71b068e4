"""The derivation of any model: each family's master equations, sent down the one road."""

from importlib import import_module

from symlink.deadline import Budget
from symlink.networks.models.kernels import slope_of
from symlink.networks.models.model import Model
from symlink.networks.observables.known_network import Findings, Work
from symlink.report.derivation import Derivation

# Modules by name, so that each model pays for its own imports alone.
_BY_FAMILY = {
    "growth": ("closed_forms", "derive_linear"),
    "nonlinear": ("nonlinear_growth", "derive_nonlinear"),
    "events": ("event_networks", "derive_events"),
    "equations": ("own.derivation", "derive_from_equations"),
    "er": ("random_graph", "derive_random_graph"),
    "nonassortative": ("nonassortative", "derive_nonassortative"),
    "decay": ("decay", "derive_decay"),
}


def derive_model(
    model: Model,
    digits: int = 50,
    budget: Budget | None = None,
    *,
    observables: bool = True,
    wanted: frozenset[str] | None = None,
) -> Derivation:
    """Without `observables`, it may stop once it has the degree distribution and the link-space.

    If results are named as `wanted`, it may leave out any other but the degree distribution.
    """
    if wanted is not None:
        observables = not wanted <= {"degree_distribution", "link_space"}
    budget = budget or Budget(60)
    if model.family == "xnn":
        from symlink.networks.xnn.derivation import derive_xnn

        return derive_xnn(model, digits, budget)
    findings = _findings(model, Work(digits, budget, wanted=wanted), observables)
    settings = ", ".join(f"{symbol} = {value}" for symbol, value in sorted(model.values.items(), key=str))
    title = model.title + (", directed" if model.directed else "") + (f" ({settings})" if settings else "")
    return Derivation(title, tuple(findings.steps), findings.results)


def _findings(model: Model, work: Work, observables: bool) -> Findings:
    is_nonlinear = model.family == "growth" and slope_of(model.weight) is None
    module, function = _BY_FAMILY["nonlinear" if is_nonlinear else model.family]
    derive = getattr(import_module(f"symlink.networks.theory.{module}"), function)
    findings = derive(model, work, observables=observables)
    if model.listed and model.family == "growth":
        from symlink.networks.theory.event_networks import add_moments

        add_moments(findings, model, work)
    return findings
