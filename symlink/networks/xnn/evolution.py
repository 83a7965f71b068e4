"""The xnn link-space matrix iterated in time, from two linked nodes.

Each step adds one node, as long as the network is small. After that a step adds a fixed share of the network,
which keeps the steady state and reaches times that single steps never could. The last row and column hold
every degree from the cut-off up, so that no link falls off the matrix.
"""

import numpy as np


def evolve(a: float, cutoff: int, links: float) -> np.ndarray:
    """l(i,j), indexed by degree from 0 to `cutoff`, once the network has at least that many links."""
    k = np.arange(1.0, cutoff + 1)
    matrix = np.zeros((cutoff, cutoff))
    matrix[0, 0] = 2
    inverse = 1 / k
    time, hubs = 1.0, 0.0  # the links, and the nodes of the last row
    while time < links:
        ends = matrix.sum(axis=1)
        if ends[-1] > 0:
            inverse[-1] = hubs / ends[-1]
        beta = np.divide(matrix @ inverse, ends, out=np.zeros(cutoff), where=ends > 0)
        chances = (a + (1 - a) * k * beta) / (time + 1)  # of each node of degree k, to gain the next link
        to_hubs = (a * hubs + (1 - a) * beta[-1] * ends[-1]) / (time + 1)
        chances[-1] = 0
        span = max(1.0, 0.5 / chances.max())  # the longest step that keeps every entry positive
        span = min(span, max(1.0, time / 4))
        gains = span * chances * ends / k
        moved = span * chances[:, None] * matrix
        change = -moved
        change[1:] += moved[:-1]
        change[1:, 0] += gains[:-1]
        change[-1, 0] += span * to_hubs
        matrix += change + change.T
        time, hubs = time + span, hubs + gains[-2]
    return np.pad(matrix / time, (1, 0))
