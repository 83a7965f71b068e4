"""From a model to the process that it describes, and to the theory that belongs beside it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from symlink.errors import InputError
from symlink.networks.equations.event_steps import described
from symlink.networks.models.catalogue import load_model
from symlink.networks.models.kernels import slope_of
from symlink.networks.models.model import Model, a, alpha
from symlink.networks.names import k, t
from symlink.networks.simulation import predictions, removal_theory
from symlink.networks.simulation.predictions import Prediction
from symlink.networks.simulation.runs.ensemble import LISTED
from symlink.networks.simulation.runs.processes import (
    Attachment,
    Process,
    RandomGraph,
    Redirection,
    Removal,
    Walk,
)
from symlink.networks.simulation.runs.tally import WINDOW
from symlink.networks.theory.arrays import steady_state

WALK_NAMES = ("walk", "saramaki-kaski", "saramäki-kaski", "saramäki–kaski")

_STEADY = "the steady state of the master equations"
_PICKED = "Each new node picks a node at random, and links to it with probability a, or else to "
_STEEPEST = 1e12


@dataclass(frozen=True)
class Plan:
    """`story` tells the process. Degrees are counted one by one from `lowest`, and shown from `first`."""

    name: str
    story: str
    process: Process
    predict: Callable[[], Prediction] = field(repr=False)
    lowest: int
    first: int
    listed: bool = False

    def prediction(self) -> Prediction:
        """An ensemble is still worth having where there is no theory."""
        try:
            return self.predict()
        except InputError as error:
            return Prediction(f"missing. {error}".rstrip("."))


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
    if model.directed:
        raise InputError("Simulated networks are counted as undirected, and this model is directed.")
    if model.family == "decay":
        return _removal(model, nodes, graph, remove)
    if model.family not in ("growth", "events", "xnn", "er"):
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
    if model.family == "events" or (model.family == "growth" and slope_of(model.weight) is None):
        return _events(model, nodes)
    m = int(model.links)
    if nodes < m + 2:
        raise InputError(
            f"Growth starts from a clique of {m + 1} nodes, so --nodes must be larger than that."
        )
    if is_walk:
        return _walk(model, nodes, m)
    if model.family == "xnn":
        return _xnn(model, nodes)
    return _linear(model, nodes, m, redirects=str(name).strip().lower() == "gnr")


def _prediction(model: Model, source: str = _STEADY, caveat: str = "") -> Callable[[], Prediction]:
    return partial(_in_steady_state, predictions.of_growth, model, source, caveat)


def _in_steady_state(predict: Callable[..., Prediction], model: Model, *more: object) -> Prediction:
    return predict(steady_state(model), *more)


def _linear(model: Model, nodes: int, m: int, redirects: bool) -> Plan:
    relative = float(slope_of(model.weight) / model.weight.subs(k, m))
    if not relative < _STEEPEST:
        raise InputError("The weight at degree m is too near zero to be simulated.")
    process: Process = Attachment(nodes, m, relative)
    story = (
        f"From a clique of {m + 1} nodes, each new node links to {m} older "
        f"{'node' if m == 1 else 'nodes, all different,'} chosen with the weight of the model."
    )
    if redirects:
        process = Redirection(nodes, 1, float(model.values[a]))
        story = _PICKED + "its ancestor."
    return Plan(model.name, story, process, _prediction(model), m, m, model.listed)


def _events(model: Model, nodes: int) -> Plan:
    from symlink.networks.simulation.schedule import evolution_of

    process = evolution_of(model, nodes)
    deeds = "".join(str(word) for event in model.events for word in described(event, len(model.events) == 1))
    story = (
        f"{deeds}From a ring of {process.first_nodes:,} nodes and {process.first_links:,} links, "
        f"{process.events:,} events happen in a random order. A loop or a repeated link is drawn again."
    )
    place = {name: max(process.lowest, low) for name, low in _around(2 * process.links / nodes).items()}
    if any(batch.slope or batch.curve is not None for batch in process.batches):  # the mean may be far out
        born = min((batch.links for batch in process.batches if batch.kind == "add node"), default=0)
        place = {name: max(process.lowest, low) for name, low in _around(born).items()}
    caveat = (
        "The equations assume that there are no short cycles. A small or dense network has many, and so do "
        "the hubs of a heavy tail."
    )
    predict = partial(_in_steady_state, predictions.of_events, model, place["first"], _STEADY, caveat)
    return Plan(model.name, story, process, predict, listed=model.listed, **place)


def _walk(model: Model, nodes: int, m: int) -> Plan:
    story = (
        f"A random walk starts at a random node, and goes on until it has reached {m} other "
        f"{'node' if m == 1 else 'nodes'}. The new node links to each node reached, but not to the start."
    )
    caveat = "A short walk does not arrive at nodes in proportion to their degrees, so it does not grow ba."
    predict = _prediction(model, "the steady state of ba with the same m", caveat)
    return Plan("walk", story, Walk(nodes, m, 0.0), predict, m, m)


def _xnn(model: Model, nodes: int) -> Plan:
    story = _PICKED + "one of its neighbours."
    caveat = "The xnn equations are a closure that ignores three-point correlations, so a gap is expected."
    process = Walk(nodes, 1, float(model.values[a]))
    return Plan(model.name, story, process, _prediction(model, caveat=caveat), 1, 1)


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
    return Plan(model.name, story, RandomGraph(nodes, mean / nodes), predict, listed=False, **place)


def _removal(model: Model, nodes: int | None, source: Any, count: int | None) -> Plan:
    from symlink.networks.graphs.reading.sources import load_graph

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
    return Plan(
        model.name,
        story,
        process,
        partial(removal_theory.of_removal, process, place["first"]),
        listed=False,
        **place,
    )
