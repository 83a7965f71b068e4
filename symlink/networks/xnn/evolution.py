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
    time = 1.0
    while time < links:
        ends = matrix.sum(axis=1)
        beta = np.divide(matrix @ (1 / k), ends, out=np.zeros(cutoff), where=ends > 0)
        chances = (a + (1 - a) * k * beta) / (time + 1)  # of each node of degree k, to gain the next link
        chances[-1] = 0
        span = max(1.0, 0.5 / chances.max())  # the longest step that keeps every entry positive
        span = min(span, max(1.0, time / 4))
        gains = span * chances * ends / k
        moved = span * chances[:, None] * matrix
        change = -moved
        change[1:] += moved[:-1]
        change[1:, 0] += gains[:-1]
        change[-1, 0] += span - gains.sum()
        matrix += change + change.T
        time += span
    return np.pad(matrix / time, (1, 0))
