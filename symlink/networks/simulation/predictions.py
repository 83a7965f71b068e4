"""What the master equations predict for an ensemble, and how far a finite one may stray from it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np

from symlink.errors import InputError
from symlink.networks.floating.estimates import State
from symlink.networks.models.model import Model
from symlink.networks.simulation.runs.ensemble import LISTED, Ensemble, Index
from symlink.networks.theory.arrays import theory

_LARGEST_TABLE = 3000

# The allowance for an ensemble's cell, which has one degree or two, and about this value.
Allowance = Callable[[Ensemble, Index, float], float]


@dataclass(frozen=True)
class Prediction:
    """`values` by result name and degree. `notes` say why a result has none; `caveat`, why a gap may be real.

    `local` means that no single random choice can change a count by much more than the degrees in its cell.
    """

    source: str
    values: Mapping[str, Mapping[Index, float]] = field(default_factory=dict)
    allowance: Allowance = lambda ensemble, cell, value: 0.0
    notes: Mapping[str, str] = field(default_factory=dict)
    caveat: str = ""
    local: bool = True


def _cells(array: np.ndarray, first: int) -> dict[Index, float]:
    degrees = range(first, first + LISTED)
    return {
        cell: float(array[cell]) for cell in product(degrees, repeat=array.ndim) if np.isfinite(array[cell])
    }


def _steady(state: State, first: int, source: str, allowance: Allowance, caveat: str) -> Prediction:
    start = max(first, 1)
    size = start + LISTED
    values: dict[str, dict[Index, float]] = {
        "degree_distribution": _cells(state.degrees(size), first),
        "link_space": _cells(state.link_space(size), start),
        "beta": _cells(state.means_by_degree(-1, size), start),
        "mean_degree": {(): 2 * state.links_per_node},
    }
    if state.has_moment(2):
        values["knn"] = _cells(state.means_by_degree(1, size), start)
    if state.has_moment(3):
        values["assortativity"] = {(): state.assortativity()}
    notes = {name: "diverges" for name in ("knn", "assortativity") if name not in values}
    return Prediction(source, values, allowance, notes, caveat)


def of_growth(state: State, source: str, caveat: str = "") -> Prediction:
    return _steady(state, state.lowest, source, _growth_allowance, caveat)


def of_events(state: State, first: int, source: str, caveat: str) -> Prediction:
    """One removal can change many counts, and all of them move with the mean degree of the run."""
    z = 2 * state.links_per_node

    def allowance(ensemble: Ensemble, cell: Index, value: float) -> float:
        """The start has left a trace, and a link that would repeat another goes elsewhere."""
        spread = sum(abs(degree - z) + 1 for degree in cell)
        return (2 + value * sum(cell)) * (z + 2) / ensemble.nodes + z * ensemble.collision * value * spread

    return replace(_steady(state, first, source, allowance, caveat), local=False)


def _growth_allowance(ensemble: Ensemble, cell: Index, value: float) -> float:
    """The first clique is still there, and a link that would repeat another goes elsewhere.

    The two terms have the orders of these effects. Their factors are empirical: three times the largest
    bias in large ensembles of linear kernels, from 15 nodes up.
    """
    m = ensemble.lowest
    clique = (2 + value * sum(cell)) * (m + 1) / (4 * ensemble.nodes)
    return clique + m * ensemble.collision * value * sum(degree - m + 1 for degree in cell)


def of_random_graph(model: Model, mean: float, first: int) -> Prediction:
    """The tail falls faster than any power, so a table a dozen deviations wide holds every sum."""
    size = int(mean + 12 * mean**0.5) + 4 * LISTED
    if size > _LARGEST_TABLE:
        raise InputError("Its table would be too large at this mean degree.")
    arrays = theory(model, size)
    k, ends = np.arange(size + 1.0), arrays.link_space.sum(axis=1)
    centred = k - k @ ends / 2
    start = max(1, first)
    with np.errstate(invalid="ignore"):
        values: dict[str, dict[Index, float]] = {
            "degree_distribution": _cells(arrays.degrees, first),
            "link_space": _cells(arrays.link_space, start),
            "knn": _cells(arrays.link_space @ k / ends, start),
            "beta": _cells(arrays.link_space @ (1 / np.maximum(k, 1)) / ends, start),
            "assortativity": {(): float(centred @ arrays.link_space @ centred / (centred**2 @ ends))},
        }

    def allowance(ensemble: Ensemble, cell: Index, value: float) -> float:
        """Degrees are binomial, and Poisson only in the limit."""
        return value * sum((degree - mean) ** 2 + degree + 1 for degree in cell) / ensemble.nodes

    return Prediction("the solution of the master equations in time, for a large network", values, allowance)
