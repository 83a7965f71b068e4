"""The expected link counts L(i,j) of a simple undirected graph after one link or one node is removed.

A link in the cell (i,j) moves to (i-1,j) when one of the other i - 1 links at its first end goes, and
likewise for its second end. It is lost by 1 choice of M links, or by 2 choices of N nodes. So

    <L(i,j)> = L(i,j) + (i L(i+1,j) + j L(i,j+1) - (i + j - 2 + lost) L(i,j)) / choices.

This master equation moves one end at a time. That is exact for links, but a node that closes a triangle
takes a link from both ends of the opposite side at once. Enumeration tries every choice.
"""

from dataclasses import dataclass

import numpy as np

from symlink.networks.graphs.graph import Graph
from symlink.networks.graphs.link_space import LinkSpace


@dataclass(frozen=True, eq=False)
class Removal:
    """Sums of L over all `choices`, by enumeration and by the master equation, on `degrees` x `degrees`."""

    degrees: np.ndarray
    choices: int
    enumerated: np.ndarray
    predicted: np.ndarray


def remove_one(graph: Graph, space: LinkSpace, part: str) -> Removal:
    """`part` is 'link' or 'node'."""
    seen = np.flatnonzero(space.nodes)
    degrees = np.union1d(seen, seen - 1)
    degrees = degrees[degrees > 0]
    choices, lost = (len(graph.links), 1) if part == "link" else (graph.nodes, 2)
    i, j = np.meshgrid(degrees, degrees, indexing="ij")
    predicted = (
        (choices - (i + j - 2 + lost)) * space.at(i, j) + i * space.at(i + 1, j) + j * space.at(i, j + 1)
    )
    return Removal(degrees, choices, _enumerate(graph, degrees, choices, part), predicted)


def _enumerate(graph: Graph, degrees: np.ndarray, choices: int, part: str) -> np.ndarray:
    first, second = np.ascontiguousarray(graph.links.T, dtype=np.intp)
    size = len(degrees)
    ranks = np.searchsorted(degrees, np.arange(degrees[-1] + 1))
    total = np.zeros(size * size, np.int64)
    for choice in range(choices):
        gone = np.arange(choices) == choice if part == "link" else (first == choice) | (second == choice)
        left = ranks[graph.degrees - np.bincount(np.append(first[gone], second[gone]), minlength=graph.nodes)]
        np.add.at(total, (left[first] * size + left[second])[~gone], 1)
    one_way = total.reshape(size, size)
    return one_way + one_way.T
