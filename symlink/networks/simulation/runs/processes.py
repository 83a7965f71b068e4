"""The random processes. Each is a small picklable value that builds one simple graph from a random stream."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.random import Generator

from symlink.networks.simulation.runs import loops

STRETCH = 1 << 16  # links handled between two looks at the clock; their arrays stay in the cache

Tick = Callable[[float], None]  # told each share of a task as it is done; raises to stop the run
Links = tuple[np.ndarray, np.ndarray]  # the two ends, as int32


@dataclass(frozen=True)
class Network:
    """Nodes numbered below `labels`, of which `absent` were removed, and their links a stretch at a time."""

    labels: int
    links: int
    stretches: Callable[[], Iterator[Links]]
    absent: int = 0


class Process(Protocol):
    @property
    def memory(self) -> float:
        """The most bytes that one run holds."""

    def build(self, rng: Generator, tick: Tick) -> Network: ...


def _spans(start: int, stop: int, links_each: float, tick: Tick) -> Iterator[tuple[int, int]]:
    step = max(1, int(STRETCH / max(1, links_each)))
    for low in range(start, stop, step):
        high = min(stop, low + step)
        yield low, high
        tick((high - low) / (stop - start))


@dataclass(frozen=True)
class Growth:
    """Nodes arrive one at a time with m links each, after a clique of m + 1."""

    nodes: int
    m: int

    @property
    def links(self) -> int:
        return self.m * (self.m + 1) // 2 + self.m * (self.nodes - self.m - 1)

    @property
    def memory(self) -> float:
        return 4 * (self.links + self.nodes)

    def build(self, rng: Generator, tick: Tick) -> Network:
        targets = np.zeros(self.m * (self.nodes - self.m - 1), np.int32)
        self._grow(rng, targets, _spans(self.m + 1, self.nodes, self.m, tick))
        return Network(self.nodes, self.links, lambda: self._stretches(targets))

    def _grow(self, rng: Generator, targets: np.ndarray, spans: Iterator[tuple[int, int]]) -> None:
        raise NotImplementedError

    def _stretches(self, targets: np.ndarray) -> Iterator[Links]:
        m = self.m
        for node in range(1, m + 1):
            yield np.full(node, node, np.int32), np.arange(node, dtype=np.int32)
        step = max(1, STRETCH // m)
        newer = np.repeat(np.arange(m + 1, m + 1 + step, dtype=np.int32), m)
        for done in range(0, self.nodes - m - 1, step):
            older = targets[m * done : m * (done + step)]
            yield newer[: len(older)] + done, older


@dataclass(frozen=True)
class Attachment(Growth):
    """Each link goes to a node with weight 1 + slope (k - m), and is drawn again if it repeats another."""

    slope: float

    def _grow(self, rng: Generator, targets: np.ndarray, spans: Iterator[tuple[int, int]]) -> None:
        marks = np.zeros(self.nodes if self.m > 1 else 0, np.int32)
        for start, stop in spans:
            if self.m == 1:
                loops.attach_one(rng, targets, self.slope, start, stop)
            else:
                loops.attach(rng, targets, marks, self.m, self.slope, start, stop)


@dataclass(frozen=True)
class Redirection(Growth):
    """The one link goes to a uniform node with probability a, or else to that node's ancestor."""

    a: float

    def _grow(self, rng: Generator, targets: np.ndarray, spans: Iterator[tuple[int, int]]) -> None:
        for start, stop in spans:
            loops.redirect(rng, targets, self.a, start, stop)


@dataclass(frozen=True)
class Walk(Growth):
    """Links go to the nodes that a random walk reaches; with probability a, the first goes to its start."""

    a: float

    @property
    def memory(self) -> float:
        return 36 * self.links + 16 * self.nodes

    def _grow(self, rng: Generator, targets: np.ndarray, spans: Iterator[tuple[int, int]]) -> None:
        marks, degrees = np.zeros(self.nodes, np.int32), np.zeros(self.nodes, np.int32)
        pool = np.empty(8 * self.links, np.int32)  # all the blocks of a list are under four times its length
        lists = (np.zeros(self.nodes, np.int64), degrees, pool, np.zeros(1, np.int64), self.m)
        loops.list_clique(lists, self.m + 1)
        for start, stop in spans:
            loops.walk(rng, targets, marks, lists, self.a, start, stop)


@dataclass(frozen=True)
class RandomGraph:
    """Each new node links to each older one with the same probability."""

    nodes: int
    probability: float

    @property
    def memory(self) -> float:
        return 4 * self.nodes * (1 + self.probability * self.nodes)

    def build(self, rng: Generator, tick: Tick) -> Network:
        marks = np.zeros(self.nodes, np.int32)
        stretches = []
        for start, stop in _spans(1, self.nodes, self.probability * self.nodes, tick):
            newer = np.arange(start, stop, dtype=np.int32)
            counts = rng.binomial(newer, self.probability)
            stretches.append((np.repeat(newer, counts), loops.choose_older(rng, counts, marks, start)))
        return Network(self.nodes, sum(len(older) for _, older in stretches), lambda: iter(stretches))


@dataclass(frozen=True, eq=False)
class Removal:
    """`count` uniform links are removed from a graph; or with `of_nodes`, that many nodes and their links."""

    nodes: int
    ends: Links
    count: int
    of_nodes: bool

    @property
    def items(self) -> int:
        return self.nodes if self.of_nodes else len(self.ends[0])

    @property
    def memory(self) -> float:
        return 24 * (self.nodes + len(self.ends[0]))

    def build(self, rng: Generator, tick: Tick) -> Network:
        kept = np.ones(self.items, bool)
        kept[rng.choice(self.items, self.count, replace=False, shuffle=False)] = False
        if self.of_nodes:
            kept = kept[self.ends[0]] & kept[self.ends[1]]
        left = (self.ends[0][kept], self.ends[1][kept])
        tick(1.0)
        return Network(self.nodes, len(left[0]), lambda: iter([left]), self.count if self.of_nodes else 0)
