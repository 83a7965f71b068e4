"""Simple graphs as arrays, built from lists of links that may hold repeats and self-loops."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, count, islice, takewhile
from typing import Any

import numpy as np

from symlink.deadline import paced
from symlink.errors import InputError

MAX_NODES = 200_000_000
_BLOCK = 1 << 17  # names between two checkpoints


@dataclass(frozen=True, eq=False)
class Graph:
    """A simple graph on the nodes 0, 1, ..., `nodes` - 1. Each row of `links` is one link, source first.

    `names` are the nodes' names in the input, `repeats` and `self_loops` count the links that were dropped,
    and `notes` record each choice that was made in reading.
    """

    nodes: int
    links: np.ndarray = field(repr=False)
    directed: bool
    names: np.ndarray = field(repr=False)
    repeats: int
    self_loops: int
    notes: tuple[str, ...] = ()

    @cached_property
    def degrees(self) -> np.ndarray:
        """The number of links at each node, whatever their direction."""
        return sum(np.bincount(ends, minlength=self.nodes) for ends in self.links.T)  # type: ignore[return-value]

    def arcs(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """Sources and targets for each direction in which the links can be followed."""
        first, second = self.links.T
        return [(first, second)] if self.directed else [(first, second), (second, first)]


@dataclass(frozen=True, eq=False)
class Listing:
    """Links as the input lists them, in positions within `names`. `mutual` links have no direction."""

    links: np.ndarray
    names: np.ndarray
    mutual: bool = False
    notes: tuple[str, ...] = ()

    def noting(self, *notes: str) -> Listing:
        return replace(self, notes=(*self.notes, *notes))

    def simplified(self, directed: bool) -> Graph:
        nodes = len(self.names)
        links = _distinct(self.links, nodes, ordered=directed and not self.mutual)
        self_loops = int(np.count_nonzero(self.links[:, 0] == self.links[:, 1]))
        repeats = len(self.links) - self_loops - len(links)
        if not len(links):
            raise InputError("There is no link between two different nodes, so there is no link-space.")
        notes = self.notes
        if directed and self.mutual:
            links = np.concatenate([links, links[:, ::-1]])
            notes += ("The input is undirected, so each of its links was taken in both directions.",)
        return Graph(nodes, links, directed, self.names, repeats, self_loops, notes)


def run_starts(ordered: np.ndarray) -> np.ndarray:
    """A mask of the entries that differ from the one before."""
    starts = np.ones(len(ordered), bool)
    np.not_equal(ordered[1:], ordered[:-1], out=starts[1:])
    return starts


def _distinct(links: np.ndarray, nodes: int, ordered: bool) -> np.ndarray:
    first, second = links.T
    if not ordered:
        first, second = np.minimum(first, second), np.maximum(first, second)
    keys = (first.astype(np.int64) * nodes + second)[first != second]
    keys.sort()
    keys = keys[run_starts(keys)]
    distinct = np.empty((len(keys), 2), np.int32)
    np.divmod(keys, nodes, out=(distinct[:, 0], distinct[:, 1]), casting="unsafe")
    return distinct


def from_numbers(pairs: np.ndarray) -> Listing:
    """The links between nodes named by whole numbers. A number that no link mentions is not a node."""
    if pairs.size and pairs.min() >= 0 and pairs.max() < 4 * pairs.size:
        present = np.zeros(int(pairs.max()) + 1, bool)
        present[pairs] = True
        return Listing((np.cumsum(present, dtype=np.int32) - 1)[pairs], np.flatnonzero(present))
    order = np.argsort(pairs, axis=None)
    ordered = pairs.ravel()[order]
    starts = run_starts(ordered)
    positions = np.empty(pairs.size, np.int32)
    positions[order] = np.cumsum(starts, dtype=np.int32) - 1
    return Listing(positions.reshape(-1, 2), ordered[starts])


class _Positions(dict[Hashable, int]):
    def __missing__(self, name: Hashable) -> int:
        self[name] = position = len(self)
        return position


def from_names(pairs: Iterable[Iterable[Hashable]], names: Iterable[Hashable] = ()) -> Listing:
    """The links between named nodes. `names` come first, and are nodes even if they have no link."""
    positions = _Positions((name, position) for position, name in enumerate(names))
    ends = map(positions.__getitem__, chain.from_iterable(pairs))
    blocks = (np.fromiter(islice(ends, _BLOCK), np.int32) for _ in paced(count()))
    links = np.concatenate([np.empty(0, np.int32), *takewhile(len, blocks)])
    return Listing(links.reshape(-1, 2), np.fromiter(positions, object, len(positions)))


def from_networkx(graph: Any) -> Listing:
    return replace(from_names(graph.edges(), graph), mutual=not graph.is_directed())


def from_mixed(links: Sequence[tuple[Hashable, Hashable, object]], names: Iterable[Hashable]) -> Listing:
    """Links that each say whether they are directed. Beside arcs, an undirected link is two arcs."""
    listing = from_names((link[:2] for link in links), names)
    edges = listing.links[np.array([not link[2] for link in links], bool)]
    if len(edges) in (0, len(links)):
        return replace(listing, mutual=bool(len(edges)))
    both = np.concatenate([listing.links, edges[edges[:, 0] != edges[:, 1], ::-1]])
    return Listing(both, listing.names).noting(
        "The file has arcs and edges, so each edge was taken as two arcs."
    )


def two_kinds(entries: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> Listing:
    """The links at these entries of a matrix in which each row and each column is a node of its own."""
    return Listing(entries.astype(np.int64) + [0, len(rows)], np.concatenate([rows, columns])).noting(
        "The rows and the columns are separate sets of nodes."
    )


def two_sided(listing: Listing) -> Listing:
    """The same links, where sources and targets are nodes of two kinds that are numbered separately."""
    sided = from_numbers(2 * listing.links.astype(np.int64) + [0, 1])
    return Listing(sided.links, listing.names[sided.names // 2], notes=listing.notes).noting(
        "The file is marked as bipartite, so its two columns name separate sets of nodes."
    )
