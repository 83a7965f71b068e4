"""How many of each event a simulation runs, and from what start, to end with a given number of nodes."""

from contextlib import suppress
from math import ceil, exp, log

from sympy import S

from symlink.errors import InputError
from symlink.networks.equations.balances import balances, mean_degree, unknown_means
from symlink.networks.equations.event_terms import all_terms
from symlink.networks.equations.steady_state import NotSteady
from symlink.networks.models.events import Event, lowest_degree
from symlink.networks.models.kernels import slope_of, value_at
from symlink.networks.models.model import Model
from symlink.networks.names import MEAN_DEGREE
from symlink.networks.simulation.runs.evolution import Batch, Evolution

_LEAST_START = 24
_FORGOTTEN = 0.1  # of the start, in nodes
_UNSTEADY_DEGREE = 4  # where no mean degree is steady, the network starts from this one
_MOST_LINKS = 10**9  # they are numbered in 32 bits, with room to spare


def evolution_of(model: Model, nodes: int) -> Evolution:
    terms = all_terms(model.events)
    growth, most = float(terms.nodes), int(max(event.links for event in model.events))
    z, relaxation = max(_UNSTEADY_DEGREE, 2.0 * most), None
    with suppress(NotSteady):
        z, relaxation = float(mean_degree(model)[0]), _relaxation(model)
    least = max(ceil(z) + 3, most + 2)
    if nodes <= least:
        raise InputError(
            f"These events start from {least} nodes or more, so --nodes must be larger than that."
        )
    if relaxation is None:  # it is watched for one event a node, or while it halves
        first, span = 2 * nodes if growth < 0 else nodes, 1 / float(sum(event.rate for event in model.events))
        first = least if growth > 0 else first
    else:  # the start fades as exp(-relaxation span), where span is the integral of dt/N
        span = log(nodes / _FORGOTTEN) / relaxation
        first = max(round(nodes * exp(-growth * span)), least, min(_LEAST_START, nodes // 2))
    duration = (nodes - first) / growth if first != nodes else span * nodes
    batches = [_batch(event, round(float(event.rate) * duration)) for event in model.events]
    signs = [{"add node": 1, "remove node": -1}.get(batch.kind, 0) for batch in batches]
    if missing := nodes - first - sum(sign * batch.times for sign, batch in zip(signs, batches, strict=True)):
        place = max(
            range(len(signs)), key=lambda n: (signs[n] * missing > 0, abs(signs[n]), batches[n].times)
        )
        batches[place] = batches[place]._replace(times=batches[place].times + signs[place] * missing)
    first_links = round(z * first / 2)
    made = duration * max(0.0, float(terms.links.subs(MEAN_DEGREE, 0)))
    links = round(first_links + made if relaxation is None else z * nodes / 2)
    if max(links, first_links, first, nodes) > _MOST_LINKS:
        raise InputError(f"A list of events is run on at most {_MOST_LINKS:,} nodes and as many links.")
    return Evolution(tuple(batches), first, first_links, nodes, links, int(lowest_degree(model.events)))


def _relaxation(model: Model) -> float:
    """The rate at which the degrees forget their start: new nodes dilute it, and lost links wash it out."""
    degrees = balances(model)[0]
    loss = float(slope_of(degrees.down) or 0)
    if unknown_means(model):
        return float(degrees.decay) or loss / 4
    return float(degrees.decay) + max(0.0, loss - float(slope_of(degrees.up) or 0)) or loss


def _batch(event: Event, count: int) -> Batch:
    rise = slope_of(event.kernel) if event.chooses else S.Zero
    if rise is None:
        return Batch(event.kind, count, int(event.links), curve=event.kernel)
    flat = value_at(event.kernel.cancel(), 0) if event.chooses else S.One
    scale = abs(flat) + rise
    return Batch(event.kind, count, int(event.links), float(flat / scale), float(rise / scale))
