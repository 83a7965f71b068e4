"""The observables of a floating-point steady state, each with an estimate of its numerical error."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from symlink.networks.floating.rounding import rounded
from symlink.networks.floating.steady import SteadyState
from symlink.networks.names import SYMBOLS, unsolved, variables_of
from symlink.report.result import Result

LISTED = 10

_SAFETY = 3
_ROUNDING = 2e-13  # relative
_CANCELLED = 2e-14  # absolute, where terms near 1 cancel

Observable = Callable[[SteadyState], np.ndarray | float]


def _row_sums(state: SteadyState) -> np.ndarray:
    return (state.lowest + np.arange(LISTED)) * state.corner(LISTED)[0] / state.lowest


def _conditional(state: SteadyState) -> np.ndarray:
    return state.corner(LISTED)[1] / _row_sums(state)[:, None]


def _cumulative(state: SteadyState) -> np.ndarray:
    """By inclusion and exclusion from the total, 2."""
    rows = np.append(0, np.cumsum(_row_sums(state))[:-1])
    corner = np.pad(state.corner(LISTED - 1)[1].cumsum(axis=0).cumsum(axis=1), (1, 0))
    return 2 - rows[:, None] - rows + corner


def row_sum_degrees(state: SteadyState) -> np.ndarray:
    """c(k) as the link-space gives it back."""
    return state.neighbour_means(0)[:LISTED] * state.corner(LISTED)[0]


def total(state: SteadyState) -> float:
    """The sum of the whole link-space."""
    return float(state.node_weights(1) @ state.neighbour_means(0)) / state.lowest


@dataclass(frozen=True)
class Estimator:
    """Evaluates an observable on the fine state, and takes its error from the coarse one.

    `unsettled` is a relative error that both states share. `reason` says what is approximate.
    """

    coarse: SteadyState
    fine: SteadyState
    digits: int
    reason: str
    unsettled: float = 0

    def observables(self) -> dict[str, Result]:
        return {
            "recovered_degrees": self.result("recovered_degrees", row_sum_degrees),
            "normalisation": self.result("normalisation", total),
            "conditional": self.result("conditional", _conditional),
            "cumulative": self.result("cumulative", _cumulative, _CANCELLED),
            "knn": self._moment("knn", 2, lambda state: state.neighbour_means(1)[:LISTED]),
            "beta": self.result("beta", lambda state: state.neighbour_means(-1)[:LISTED]),
            "assortativity": self._moment("assortativity", 3, SteadyState.assortativity),
        }

    def _estimate(self, observable: Observable, least: float = 0) -> tuple[np.ndarray, np.ndarray]:
        coarse, fine = np.asarray(observable(self.coarse)), np.asarray(observable(self.fine))
        # Each rate is a mean over the whole tail, whose weight grows as 1/(1 - slope).
        rounding = _ROUNDING / (1 - self.fine.slope)
        return fine, _SAFETY * abs(fine - coarse) + (rounding + self.unsettled) * abs(fine) + least

    def result(self, name: str, observable: Observable, least: float = 0, remark: str = "") -> Result:
        numbers, bounds = self._estimate(observable, least)
        values, errors = {}, {}
        for cell in np.ndindex(numbers.shape):
            index = tuple(n + self.fine.lowest for n in cell)
            values[index], errors[index] = rounded(float(numbers[cell]), float(bounds[cell]), self.digits)
        reason = f"{self.reason}. {remark}" if remark else self.reason
        if () in values:
            return Result("approximation", SYMBOLS[name], value=values[()], error=errors[()], reason=reason)
        variables = variables_of(name)
        return Result(
            "approximation", SYMBOLS[name], variables=variables, values=values, errors=errors, reason=reason
        )

    def _moment(self, name: str, power: int, observable: Observable) -> Result:
        """An observable that needs the mean of k^power."""
        slope, error = map(float, self._estimate(lambda state: state.slope))
        is_fading = slope < 0.9 * self.coarse.slope < 0.9 / power  # as under a sublinear weight
        if is_fading or power * (slope + 10 * error) < 1:
            return self.result(name, observable, _CANCELLED)
        tail = f"the numerical solution has the tail exponent {1 + 1 / slope:.6g}"
        if power * (slope - 10 * error) > 1:
            reason = f"{tail}, below {power + 1}, so the sum of k^{power} c(k) diverges"
            return Result("diverges", SYMBOLS[name], variables=variables_of(name), reason=reason)
        reason = f"{tail}, too near {power + 1} to tell whether the sums converge"
        return unsolved(name, reason)
