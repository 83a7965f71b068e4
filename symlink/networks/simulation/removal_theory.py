"""The master equations of link and node removal, solved from a given graph.

They are linear, and say that the links (or the neighbours) of a link's two ends go at random without
replacement. So after any number of removals the degrees that are left have hypergeometric distributions.
"""

from itertools import product
from typing import Any

import numpy as np

from symlink.networks.simulation.predictions import Prediction
from symlink.networks.simulation.runs.ensemble import LISTED, Ensemble, Index
from symlink.networks.simulation.runs.processes import Removal

_SOURCE = "the master equation's expectation, starting from this graph"
_TRIANGLES = (
    "The master equation of node removal moves one end of a link at a time, so it misses the third node "
    "of a triangle, whose removal lowers both."
)
_MISSED = 6  # about how many times all the runs together can miss an event, at the level of the test


def of_removal(process: Removal, first: int) -> Prediction:
    degree = np.bincount(np.concatenate(process.ends), minlength=process.nodes)
    reach = int(degree.max()) + 1 if process.of_nodes else 2  # the nodes that one removal can touch

    def allowance(ensemble: Ensemble, cell: Index, value: float) -> float:
        """A few runs may all miss a rare removal that changes many counts, such as that of a hub."""
        effect = reach * (min(cell) + 1 if len(cell) == 2 else 1)
        return _MISSED * effect / (ensemble.runs * ensemble.units(cell))

    values = {
        "degree_distribution": _degrees(process, degree, first),
        "link_space": _link_space(process, degree, max(1, first)),
    }
    return Prediction(_SOURCE, values, allowance, caveat=_TRIANGLES if process.of_nodes else "", local=False)


def _chance(kept: int, among: np.ndarray, left: int, total: Any) -> np.ndarray:
    """That `kept` of `among` given items are still there, when `left` of the `total` are."""
    from scipy.stats import hypergeom

    return np.nan_to_num(np.exp(hypergeom.logpmf(kept, total, among, left))) + (total == 0) * (kept == 0)


def _degrees(process: Removal, degree: np.ndarray, first: int) -> dict[Index, float]:
    degrees, nodes = np.unique(degree, return_counts=True)
    others = process.items - process.of_nodes
    return {
        (k,): float(nodes @ _chance(k, degrees, others - process.count, others) / process.nodes)
        for k in range(first, first + LISTED)
    }


def _link_space(process: Removal, degree: np.ndarray, first: int) -> dict[Index, float]:
    """Empty if the ends of some link have more neighbours than there are nodes: rates are then negative."""
    (i, j), links = np.unique([degree[end] - 1 for end in process.ends], axis=1, return_counts=True)
    others = process.items - (2 if process.of_nodes else 1)  # a link needs its two ends, or itself
    if (i + j).max() > others:
        return {}
    one_way = {}
    for x, y in product(range(first, first + LISTED), repeat=2):
        together = _chance(x + y - 2, i + j, others - process.count, others)
        one_way[x, y] = links @ (together * _chance(x - 1, i, x + y - 2, i + j))
    return {(x, y): float((one_way[x, y] + one_way[y, x]) / links.sum()) for x, y in one_way}
