"""The derivation of any model: each family's master equations, sent down the one road."""

from __future__ import annotations

from symlink.deadline import Budget
from symlink.networks.closed_forms import derive_from_equations, derive_linear
from symlink.networks.decay import derive_decay
from symlink.networks.kernels import slope
from symlink.networks.models import Model
from symlink.networks.nonassortative import derive_nonassortative
from symlink.networks.random_graph import derive_random_graph
from symlink.networks.solved import Findings, Work
from symlink.report.derivation import Derivation

_BY_FAMILY = {"er": derive_random_graph, "nonassortative": derive_nonassortative, "decay": derive_decay}


def derive_model(
    model: Model, digits: int = 50, budget: Budget | None = None, *, observables: bool = True
) -> Derivation:
    """Without `observables`, it may stop once it has the degree distribution and the link-space."""
    budget = budget or Budget(60)
    if model.family == "xnn":
        from symlink.networks.xnn import derive_xnn

        return derive_xnn(model, digits, budget)
    findings = _findings(model, Work(digits, budget), observables)
    settings = ", ".join(f"{symbol} = {value}" for symbol, value in sorted(model.values.items(), key=str))
    title = model.title + (", directed" if model.directed else "") + (f" ({settings})" if settings else "")
    return Derivation(title, tuple(findings.steps), findings.results)


def _findings(model: Model, work: Work, observables: bool) -> Findings:
    if model.family == "growth" and slope(model) is not None:
        return derive_linear(model, work, observables=observables)
    if model.family in _BY_FAMILY:
        return _BY_FAMILY[model.family](model, work, observables=observables)
    if model.family == "growth":
        from symlink.networks.nonlinear_growth import derive_nonlinear

        return derive_nonlinear(model, work, observables=observables)
    if model.family == "equations":
        return derive_from_equations(model, work, observables=observables)
    raise NotImplementedError(model.family)
