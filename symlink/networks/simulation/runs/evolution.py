"""The process of any list of events: so many of each, in a random order, from a ring of nodes."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, get_args

import numpy as np
from numpy.random import Generator
from sympy import Expr

from symlink.networks.floating.weights import values_of
from symlink.networks.models.events import Kind
from symlink.networks.simulation.runs import event_loops
from symlink.networks.simulation.runs.event_loops import AHEAD, HIGHEST, LINKS, NODES, Deck, State
from symlink.networks.simulation.runs.processes import STRETCH, Links, Network, Tick

_SLACK = 1024
_EVALUATING = threading.Lock()  # the working precision is shared by all threads


class Batch(NamedTuple):
    """An event that happens so many `times`. Its weight is `flat + slope k`, unless it is a `curve` in k."""

    kind: Kind
    times: int
    links: int = 0
    flat: float = 1.0
    slope: float = 0.0
    curve: Expr | None = None


@dataclass(frozen=True)
class Evolution:
    """From `first_nodes` and `first_links` to `nodes` and about `links`. No degree is below `lowest`."""

    batches: tuple[Batch, ...]
    first_nodes: int
    first_links: int
    nodes: int
    links: int
    lowest: int = 0

    @property
    def events(self) -> int:
        return sum(batch.times for batch in self.batches)

    @property
    def _curves(self) -> list[Expr]:
        return list(dict.fromkeys(batch.curve for batch in self.batches if batch.curve is not None))

    @property
    def _room(self) -> tuple[int, int]:
        """For all the nodes and links that are ever made, or else for twice as many as there are at once."""
        made = sum(batch.times for batch in self.batches if batch.kind == "add node")
        joined = sum(b.times * (b.links or b.kind in ("add link", "rewire")) for b in self.batches)
        nodes = min(self.first_nodes + made, 2 * max(self.first_nodes, self.nodes))
        return nodes + _SLACK, min(
            self.first_links + joined, 2 * max(self.first_links, self.links)
        ) + 2 * _SLACK

    @property
    def memory(self) -> float:
        nodes, links = self._room
        return (21 + 32 * len(self._curves)) * nodes + 16 * links

    def build(self, rng: Generator, tick: Tick) -> Network:
        deck, state = self._deck(), self._start()
        while left := int(deck.left.sum()):
            wanted = min(left, 4 * STRETCH)
            done = event_loops.run_events(rng, state, deck, wanted)
            tick(done / self.events)
            if done < wanted:
                state = self._with_room(state)
        event_loops.compact(state)
        ends = state.links[: state.counters[LINKS]]

        def stretches() -> Iterator[Links]:
            for start in range(0, len(ends), STRETCH):
                yield ends[start : start + STRETCH, 0].copy(), ends[start : start + STRETCH, 1].copy()

        return Network(int(state.counters[NODES]), len(ends), stretches)

    def _deck(self) -> Deck:
        kinds, counts, links, flat, slope, curves = zip(*self.batches, strict=True)
        trees = [-1 if curve is None else self._curves.index(curve) for curve in curves]
        whole = (
            np.array(part, np.int64) for part in (counts, [*map(get_args(Kind).index, kinds)], links, trees)
        )
        targets, fewest = np.zeros(max(*links, 1), np.int64), min(self.first_nodes, self.nodes) // 2
        return Deck(*whole, np.array(flat), np.array(slope), targets, fewest)  # type: ignore[call-arg, arg-type]

    def _start(self) -> State:
        """Each node is linked to the next, then to the next but one, and so on."""
        nodes, links = self._room
        ends, numbers = np.empty((links, 4), np.int32), np.arange(self.first_links)
        ends[: self.first_links, 0] = numbers % self.first_nodes
        ends[: self.first_links, 1] = (numbers + 1 + numbers // self.first_nodes) % self.first_nodes
        highest = max(2 * self.first_links // self.first_nodes + 2, *(batch.links for batch in self.batches))
        counters = np.array([self.first_nodes, self.first_links, 0, 0, highest, 0])
        return self._enlisted(ends, nodes, counters, self._weights(highest))

    def _weights(self, highest: int) -> np.ndarray:
        degrees = np.arange(2.0 * highest + 64).clip(self.lowest)
        with _EVALUATING:
            return np.array([values_of(curve, degrees) for curve in self._curves]).reshape(-1, len(degrees))

    def _enlisted(self, links: np.ndarray, nodes: int, counters: np.ndarray, weights: np.ndarray) -> State:
        trees = np.zeros((len(weights), 2 << nodes.bit_length() if len(weights) else 0))
        tracked = len(weights) > 0 or any(batch.flat < 0 for batch in self.batches)
        state = State(
            links,
            np.empty((nodes, 4), np.int32),
            np.zeros(nodes, np.uint8),
            counters,
            np.zeros((2, AHEAD + 2), np.int64),
            trees,
            weights,
            tracked,
        )
        event_loops.enlist(state)
        return state

    def _with_room(self, state: State) -> State:
        if len(state.weights) and state.counters[HIGHEST] + 1 >= state.weights.shape[1]:
            return state._replace(weights=self._weights(int(state.counters[HIGHEST])))
        event_loops.compact(state)
        nodes, links = (3 * int(state.counters[each]) // 2 + 2 * _SLACK for each in (NODES, LINKS))
        if nodes <= len(state.nodes) and links <= len(state.links):
            event_loops.enlist(state)
            return state
        ends = state.links if links <= len(state.links) else np.resize(state.links, (4 * links // 3, 4))
        return self._enlisted(ends, max(len(state.nodes), 4 * nodes // 3), state.counters, state.weights)
