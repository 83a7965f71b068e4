"""The steady state of any growing network, in floating point, from the rates at which its nodes gain links.

With the weight w, the rate is f(k) = m w(k)/mu. The mean weight mu is the one that makes the mean degree 2m.
"""

from __future__ import annotations

import numpy as np
from sympy import Float, Integer, Symbol

from symlink.errors import InputError
from symlink.networks.growth import mean_weight
from symlink.networks.kernels import slope
from symlink.networks.models import Model
from symlink.networks.names import k
from symlink.networks.xnn.closure import NotConverged, steady_state
from symlink.networks.xnn.grid import Grid
from symlink.networks.xnn.steady import SteadyState

_SMOOTH = 1e-9
_NO_STEADY_STATE = "This model has no steady state: its weight grows so fast that a few hubs take most links."


def steady_state_of(model: Model) -> SteadyState:
    if model.family == "xnn":
        try:
            return steady_state(float(model.values[Symbol("a")]))
        except NotConverged as failure:
            raise InputError(f"There is no theory for this xnn model: {failure}.") from None
    links = int(model.links)
    grid = Grid(order=12, pieces=12, lowest=links)
    weights = links * _weights(model, grid.degrees)
    if slope(model) is not None:
        return SteadyState(grid, weights / float(mean_weight(model)))
    probes = links + np.arange(0, 1000, 7)
    if not np.allclose(
        grid.interpolate(np.log(weights), probes), np.log(links * _weights(model, probes)), 0, _SMOOTH
    ):
        raise InputError("This weight is not smooth at high degrees, so its steady state is not tabulated.")
    return _self_consistent(grid, weights, links)


def _weights(model: Model, degrees: np.ndarray) -> np.ndarray:
    points = (
        Integer(int(degree)) if degree % 1 == 0 and degree < 10**4 else Float(degree, 25)
        for degree in degrees
    )
    try:
        weights = np.array([float(model.weight.subs(k, point)) for point in points])
    except (TypeError, OverflowError):
        weights = np.array([np.nan])
    if not np.all(np.isfinite(weights) & (weights > 0)):
        raise InputError(
            "This weight leaves the range of floating point, so its steady state is not tabulated."
        )
    return weights


def _self_consistent(grid: Grid, weights: np.ndarray, links: int) -> SteadyState:
    from scipy.optimize import brentq

    def state(log_mean: float) -> SteadyState:
        return SteadyState(grid, weights / np.exp(log_mean))

    def excess(log_mean: float) -> float:
        return state(log_mean).node_weights(1).sum() - 2 * links

    # Below the first bound the mean degree is infinite, and below the second every rate is over m.
    low = np.log(max(1.000001 * weights[-1] / grid.degrees[-1], weights.min() / (2 * links)))
    high = np.log(max(weights.max(), np.exp(low))) + 1
    if not excess(low) > 0 > excess(high):
        raise InputError(_NO_STEADY_STATE)
    return state(brentq(excess, low, high, xtol=1e-14))
