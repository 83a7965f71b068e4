"""The observables of an xnn steady state, each with an estimate of its numerical error."""

from collections.abc import Callable
from math import floor, log10

import numpy as np
from sympy import Expr, Float, Integer

from symlink.algebra.results import Result
from symlink.networks.names import SYMBOLS, variables_of
from symlink.networks.xnn.closure import LEAST_SLOPE, Solution
from symlink.networks.xnn.steady import SteadyState

LISTED = 10
NAMES = (
    *("degree_distribution", "link_space", "recovered_degrees", "normalisation", "conditional", "cumulative"),
    *("knn", "beta", "assortativity", "tail_exponent", "beta_limit"),
)
CLOSURE = "this is a closure that ignores three-point correlations, and its error is the numerical one only"

_SAFETY = 3
_ROUNDING = 2e-13  # relative
_CANCELLED = 2e-14  # absolute, where terms near 1 cancel

Observable = Callable[[SteadyState], np.ndarray | float]


def _conditional(state: SteadyState) -> np.ndarray:
    degrees, links = state.corner(LISTED)
    return links / (np.arange(1, LISTED + 1) * degrees)[:, None]


def _cumulative(state: SteadyState) -> np.ndarray:
    """By inclusion and exclusion: the total is 2, and row k sums to k c(k)."""
    rows = np.cumsum(np.arange(LISTED) * state.degrees(LISTED - 1))
    return 2 - rows[:, None] - rows + state.link_space(LISTED - 1).cumsum(axis=0).cumsum(axis=1)


def row_sum_degrees(state: SteadyState) -> np.ndarray:
    """c(k) as the link-space gives it back."""
    return state.neighbour_means(0)[:LISTED] * state.corner(LISTED)[0]


def total(state: SteadyState) -> float:
    """The sum of the whole link-space."""
    return float(state.node_weights(1) @ state.neighbour_means(0))


class Estimator:
    """Evaluates an observable on the fine solution, and takes its error from the coarse one."""

    def __init__(self, coarse: Solution, fine: Solution, digits: int) -> None:
        self._coarse, self._fine, self._digits = coarse, fine, digits

    def results(self, a: float, remark: str) -> dict[str, Result]:
        """`remark` joins the reason of the two main results."""
        return {
            "degree_distribution": self._result(
                "degree_distribution", lambda state: state.corner(LISTED)[0], remark=remark
            ),
            "link_space": self._result("link_space", lambda state: state.corner(LISTED)[1], remark=remark),
            "recovered_degrees": self._result("recovered_degrees", row_sum_degrees),
            "normalisation": self._result("normalisation", total),
            "conditional": self._result("conditional", _conditional),
            "cumulative": self._result("cumulative", _cumulative, _CANCELLED),
            "knn": self._moment("knn", 2, lambda state: state.neighbour_means(1)[:LISTED]),
            "beta": self._result("beta", lambda state: state.neighbour_means(-1)[:LISTED]),
            "assortativity": self._moment("assortativity", 3, SteadyState.assortativity),
            "tail_exponent": self._tail_exponent(a),
            "beta_limit": self._beta_limit(),
        }

    def _estimate(self, observable: Observable, least: float = 0) -> tuple[np.ndarray, np.ndarray]:
        coarse, fine = (np.asarray(observable(solution.state)) for solution in (self._coarse, self._fine))
        # An iteration that has not quite settled leaves the same error in both solutions.
        unsettled = 100 * self._fine.head_change
        # Each rate is a mean over the whole tail, whose weight grows as 1/(1 - slope).
        rounding = _ROUNDING / (1 - self._fine.state.slope)
        return fine, _SAFETY * abs(fine - coarse) + (rounding + unsettled) * abs(fine) + least

    def _result(self, name: str, observable: Observable, least: float = 0, remark: str = "") -> Result:
        numbers, bounds = self._estimate(observable, least)
        values, errors = {}, {}
        for cell in np.ndindex(numbers.shape):
            index = tuple(n + 1 for n in cell)
            values[index], errors[index] = _rounded(float(numbers[cell]), float(bounds[cell]), self._digits)
        reason = f"{CLOSURE}. {remark}" if remark else CLOSURE
        if () in values:
            return Result("approximation", SYMBOLS[name], value=values[()], error=errors[()], reason=reason)
        variables = variables_of(name)
        return Result(
            "approximation", SYMBOLS[name], variables=variables, values=values, errors=errors, reason=reason
        )

    def _moment(self, name: str, power: int, observable: Observable) -> Result:
        """An observable that needs the mean of k^power."""
        slope, error = map(float, self._estimate(lambda state: state.slope))
        if power * (slope + 10 * error) < 1:
            return self._result(name, observable, _CANCELLED)
        tail = f"in this closure the tail exponent is {1 + 1 / slope:.6g}"
        if power * (slope - 10 * error) > 1:
            reason = f"{tail}, below {power + 1}, so the sum of k^{power} c(k) diverges"
            return Result("diverges", SYMBOLS[name], variables=variables_of(name), reason=reason)
        reason = f"{tail}, too near {power + 1} to tell whether the sums converge"
        return Result("unsolved", SYMBOLS[name], variables=variables_of(name), reason=reason)

    def _tail_exponent(self, a: float) -> Result:
        state, symbol = self._fine.state, SYMBOLS["tail_exponent"]
        if state.slope > LEAST_SLOPE:
            unsettled = 100 * self._fine.change / state.slope
            return self._result("tail_exponent", lambda state: 1 + 1 / state.slope, unsettled)
        if a == 1:
            return Result("diverges", symbol, reason="f(k) is constant, so c(k) falls faster than any power")
        reason = (
            f"f(k)/k has fallen below {LEAST_SLOPE} by k = {state.grid.degrees[-1]:.0e}, so the tail is "
            f"steeper than k^-{1 / LEAST_SLOPE:.0f} and may not be a power law"
        )
        return Result("unsolved", symbol, reason=reason)

    def _beta_limit(self) -> Result:
        def last(state: SteadyState) -> float:
            return abs(state.neighbour_means(-1)[-1])

        # Under a thin tail, beta may still be falling towards 0 at the end of the grid.
        doubt = 100 * self._fine.change if self._fine.state.slope > LEAST_SLOPE else 2
        return self._result("beta_limit", last, doubt * last(self._fine.state))


def _rounded(value: float, error: float, digits: int) -> tuple[Expr, Expr]:
    """The value up to the first digit in doubt, and an error that covers that rounding too."""
    if abs(value) <= error:
        return Integer(0), Float(1.1 * (abs(value) + error), 2) if error else Integer(0)
    leading = floor(log10(abs(value)))
    kept = max(1, min(digits, leading - floor(log10(error)) + 1))
    return Float(f"{value:.{kept - 1}e}", kept), Float(1.1 * (error + 10.0 ** (leading - kept + 1)), 2)
