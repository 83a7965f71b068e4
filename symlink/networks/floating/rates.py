"""The steady state of any model that has one, in floating point.

In growth alone with the weight w, the rate is f(k) = m w(k)/mu.
The mean weight mu is the one that makes the mean degree 2m.
"""

from contextlib import suppress

import numpy as np
from sympy import Symbol

from symlink.errors import InputError
from symlink.networks.equations.steady_state import NotSteady
from symlink.networks.floating.bands import turns_of
from symlink.networks.floating.estimates import Estimator, State
from symlink.networks.floating.flows import steady_flows
from symlink.networks.floating.grid import KEPT, Grid
from symlink.networks.floating.mean_weight import NoRoot, mean_weight_of
from symlink.networks.floating.steady import SteadyState
from symlink.networks.floating.weights import values_of
from symlink.networks.models.kernels import slope_of
from symlink.networks.models.model import Model
from symlink.networks.names import k
from symlink.networks.xnn.closure import NotConverged, steady_state

_SMOOTH = 1e-9
_DIGITS = 12
_GRID_ERROR = 1e-12
_REASON = "the equations are solved in floating point, on two grids of degrees"


def steady_state_of(model: Model) -> State:
    if model.family == "xnn":
        try:
            return steady_state(float(model.values[Symbol("a")]))
        except NotConverged as failure:
            raise InputError(f"There is no theory for this xnn model: {failure}.") from None
    try:
        return _smooth_growth(model, 12) if _is_smooth_growth(model) else steady_flows(model)[1]
    except NotSteady as failure:
        raise InputError(f"For this model {failure}.") from None


def estimator_of(model: Model, digits: int) -> Estimator:
    if not _is_smooth_growth(model):
        return flow_estimator(model, digits)
    coarse, fine = _smooth_growth(model, 12), _smooth_growth(model, 14)
    # The total should be 2, and the grids share a part of any error that it shows.
    return Estimator(coarse, fine, digits, _REASON, _GRID_ERROR + 10 * abs(fine.total() - 2))


def flow_estimator(model: Model, digits: int) -> Estimator:
    coarse, fine = steady_flows(model)
    return Estimator(coarse, fine, digits, _REASON, _GRID_ERROR / 10 + fine.doubt(1))


def _is_smooth_growth(model: Model) -> bool:
    """Whether the quick method for growth alone applies."""
    if model.family != "growth" or slope_of(model.weight) is not None:
        return model.family == "growth"
    grid, probes = Grid(12, 12, int(model.links)), int(model.links) + np.arange(0, 1000, 7)
    turns, known = turns_of(model.weight, int(model.links))
    if known < np.inf or max(turns, default=0) >= model.links + KEPT:
        return False
    with np.errstate(divide="ignore", invalid="ignore"):
        fitted, true = (np.log(values_of(model.weight, degrees)) for degrees in (grid.degrees, probes))
        return bool(
            np.isfinite(fitted).all() and np.allclose(grid.interpolate(fitted, probes), true, 0, _SMOOTH)
        )


def _smooth_growth(model: Model, order: int) -> SteadyState:
    links = int(model.links)
    grid = Grid(order, order, links)
    weights = links * values_of(model.weight, grid.degrees)
    if slope_of(model.weight) is not None:
        return SteadyState(grid, weights / float(model.weight.subs(k, 2 * links)))
    return SteadyState(grid, weights / _self_consistent_mean(model, weights[-1] / grid.degrees[-1]))


def _self_consistent_mean(model: Model, end_slope: float) -> float:
    """`end_slope` is m w(k)/k at a vast degree. A mean below it would make the mean degree infinite."""
    with suppress(NoRoot):
        mean = mean_weight_of(model, _DIGITS)
        if mean.error < _SMOOTH * mean.value and end_slope < mean.value:
            return float(mean.value)
    raise InputError("This model has no steady state that could be found: its weight grows too fast.")
