"""The observables of a floating-point steady state, each with an estimate of its numerical error."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from symlink.networks.floating.flows import Flows
from symlink.networks.floating.rounding import rounded
from symlink.networks.floating.steady import SteadyState
from symlink.networks.names import SYMBOLS, unsolved, variables_of
from symlink.report.result import Result

LISTED = 10

_SAFETY = 3
_ROUNDING = 2e-13  # relative
_NEGLIGIBLE = 1e-6  # a value that is lost in a smaller error is listed as 0
_CANCELLED = 2e-14  # absolute, where terms near 1 cancel

State = SteadyState | Flows
Observable = Callable[[Any], np.ndarray | float]


def _degrees(state: State) -> np.ndarray:
    return state.degrees(state.lowest + LISTED - 1)[state.lowest :]


def _links(state: State) -> np.ndarray:
    return state.link_space(state.lowest + LISTED - 1)[state.lowest :, state.lowest :]


def _means(power: int, state: State) -> np.ndarray:
    return state.means_by_degree(power, state.lowest + LISTED - 1)[state.lowest :]


def _row_sums(state: State) -> np.ndarray:
    return (state.lowest + np.arange(LISTED)) * _degrees(state) / state.links_per_node


def _conditional(state: State) -> np.ndarray:
    with np.errstate(invalid="ignore", divide="ignore"):
        return _links(state) / _row_sums(state)[:, None]


def _cumulative(state: State) -> np.ndarray:
    """By inclusion and exclusion from the total, 2."""
    rows = np.append(0, np.cumsum(_row_sums(state))[:-1])
    corner = np.pad(_links(state)[:-1, :-1].cumsum(axis=0).cumsum(axis=1), (1, 0))
    return 2 - rows[:, None] - rows + corner


def row_sum_degrees(state: State) -> np.ndarray:
    """c(k) as the link-space gives it back."""
    return _means(0, state) * _degrees(state)


@dataclass(frozen=True)
class Estimator:
    """Evaluates an observable on the fine state, and takes its error from the coarse one.

    `unsettled` is a relative error that both states share. `reason` says what is approximate.
    """

    coarse: State
    fine: State
    digits: int
    reason: str
    unsettled: float = 0

    def table(self) -> dict[str, Callable[[], Result]]:
        return {
            "recovered_degrees": partial(self.moment, "recovered_degrees", 1, row_sum_degrees, 0),
            "normalisation": partial(self.moment, "normalisation", 1, lambda state: state.total(), 0),
            "conditional": partial(self.result, "conditional", _conditional),
            "cumulative": partial(self.result, "cumulative", _cumulative, _CANCELLED + 2 * self.unsettled),
            "knn": partial(self.moment, "knn", 2, partial(_means, 1)),
            "beta": partial(self.moment, "beta", 1, partial(_means, -1), 0),
            "assortativity": partial(self.moment, "assortativity", 3, lambda state: state.assortativity()),
        }

    def observables(self) -> dict[str, Result]:
        return {name: result() for name, result in self.table().items()}

    def _estimate(self, observable: Observable, least: float = 0) -> tuple[np.ndarray, np.ndarray]:
        coarse, fine = np.asarray(observable(self.coarse)), np.asarray(observable(self.fine))
        # Each rate is a mean over the whole tail, whose weight grows as 1/(1 - slope).
        rounding = _ROUNDING / (1 - self.fine.slope)
        return fine, _SAFETY * abs(fine - coarse) + (rounding + self.unsettled) * abs(fine) + least

    def result(
        self, name: str, observable: Observable, least: float = 0, remark: str = "", first: int | None = None
    ) -> Result:
        """An array starts at the degree `first`, or else at the lowest that a link can have."""
        numbers, bounds = self._estimate(observable, least)
        values, errors = {}, {}
        for cell in (cell for cell in np.ndindex(numbers.shape) if np.isfinite(bounds[cell])):
            index = tuple(n + (self.fine.lowest if first is None else first) for n in cell)
            value, error = rounded(float(numbers[cell]), float(bounds[cell]), self.digits)
            if value != 0 or error < _NEGLIGIBLE:
                values[index], errors[index] = value, error
        if not values:
            return unsolved(name, "the numerical solution does not fix a single digit of it")
        reason = f"{self.reason}. {remark}" if remark else self.reason
        if () in values:
            return Result("approximation", SYMBOLS[name], value=values[()], error=errors[()], reason=reason)
        variables = variables_of(name)
        return Result(
            "approximation", SYMBOLS[name], variables=variables, values=values, errors=errors, reason=reason
        )

    def moment(self, name: str, power: int, observable: Observable, least: float = _CANCELLED) -> Result:
        """An observable that needs the mean of k^power."""
        slope, error = map(float, self._estimate(lambda state: state.slope))
        is_fading = slope < 0.9 * self.coarse.slope < 0.9 / power  # as under a sublinear weight
        if power == 1 or is_fading or power * (slope + 10 * error) < 1:
            doubt = self.fine.doubt(power)
            least += doubt if name == "assortativity" else 0  # a difference of numbers near 1
            return replace(self, unsettled=self.unsettled + doubt).result(name, observable, least)
        tail = f"the numerical solution has the tail exponent {1 + 1 / slope:.6g}"
        if power * (slope - 10 * error) > 1:
            reason = (
                f"{tail}, below {power + 1}, so the degrees' {('second', 'third')[power - 2]} moment diverges"
            )
            return Result("diverges", SYMBOLS[name], variables=variables_of(name), reason=reason)
        reason = f"{tail}, too near {power + 1} to tell whether the sums converge"
        return unsolved(name, reason)
