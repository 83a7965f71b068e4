"""The link-space of a graph, and the observables that follow from it.

L(i,j) counts the links from a node of degree i to a node of degree j, and an undirected link counts in both
directions. Only occupied cells are stored, so a hub of degree 10^6 costs no more than any other node.

>>> from symlink.networks.graphs.reading.sources import load_graph
>>> space = LinkSpace.of(load_graph([(0, 1), (1, 2), (2, 3)]))
>>> space.counts.tolist(), space.assortativity()
([2, 2, 2], -1/2)
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from sympy import Expr, Integer, sqrt

from symlink.networks.graphs.graph import Graph, run_starts
from symlink.networks.graphs.values import ratio, sums_by

_STRIDE = 1 << 31  # above any degree, so that one integer holds a cell


def cell_keys(i: np.ndarray, j: np.ndarray) -> np.ndarray:
    """One integer for each cell, ordered by i and then by j."""
    return i.astype(np.int64) * _STRIDE + j


def cells_of(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return np.divmod(keys, _STRIDE)


@dataclass(frozen=True, eq=False)
class LinkSpace:
    """`counts` holds L at the cells (`i`, `j`), in order. `nodes[k]` is the number of nodes of degree k."""

    i: np.ndarray
    j: np.ndarray
    counts: np.ndarray
    nodes: np.ndarray

    @classmethod
    def of(cls, graph: Graph) -> LinkSpace:
        degrees = graph.degrees.astype(np.int32)
        keys = cell_keys(*(degrees[ends] for ends in graph.links.T))
        keys.sort()
        starts = np.flatnonzero(run_starts(keys))
        keys, counts = keys[starts], np.diff(starts, append=len(keys))
        if not graph.directed:
            keys, labels = np.unique(np.append(keys, cell_keys(*cells_of(keys)[::-1])), return_inverse=True)
            counts = sums_by(labels, np.tile(counts, 2), len(keys))
        return cls(*cells_of(keys), counts, np.bincount(degrees))

    @cached_property
    def row_sums(self) -> np.ndarray:
        return sums_by(self.i, self.counts, len(self.nodes))

    @cached_property
    def column_sums(self) -> np.ndarray:
        return sums_by(self.j, self.counts, len(self.nodes))

    def at(self, i: np.ndarray, j: np.ndarray) -> np.ndarray:
        """L at any cells."""
        held, wanted = cell_keys(self.i, self.j), cell_keys(i, j)
        positions = np.minimum(np.searchsorted(held, wanted), len(held) - 1)
        return np.where(held[positions] == wanted, self.counts[positions], 0)

    def cumulative(self, i: np.ndarray, j: np.ndarray) -> np.ndarray:
        """The sum of L(x,y) over x >= i and y >= j, at cells that are ordered by i."""
        columns = np.flatnonzero(self.column_sums)
        below = np.zeros(len(columns) + 1, np.int64)
        found = np.zeros(len(i), np.int64)
        added, filled = len(self.i), len(i)
        for start in np.flatnonzero(run_starts(i))[::-1]:
            rows = slice(np.searchsorted(self.i, i[start]), added)
            np.add.at(below, np.searchsorted(columns, self.j[rows]), self.counts[rows])
            found[start:filled] = np.cumsum(below[::-1])[::-1][np.searchsorted(columns, j[start:filled])]
            added, filled = rows.start, start
        return found

    def neighbour_means(self, power: int, exact: bool) -> tuple[np.ndarray, np.ndarray]:
        """The mean of j^power over each occupied row, for a power of 1 or -1; and those rows."""
        rows = np.flatnonzero(self.row_sums)
        terms = ratio(self.counts * self.j ** max(power, 0), self.j ** max(-power, 0), exact)
        totals = sums_by(self.i, terms, len(self.nodes))[rows]
        return totals / ratio(self.row_sums[rows], 1, exact), rows

    def assortativity(self) -> Expr | None:
        """The exact correlation of i and j over links; None if one of them never varies."""
        total = int(self.counts.sum())
        row_moment = sums_by(self.i, self.counts * self.j, len(self.nodes))
        first, second = _moment(self.row_sums, 1), _moment(self.column_sums, 1)
        variances = (total * _moment(self.row_sums, 2) - first**2) * (
            total * _moment(self.column_sums, 2) - second**2
        )
        return (
            (total * _moment(row_moment, 1) - first * second) / sqrt(Integer(variances))
            if variances
            else None
        )


def _moment(weights: np.ndarray, power: int) -> int:
    """In Python's integers, as the cube of a hub's degree can overflow 64 bits."""
    return sum(int(degree) ** power * int(weights[degree]) for degree in np.flatnonzero(weights))
