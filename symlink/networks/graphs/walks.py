"""Random walks that start from a node chosen uniformly.

At each step a node shares its probability equally among the links that leave it. A walker with no link to
follow stays where it is, so the probabilities always sum to 1.

>>> from symlink.networks.graphs.reading.sources import load_graph
>>> after = arrival(load_graph([("hub", "a"), ("hub", "b")]), 1, exact=True)
>>> [str(probability) for probability in after]
['2/3', '1/6', '1/6']
"""

import numpy as np

from symlink.networks.graphs.graph import Graph
from symlink.networks.graphs.values import ratio, sums_by


def arrival(graph: Graph, steps: int, exact: bool) -> np.ndarray:
    """The probability of being at each node after so many steps."""
    exits = np.bincount(graph.links[:, 0], minlength=graph.nodes) if graph.directed else graph.degrees
    share = ratio(1, np.maximum(exits, 1), exact)
    here = ratio(np.ones(graph.nodes, int), graph.nodes, exact)
    for _ in range(steps):
        leaving = here * share
        here = here * (exits == 0)
        for sources, targets in graph.arcs():
            here += sums_by(targets, leaving[sources], graph.nodes)
    return here
