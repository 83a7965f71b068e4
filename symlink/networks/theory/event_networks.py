"""The derivation for any list of events: exact moments, then closed forms, and else numbers."""

from contextlib import suppress
from dataclasses import replace

from sympy import Add

from symlink.deadline import OutOfTime
from symlink.engine.outcomes import Outcome, late
from symlink.errors import InputError
from symlink.kernel.expressions.polynomials import cancelled
from symlink.networks.equations.balances import (
    balances,
    degree_system,
    mean_degree,
    recurrences,
    unknown_means,
)
from symlink.networks.equations.event_steps import (
    events_step,
    link_master_step,
    node_master_step,
    steady_step,
)
from symlink.networks.equations.steady_state import NotSteady
from symlink.networks.models.kernels import value_at
from symlink.networks.models.model import Model
from symlink.networks.names import unsolved
from symlink.networks.observables.definitions import OBSERVABLES
from symlink.networks.observables.known_network import Findings, Work
from symlink.networks.observables.moments import MOMENTS, diverging_knn, exact_moments
from symlink.networks.theory.event_formulas import add_formulas
from symlink.networks.theory.nonlinear_growth import SUPERLINEAR, grows_too_fast

_MAIN = ("degree_distribution", "link_space", "mean_degree")
_ORDER = (*_MAIN, *MOMENTS[1:], *OBSERVABLES)


def derive_events(model: Model, work: Work, *, observables: bool = True) -> Findings:
    findings = Findings(steps=[events_step(model), node_master_step(model), link_master_step(model)])
    try:
        model = require_steady(model, work)
        findings.steps += map(steady_step, balances(model))
        wanted = [name for name in _ORDER if name in (work.wanted or (_ORDER if observables else _MAIN))]
        if unknown_means(model):
            wanted.append("mean_weight")
        else:
            for name, outcome in exact_moments(model, work, wanted):
                findings.add(name, outcome)
            if set(wanted) - findings.results.keys():
                add_formulas(findings, model, work, wanted)
            if "knn" in set(wanted) - findings.results.keys() and (knn := diverging_knn(model, work)):
                findings.add("knn", knn)
        _add_numbers(findings, model, work, wanted)
        if "degree_distribution" in wanted:
            _keep_equations(findings, model)
    except NotSteady as failure:
        findings.results = {name: unsolved(name, str(failure)) for name in _MAIN}
    findings.results.setdefault(
        "degree_distribution", unsolved("degree_distribution", "it was not asked for")
    )
    first = {name: findings.results[name] for name in _ORDER if name in findings.results}
    findings.results = first | findings.results
    return findings


def _keep_equations(findings: Findings, model: Model) -> None:
    """Degrees with no formula keep their equations, from which their tail can still be found."""
    degrees, nodes = findings.results["degree_distribution"], balances(model)[0]
    if degrees.problem is None and degrees.expression is None and not unknown_means(model):
        problem = recurrences(model)[0] if nodes.down == 0 else degree_system(model)
        findings.results["degree_distribution"] = replace(degrees, problem=problem)


def require_steady(model: Model, work: Work) -> Model:
    """The model with the facts that its steady state needs, or NotSteady."""
    model = replace(model, facts=mean_degree(model)[1])
    degrees = balances(model)[0]
    if any(grows_too_fast(kernel, model, work) for kernel in unknown_means(model).values()):
        raise NotSteady(SUPERLINEAR)
    born_higher = Add(*(e.rate * (e.links - degrees.lowest) for e in model.events if e.kind == "add node"))
    if cancelled(value_at(degrees.up, degrees.lowest) + born_higher) == 0:
        raise NotSteady("a node with no links never gains one, so ever fewer nodes hold all the links")
    return model


def add_moments(findings: Findings, model: Model, work: Work) -> None:
    """For growth alone, which has all its other results."""
    wanted = [name for name in MOMENTS if name in (work.wanted or MOMENTS)]
    if not unknown_means(model):
        for name, outcome in exact_moments(model, work, wanted):
            findings.add(name, outcome)
    elif (links := findings.results["link_space"]).status == "unsolved":
        findings.add("mean_degree", Outcome(unsolved("mean_degree", links.reason), ()))
    else:
        with suppress(NotSteady):
            _add_numbers(findings, model, work, wanted)


def _add_numbers(findings: Findings, model: Model, work: Work, wanted: list[str]) -> None:
    """For each result that has no formula."""
    found = findings.results
    missing = [name for name in wanted if name not in found or found[name].status == "unsolved"]
    if not missing:
        return
    if model.free:
        reason = f"no closed form was found; for its numbers, set {', '.join(map(str, model.free))}"
        found |= {name: found.get(name) or unsolved(name, reason) for name in missing}
        return
    from symlink.networks.observables.numerical import numerical_results

    try:
        step, results = work.budget.run(lambda: numerical_results(model, work.digits, missing))
    except (OutOfTime, InputError) as failure:
        reason = late(work.budget) if isinstance(failure, OutOfTime) else str(failure).rstrip(".")
        found |= {name: unsolved(name, reason) for name in missing}
        return
    findings.steps.append(step)
    for name, result in results.items():
        findings.add(name, Outcome(result, ()))
