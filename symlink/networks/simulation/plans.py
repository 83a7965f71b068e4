"""From a model to the process that it describes, and to the theory that belongs beside it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from sympy import Symbol

from symlink.errors import InputError
from symlink.networks.growth import rate
from symlink.networks.models import Model, load_model
from symlink.networks.simulation import predictions
from symlink.networks.simulation.ensemble import LISTED
from symlink.networks.simulation.predictions import Prediction
from symlink.networks.simulation.processes import Attachment, Process, RandomGraph, Redirection, Removal, Walk
from symlink.networks.simulation.tally import WINDOW
from symlink.networks.xnn.closure import NotConverged, steady_state
from symlink.networks.xnn.grid import Grid
from symlink.networks.xnn.steady import SteadyState

WALK_NAMES = ("walk", "saramaki-kaski", "saramäki-kaski", "saramäki–kaski")

_STEADY = "the steady state of the master equations"
_STEEPEST = 1e12

k, a, t, alpha = map(Symbol, ("k", "a", "t", "alpha"))


@dataclass(frozen=True)
class Plan:
    """`story` tells the process. Degrees are counted one by one from `lowest`, and shown from `first`."""

    name: str
    story: str
    process: Process
    predict: Callable[[], Prediction] = field(repr=False)
    lowest: int
    first: int


def plan_for(
    name: Any,
    kernel: Any,
    parameters: Mapping[str, object],
    nodes: int | None,
    graph: Any,
    remove: int | None,
) -> Plan:
    is_walk = isinstance(name, str) and name.lower() in WALK_NAMES
    if is_walk:  # it was put forward as a local way to grow ba, which is therefore its theory
        name, parameters = "ba", {"m": 2, **parameters}
    model = load_model(name, kernel=kernel, parameters=parameters)
    if model.family == "decay":
        return _removal(model, nodes, graph, remove)
    if model.family not in ("growth", "xnn", "er"):
        raise InputError(f"The model {model.name} names no random process, so there is nothing to simulate.")
    if graph is not None or remove is not None:
        raise InputError("--graph and --remove belong to the models rlr and rnr.")
    if nodes is None:
        raise InputError("Say how many nodes each network has, as in --nodes 100000.")
    if model.family == "er" and t in model.free:
        model = load_model(name, parameters={**parameters, "t": nodes})
    if model.free:
        unset = min(map(str, model.free))
        raise InputError(f"A simulation needs a number for every parameter: add --set {unset}=VALUE.")
    if model.family == "er":
        return _random_graph(model, nodes)
    m = int(model.links)
    if nodes < m + 2:
        raise InputError(
            f"Growth starts from a clique of {m + 1} nodes, so --nodes must be larger than that."
        )
    if is_walk:
        return _walk(model, nodes, m)
    return _xnn(model, nodes) if model.family == "xnn" else _linear(model, nodes, m)


def _linear_rates(model: Model) -> tuple[float, float]:
    """f(m), and the slope of f."""
    if not model.weight.is_polynomial(k) or model.weight.diff(k, 2).expand() != 0:
        raise InputError("Only a kernel that is linear in k can be simulated.")
    f = rate(model)
    base, slope = float(f.subs(k, model.links)), float(f.diff(k))
    if not 0 <= slope < _STEEPEST * base:
        raise InputError("To be simulated, the weight must not fall with k, nor be all but zero at degree m.")
    return base, slope


def _linear_prediction(model: Model, source: str, caveat: str = "") -> Callable[[], Prediction]:
    base, slope = _linear_rates(model)
    grid = Grid(order=12, pieces=12, lowest=int(model.links))
    state = SteadyState(grid, base + slope * (grid.degrees - grid.degrees[0]))
    return partial(predictions.of_growth, state, source, caveat)


def _linear(model: Model, nodes: int, m: int) -> Plan:
    base, slope = _linear_rates(model)
    process: Process = Attachment(nodes, m, slope / base)
    story = (
        f"From a clique of {m + 1} nodes, each new node links to {m} older "
        f"{'node' if m == 1 else 'nodes, all different,'} chosen with the weight of the model."
    )
    if model.name == "gnr" and m == 1:
        process = Redirection(nodes, 1, float(model.values[a]))
        story = "Each new node picks a node at random, and links to it with probability a, or else to its ancestor."
    return Plan(model.name, story, process, _linear_prediction(model, _STEADY), m, m)


def _walk(model: Model, nodes: int, m: int) -> Plan:
    story = (
        f"A random walk starts at a random node, and goes on until it has reached {m} other "
        f"{'node' if m == 1 else 'nodes'}. The new node links to each node reached, but not to the start."
    )
    caveat = "A short walk does not arrive at nodes in proportion to their degrees, so it does not grow ba."
    predict = _linear_prediction(model, "the steady state of ba with the same m", caveat)
    return Plan("walk", story, Walk(nodes, m, 0.0), predict, m, m)


def _xnn(model: Model, nodes: int) -> Plan:
    chance = float(model.values[a])
    caveat = "The xnn equations are a closure that ignores three-point correlations, so a gap is expected."

    def predict() -> Prediction:
        try:
            return predictions.of_growth(steady_state(chance), _STEADY, caveat)
        except NotConverged as failure:
            return Prediction(f"none, because {failure}")

    story = "Each new node picks a node at random, and links to it with probability a, or else to a neighbour of it."
    return Plan(model.name, story, Walk(nodes, 1, chance), predict, 1, 1)


def _around(degree: float) -> dict[str, int]:
    """Where to count and to show degrees that centre on this one."""
    return {"lowest": max(0, int(degree) - WINDOW // 2), "first": max(0, int(degree) - LISTED // 2)}


def _random_graph(model: Model, nodes: int) -> Plan:
    mean = float(model.values[alpha] * model.values[t])
    if not 0 < mean <= nodes:
        raise InputError(f"The mean degree alpha t must be positive, and at most the {nodes:,} nodes.")
    story = (
        f"Each new node links to each older one with probability {mean / nodes:.6g}, "
        f"so that the mean degree is about alpha t = {mean:.6g}."
    )
    place = _around(mean)
    predict = partial(predictions.of_random_graph, model, mean, place["first"])
    return Plan(model.name, story, RandomGraph(nodes, mean / nodes), predict, **place)


def _removal(model: Model, nodes: int | None, source: Any, count: int | None) -> Plan:
    from symlink.networks.graphs import load_graph

    if source is None or nodes is not None:
        raise InputError(f"{model.name} takes apart a given graph: use --graph FILE in place of --nodes.")
    graph = load_graph(source)
    near, far = np.ascontiguousarray(graph.links.T, np.int32)
    process = Removal(graph.nodes, (near, far), 0, of_nodes=model.name == "rnr")
    parts, most = ("nodes", process.items - 2) if process.of_nodes else ("links", process.items - 1)
    process = replace(process, count=min(most, process.items // 2) if count is None else count)
    if process.count > most:
        raise InputError(f"At most {most:,} {parts} can be removed from this graph, if a link is to be left.")
    story = (
        f"The graph has {graph.nodes:,} nodes and {len(near):,} links. "
        f"Each run removes {process.count:,} of its {parts}, at random."
    )
    place = _around(float(np.median(graph.degrees)) * (1 - process.count / process.items))
    return Plan(model.name, story, process, partial(predictions.of_removal, process, place["first"]), **place)
