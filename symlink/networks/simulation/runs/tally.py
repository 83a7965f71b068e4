"""One run: build a network and count it. The counts are small, so they travel well between machines."""

from dataclasses import dataclass

import numpy as np

from symlink.networks.simulation.runs import loops
from symlink.networks.simulation.runs.processes import STRETCH, Network, Process, Tick

WINDOW = 40  # degrees that are counted one by one in the link-space


def class_floors(lowest: int) -> np.ndarray:
    """The least degree of each class: single degrees in the window from `lowest`, half-octaves outside."""
    octaves = np.rint(2 ** (np.arange(63) / 2)).astype(np.int64)
    return np.union1d(np.append(0, octaves), np.arange(lowest, lowest + WINDOW + 1))


@dataclass(frozen=True)
class Tally:
    """The counts of one network.

    `nodes[n]` nodes have degree `degrees[n]`. `pairs` is the link-space L by class. Over the link ends of
    each class, `neighbours` sums the degree at the other end and `inverses` sums its inverse.
    """

    degrees: np.ndarray
    nodes: np.ndarray
    pairs: np.ndarray
    neighbours: np.ndarray
    inverses: np.ndarray
    assortativity: float | None


def run(process: Process, lowest: int, seed: int, number: int, tick: Tick = lambda share: None) -> Tally:
    """Run `number` of an ensemble. Its random stream depends on nothing but the seed and that number."""
    rng = np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=(number,))))
    network = process.build(rng, lambda share: tick(share / 2))
    return measure(network, class_floors(lowest), lambda share: tick(share / 2))


def measure(network: Network, floors: np.ndarray, tick: Tick) -> Tally:
    degree = np.zeros(network.labels, np.int32)
    for near, far in network.stretches():
        loops.count(degree, near)
        loops.count(degree, far)
        tick(len(near) / max(1, 2 * network.links))
    degrees, nodes = _histogram(degree, network.absent)
    widths = np.diff(np.minimum(floors, degrees[-1] + 1))
    classes = np.repeat(np.arange(len(widths), dtype=np.uint8), widths)
    pairs, sums = np.zeros((len(floors), len(floors)), np.int64), np.zeros((len(floors), 4))
    squares = 0.0
    for near, far in network.stretches():
        ends = loops.gather(degree, near), loops.gather(degree, far)
        squares += loops.count_links(*ends, classes, pairs, sums)
        tick(len(near) / max(1, 2 * network.links))
    neighbours, inverses = (sums[:, :2] + sums[:, 2:]).T
    return Tally(degrees, nodes, pairs + pairs.T, neighbours, inverses, _correlation(degrees, nodes, squares))


def _histogram(degree: np.ndarray, absent: int) -> tuple[np.ndarray, np.ndarray]:
    nodes = np.zeros(int(degree.max()) + 1, np.int64)
    for start in range(0, len(degree), 64 * STRETCH):
        loops.count(nodes, degree[start : start + 64 * STRETCH])
    nodes[0] -= absent
    degrees = np.flatnonzero(nodes)
    return degrees, nodes[degrees]


def _correlation(degrees: np.ndarray, nodes: np.ndarray, squares: float) -> float | None:
    """Pearson's r, from the sum over links of (i - j)^2; None if all link ends have the same degree."""
    counts = list(zip(degrees.tolist(), nodes.tolist(), strict=True))
    ends, first, second = (sum(k**power * n for k, n in counts) for power in (1, 2, 3))
    spread = second * ends - first**2
    return 1 - squares * (ends / spread) if spread else None
