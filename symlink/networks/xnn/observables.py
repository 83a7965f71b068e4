"""The results of xnn, from a coarse and a fine solution of its closure."""

from symlink.networks.floating.estimates import LISTED, Estimator
from symlink.networks.floating.steady import SteadyState
from symlink.networks.names import SYMBOLS
from symlink.networks.xnn.closure import LEAST_SLOPE, Solution
from symlink.report.result import Result

NAMES = (
    *("degree_distribution", "link_space", "recovered_degrees", "normalisation", "conditional", "cumulative"),
    *("knn", "beta", "assortativity", "tail_exponent", "beta_limit"),
)
CLOSURE = "this is a closure that ignores three-point correlations, and its error is the numerical one only"


def results(coarse: Solution, fine: Solution, digits: int, a: float, remark: str) -> dict[str, Result]:
    """`remark` joins the reason of the two main results."""
    # An iteration that has not quite settled leaves the same error in both solutions.
    estimator = Estimator(coarse.state, fine.state, digits, CLOSURE, 100 * fine.head_change)
    return {
        "degree_distribution": estimator.result(
            "degree_distribution", lambda state: state.corner(LISTED)[0], remark=remark
        ),
        "link_space": estimator.result("link_space", lambda state: state.corner(LISTED)[1], remark=remark),
        **estimator.observables(),
        "tail_exponent": _tail_exponent(estimator, fine, a),
        "beta_limit": _beta_limit(estimator, fine),
    }


def _tail_exponent(estimator: Estimator, fine: Solution, a: float) -> Result:
    state, symbol = fine.state, SYMBOLS["tail_exponent"]
    if state.slope > LEAST_SLOPE:
        unsettled = 100 * fine.change / state.slope
        return estimator.result("tail_exponent", lambda state: 1 + 1 / state.slope, unsettled)
    if a == 1:
        return Result("diverges", symbol, reason="f(k) is constant, so c(k) falls faster than any power")
    reason = (
        f"f(k)/k has fallen below {LEAST_SLOPE} by k = {state.grid.degrees[-1]:.0e}, so the tail is "
        f"steeper than k^-{1 / LEAST_SLOPE:.0f} and may not be a power law"
    )
    return Result("unsolved", symbol, reason=reason)


def _beta_limit(estimator: Estimator, fine: Solution) -> Result:
    def last(state: SteadyState) -> float:
        return abs(state.neighbour_means(-1)[-1])

    # Under a thin tail, beta may still be falling towards 0 at the end of the grid.
    doubt = 100 * fine.change if fine.state.slope > LEAST_SLOPE else 2
    return estimator.result("beta_limit", last, doubt * last(fine.state))
