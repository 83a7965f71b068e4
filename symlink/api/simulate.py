"""Ensembles of simulated networks, beside their theory."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from contextlib import contextmanager
from functools import partial
from numbers import Real
from typing import TYPE_CHECKING, Any

from symlink.api.options import budget_for, in_worker
from symlink.api.unfinished import why_ended
from symlink.deadline import OutOfTime, within
from symlink.errors import InputError
from symlink.records.steps import Step
from symlink.report.derivation import Derivation
from symlink.report.result import Result

if TYPE_CHECKING:
    from symlink.networks.models.catalogue import Source
    from symlink.networks.simulation.plans import Plan
    from symlink.networks.simulation.runs.ensemble import Ensemble
    from symlink.networks.simulation.runs.processes import Tick

MAX_NODES = 2_000_000_000  # nodes are numbered in 32 bits
MAX_RUNS = 1_000_000
MAX_SEED = 2**128
_SECONDS_FOR_THEORY = 1.0  # granted to runs that ended at the last moment


def simulate(
    model: Source | None = None,
    *,
    nodes: int | None = None,
    runs: int = 10,
    seed: int = 0,
    kernel: Any = None,
    parameters: Mapping[str, object] | None = None,
    graph: Any = None,
    remove: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
    timeout: float | None = None,
) -> Derivation:
    """Run a model's process `runs` times, and set the ensemble means beside the theory.

    Growing models and lists of events end with `nodes` nodes.
    rlr and rnr take a `graph`, and `remove` that many links or nodes, half by
    default. The runs use every core, or else `executor`; a seed gives the same numbers either way.
    `details["disagreement"]` says whether theory and simulation differ significantly.
    """
    budget = budget_for(timeout)
    from symlink.networks.simulation import findings, plans
    from symlink.networks.simulation.runs import executors

    runs, seed = _whole("runs", runs, 1, MAX_RUNS), _whole("seed", seed, 0, MAX_SEED)
    nodes = None if nodes is None else _whole("nodes", nodes, 2, MAX_NODES)
    remove = None if remove is None else _whole("remove", remove, 0, MAX_SEED)
    request = {
        "command": "simulate",
        "model": model if isinstance(model, str) else None,
        "kernel": None if kernel is None else str(kernel),
        "parameters": {str(name): str(value) for name, value in (parameters or {}).items()},
        "nodes": nodes,
        "graph": os.fspath(graph) if isinstance(graph, str | os.PathLike) else None,
        "remove": remove,
        "runs": runs,
        "seed": seed,
    }
    title = "Simulation"
    try:
        planning = partial(plans.plan_for, model, kernel, parameters or {}, nodes, graph, remove)
        plan = in_worker(planning, budget, model, graph)
        title, request["model"] = f"Simulation of {plan.name}", plan.name
        with _progress_bar(title, runs, progress) as tick:
            ensemble = executors.run_ensemble(plan.process, plan.lowest, runs, seed, executor, tick, budget)
    except OutOfTime as failure:
        late = Result("unsolved", reason=why_ended(failure, budget))
        return Derivation(title, (), dict.fromkeys(findings.NAMES, late), request, {"disagreement": None})
    report = partial(_report, plan, ensemble, seed, title, request)
    try:
        return in_worker(partial(within, budget.left(at_least=_SECONDS_FOR_THEORY), report), budget)
    except OutOfTime as failure:
        return report(no_theory=why_ended(failure, budget))


def _report(
    plan: Plan, ensemble: Ensemble, seed: int, title: str, request: dict[str, Any], no_theory: str = ""
) -> Derivation:
    from symlink.networks.simulation import findings, verdict
    from symlink.networks.simulation.predictions import Prediction

    prediction, runs = (
        Prediction(f"missing, since {no_theory}") if no_theory else plan.prediction(),
        ensemble.runs,
    )
    comparisons = verdict.compare(ensemble, prediction)
    size = (
        f"Runs: {runs:,}, from seed {seed}. Each ends with {ensemble.nodes:,} nodes and "
        f"{ensemble.links:,.0f} links{'' if ensemble.links.is_integer() else ' on average'}."
    )
    steps = (
        Step("The process", (f"{plan.story} {size}",)),
        *findings.comparison_steps(ensemble, plan.first, prediction, comparisons),
    )
    details = {"nodes": ensemble.nodes, "runs": runs, "seed": seed}
    details |= findings.verdict_details(prediction, comparisons)
    return Derivation(title, steps, findings.results_of(ensemble, plan.listed), request, details)


def _whole(name: str, value: Any, least: int, most: int) -> int:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not is_number or not least <= value <= most or value % 1:
        limit = "" if most == MAX_SEED else f" and at most {most:,}"
        raise InputError(f"--{name} must be a whole number, at least {least}{limit}.")
    return int(value)


@contextmanager
def _progress_bar(title: str, runs: int, wanted: bool) -> Iterator[Tick]:
    if not wanted:
        yield lambda share: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(escape(title), total=runs)
        yield lambda share: bar.advance(task, share)
