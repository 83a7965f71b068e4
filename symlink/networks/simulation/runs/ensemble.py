"""Ensemble means with their standard errors.

Every observable is a ratio of two counts, such as links of one kind to all links. Its estimate is the ratio
of the totals over runs, and its standard error comes from the scatter between runs, by the delta method.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from symlink.networks.simulation.runs.tally import WINDOW, Tally, class_floors

Index = tuple[int, ...]
LISTED = 10  # degrees per index for which a zero is reported too


@dataclass(frozen=True)
class Estimate:
    """A mean and its standard error, which one run alone cannot give."""

    mean: float
    error: float | None


class _Ratio:
    """The running sums for y/x, cell by cell."""

    def __init__(self) -> None:
        self._sums: Any = 0.0

    def add(self, y: Any, x: Any) -> None:
        y, x = np.broadcast_arrays(np.asarray(y, float), np.asarray(x, float))
        self._sums = self._sums + np.array([y, x, y * y, x * y, x * x, x > 0])

    def estimates(self, labels: list[int]) -> dict[Index, Estimate]:
        """The cells where x was ever positive, indexed by their labels."""
        found = {}
        for cell in np.argwhere(self._sums[1] > 0).tolist():
            found[tuple(labels[n] for n in cell)] = _estimate(*self._sums[(slice(None), *cell)].tolist())
        return found


def _estimate(y: float, x: float, yy: float, xy: float, xx: float, runs: float) -> Estimate:
    mean = y / x
    scatter = yy - 2 * mean * xy + mean * mean * xx
    if scatter < 1e-15 * yy:  # rounding, in a quantity that never varied
        scatter = 0
    return Estimate(mean, (scatter * runs / (runs - 1)) ** 0.5 / x if runs > 1 else None)


class Ensemble:
    """Totals over runs. They must be added in order, so that rounding too is the same for a seed."""

    def __init__(self, lowest: int) -> None:
        self.lowest = lowest
        self.runs = 0
        self.nodes = 0  # in each run
        self._all_links = 0
        self._floors = class_floors(lowest)
        start = int(np.searchsorted(self._floors, lowest))
        self._window = slice(start, start + WINDOW)
        self._degrees: dict[int, list[int]] = defaultdict([0, 0].copy)  # the sum, and that of squares
        self._ratios: dict[str, _Ratio] = defaultdict(_Ratio)

    def add(self, tally: Tally) -> None:
        links = int(tally.pairs.sum()) // 2
        self.runs, self.nodes, self._all_links = (
            self.runs + 1,
            int(tally.nodes.sum()),
            self._all_links + links,
        )
        for degree, nodes in zip(tally.degrees.tolist(), tally.nodes.tolist(), strict=True):
            self._degrees[degree][0] += nodes
            self._degrees[degree][1] += nodes * nodes
        window, ratios = self._window, self._ratios
        pairs, ends = tally.pairs[window, window], tally.pairs[window].sum(axis=1)
        ratios["link_space"].add(pairs, links)
        ratios["conditional"].add(pairs, ends[:, None])
        ratios["cumulative"].add(tally.pairs[::-1, ::-1].cumsum(axis=0).cumsum(axis=1)[::-1, ::-1], links)
        ratios["knn"].add(tally.neighbours[window], ends)
        ratios["beta"].add(tally.inverses[window], ends)
        ratios["mean_degree"].add(2 * links, self.nodes)
        ratios["assortativity"].add(tally.assortativity or 0, tally.assortativity is not None)

    @property
    def links(self) -> float:
        """The mean number in a run."""
        return self._all_links / self.runs

    @property
    def collision(self) -> float:
        """The chance that two link ends, drawn from one run, meet at a node."""
        squares = sum(degree**2 * nodes for degree, (nodes, _) in self._degrees.items())
        return squares / (self.runs * (2 * self.links) ** 2) if squares else 0.0

    def units(self, cell: Index) -> float:
        """What a cell's count is divided by: the nodes for one degree, and the links for two."""
        return self.nodes if len(cell) == 1 else self.links

    def estimate(self, name: str, cell: Index) -> Estimate:
        """A cell of the degree distribution or the link-space, which is zero if it was never seen."""
        return self.observables[name].get(cell, Estimate(0.0, 0.0 if self.runs > 1 else None))

    @cached_property
    def observables(self) -> dict[str, dict[Index, Estimate]]:
        """Estimates by result name and degree, once all runs are in. Only the first zeros are listed."""
        found = {"degree_distribution": self._degree_distribution()}
        first = max(1, self.lowest)
        for name, ratio in self._ratios.items():
            labels = self._floors if name == "cumulative" else self._floors[self._window]
            found[name] = {
                index: estimate
                for index, estimate in ratio.estimates(labels.tolist()).items()
                if min(index, default=first) >= first
                and (estimate.mean or max(index, default=0) < first + LISTED)
            }
        return found

    def _degree_distribution(self) -> dict[Index, Estimate]:
        n, runs = self.nodes, self.runs
        found: dict[Index, Estimate] = {}
        for degree in sorted({*self._degrees, *range(self.lowest, self.lowest + LISTED)}):
            total, squares = self._degrees.get(degree, (0, 0))
            found[(degree,)] = _estimate(total, n * runs, squares, total * n, n * n * runs, runs)
        return found
