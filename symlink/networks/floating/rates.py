"""The steady state of any growing network, in floating point, from the rates at which its nodes gain links.

With the weight w, the rate is f(k) = m w(k)/mu. The mean weight mu is the one that makes the mean degree 2m.
"""

from contextlib import suppress

import numpy as np
from sympy import Float, Integer, Symbol

from symlink.errors import InputError
from symlink.networks.equations.growth import mean_weight
from symlink.networks.floating.bands import last_switch
from symlink.networks.floating.grid import KEPT, Grid
from symlink.networks.floating.mean_weight import NoRoot, mean_weight_of
from symlink.networks.floating.steady import SteadyState
from symlink.networks.models.kernels import slope
from symlink.networks.models.model import Model
from symlink.networks.names import k
from symlink.networks.xnn.closure import NotConverged, steady_state
from symlink.oracle.failure import Unable

_SMOOTH = 1e-9
_DIGITS = 12


def steady_state_of(model: Model, order: int = 12, pieces: int = 12) -> SteadyState:
    if model.family == "xnn":
        try:
            return steady_state(float(model.values[Symbol("a")]))
        except NotConverged as failure:
            raise InputError(f"There is no theory for this xnn model: {failure}.") from None
    links = int(model.links)
    grid = Grid(order=order, pieces=pieces, lowest=links)
    weights = links * _weights(model, grid.degrees)
    if slope(model) is not None:
        return SteadyState(grid, weights / float(mean_weight(model)))
    probes = links + np.arange(0, 1000, 7)
    if _switches_late(model) or not np.allclose(
        grid.interpolate(np.log(weights), probes), np.log(links * _weights(model, probes)), 0, _SMOOTH
    ):
        raise InputError("This weight is not smooth at high degrees, so its steady state is not tabulated.")
    return SteadyState(grid, weights / _self_consistent_mean(model, weights[-1] / grid.degrees[-1]))


def _switches_late(model: Model) -> bool:
    with suppress(Unable):
        return last_switch(model.weight, int(model.links)) >= model.links + KEPT
    return True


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


def _self_consistent_mean(model: Model, end_slope: float) -> float:
    """`end_slope` is m w(k)/k at a vast degree. A mean below it would make the mean degree infinite."""
    with suppress(NoRoot):
        mean = mean_weight_of(model, _DIGITS)
        if mean.error < _SMOOTH * mean.value and end_slope < mean.value:
            return float(mean.value)
    raise InputError("This model has no steady state that could be found: its weight grows too fast.")
