"""The results of a list of events that have no formula, from its steady state in floating point."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from math import log10

from symlink.kernel.expressions.polynomials import factored
from symlink.networks.equations.balances import mean_degree
from symlink.networks.floating.estimates import LISTED, Estimator
from symlink.networks.floating.flows import Flows
from symlink.networks.floating.rates import flow_estimator
from symlink.networks.models.model import Model
from symlink.networks.names import MEAN_DEGREE, SYMBOLS
from symlink.networks.observables.moments import among_hubs
from symlink.records.results import Agreement
from symlink.records.steps import Line, Step
from symlink.report.result import Result

_MOST_LISTED = 40
_MOST_DIGITS = 13


def numerical_results(model: Model, digits: int, wanted: Collection[str]) -> tuple[Step, dict[str, Result]]:
    estimator = flow_estimator(model, digits)
    fine = estimator.fine
    assert isinstance(fine, Flows)
    last = min(fine.lowest + _MOST_LISTED, max(fine.lowest + LISTED - 1, int(2 * fine.mean_degree)))
    last = max(last, int(max(event.links for event in model.events)) + LISTED // 2) if last > LISTED else last
    first, low = fine.axis.lowest, fine.lowest
    table: dict[str, Callable[[], Result]] = {
        "degree_distribution": partial(
            estimator.result, "degree_distribution", lambda state: state.degrees(last)[first:], first=first
        ),
        "link_space": partial(
            estimator.result, "link_space", lambda state: state.link_space(last)[low:, low:]
        ),
        "mean_degree": partial(_mean_degree, model, fine),
        "second_moment": partial(estimator.moment, "second_moment", 2, lambda state: state.moment(2)),
        "third_moment": partial(estimator.moment, "third_moment", 3, lambda state: state.moment(3)),
        "tail_exponent": partial(_tail_exponent, estimator),
        **estimator.table(),
        "knn": lambda: among_hubs(model, estimator.table()["knn"]()),
    }
    results = {name: table[name]() for name in wanted if name in table}
    lines = []
    for symbol in fine.means:
        mean = estimator.result("mean_weight", lambda state, s=symbol: state.means[s])  # type: ignore[misc]
        lines.append(Line(symbol, mean.value, relation="≈"))
        if model.family != "growth":
            results[symbol.name.replace("mu", "mean_weight")] = replace(mean, symbol=symbol)
    tail = (
        "Past them, a function of the degree is held as polynomials in its logarithm, so no tail is cut off."
        if fine.axis.tail
        else "The tail has faded by then."
    )
    reason = (
        f"The balances are solved for {fine.axis.kept} degrees one by one. {tail} "
        "The errors come from a second solution, with fewer degrees."
        + " Each mean weight is the one that the degrees then imply."
        * bool(lines)
    )
    return Step("Numerical solution", (reason,), tuple(lines)), results


def _mean_degree(model: Model, state: Flows) -> Result:
    value, sure = factored(mean_degree(model)[0]), int(-log10(max(state.mismatch, 10**-_MOST_DIGITS)))
    reason = (
        "it follows from the counts of nodes and links, if the steady state exists, as it does numerically"
    )
    return Result("checked", MEAN_DEGREE, value, value=value, numeric=Agreement(sure, 1), reason=reason)


def _tail_exponent(estimator: Estimator) -> Result:
    coarse, fine = estimator.coarse.slope, estimator.fine.slope
    if fine > 0 and abs(coarse - fine) < 1e-6 * fine:
        return estimator.result("tail_exponent", lambda state: 1 + 1 / state.slope)
    if fine < coarse / 2 or fine == 0:
        reason = (
            "at high degrees a node's net gain of links falls behind k, so c(k) falls faster than any power"
        )
        return Result("diverges", SYMBOLS["tail_exponent"], reason=reason)
    return Result("unsolved", SYMBOLS["tail_exponent"], reason="the slope of the weight settles too slowly")
