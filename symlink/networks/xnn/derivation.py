"""The derivation of xnn: its equations, and for a given a their two numerical solutions."""

import numpy as np
from sympy import Float, Sum, oo

from symlink.deadline import Budget, OutOfTime
from symlink.networks.floating.estimates import LISTED, row_sum_degrees
from symlink.networks.floating.steady import SteadyState
from symlink.networks.models.model import Model, a
from symlink.networks.names import SYMBOLS, i, j, k, unsolved
from symlink.networks.xnn import observables
from symlink.networks.xnn.closure import NotConverged, solve_closure
from symlink.networks.xnn.equations import c, equation_steps, f, l
from symlink.networks.xnn.evolution import evolve
from symlink.records.steps import Line, Step, Table
from symlink.report.derivation import Derivation
from symlink.report.result import Result

_CUTOFFS = (100, 200)
_LINKS = 1e13
_AGREED = 1e-9
_SHOWN = 5


def derive_xnn(model: Model, digits: int, budget: Budget) -> Derivation:
    """Results are given to the digits that double precision supports, and to `digits` at most."""
    chance = model.values.get(a, a)
    title = model.title + (f" (a = {chance})" if chance.is_number else "")
    steps = equation_steps(model)
    if not chance.is_number:
        results = _unsolved("the equations are solved numerically, so a must be set, as in --set a=1/2")
    else:
        try:
            solving, results = budget.run(lambda: _solve(float(chance), digits))
            steps += solving
        except NotConverged as failure:
            results = _unsolved(str(failure))
        except OutOfTime:
            results = _unsolved("time ran out before the iteration converged")
    return Derivation(title, tuple(steps), results)


def _unsolved(reason: str) -> dict[str, Result]:
    return {name: unsolved(name, reason) for name in observables.NAMES}


def _solve(chance: float, digits: int) -> tuple[list[Step], dict[str, Result]]:
    coarse, fine = solve_closure(chance)
    in_time, remark = _time_step(chance, fine.state)
    steps = [_steady_step(coarse.state, fine.state), in_time, _sums_step(fine.state)]
    return steps, observables.results(coarse, fine, digits, chance, remark)


def _degree_table(header: tuple[str, ...], *columns: np.ndarray) -> Table:
    rows = tuple((c(n + 1), *(Float(column[n], 12) for column in columns)) for n in range(_SHOWN))
    return Table(("", *header), rows)


def _steady_step(coarse: SteadyState, fine: SteadyState) -> Step:
    states = (coarse, fine)
    reason = (
        *("Given ", f(k), " the equations are linear, and their solution gives a new ", f(k)),
        ". This is repeated until nothing changes. Functions of large degrees are held as polynomials in the "
        "logarithm, and a power law past the cut-off is summed exactly. The errors come from a second "
        "solution, with a lower cut-off and order.",
    )
    header = tuple(f"cut-off {state.grid.degrees[-1]:.0e}" for state in states)
    table = _degree_table(header, *(state.corner(_SHOWN)[0] for state in states))
    return Step("Self-consistent solution", reason, table=table)


def _time_step(chance: float, state: SteadyState) -> tuple[Step, str]:
    """The second solution, and a sentence on how far it confirms the first."""
    matrices = [evolve(chance, cutoff, _LINKS) for cutoff in _CUTOFFS]
    degrees = [matrix[1:].sum(axis=1) / np.arange(1, len(matrix)) for matrix in matrices]
    gap = max(
        abs(matrices[-1][: LISTED + 1, : LISTED + 1] - state.link_space(LISTED)).max(),
        abs(degrees[-1][:LISTED] - state.corner(LISTED)[0]).max(),
    )
    remark = (
        f"The iteration in time agrees to {max(gap, 1e-14):.0e}."
        if gap < _AGREED
        else f"The iteration in time does not converge fully for so heavy a tail: "
        f"it confirms these values only to {gap:.0e}."
    )
    reason = (
        f"The master equations are iterated as a matrix, from two linked nodes to {_LINKS:.0e} links. "
        "Later steps add many nodes at once, and the last row and column hold all degrees from the cut-off "
        f"up. {remark}"
    )
    table = _degree_table(tuple(f"cut-off {cutoff}" for cutoff in _CUTOFFS), *degrees)
    return Step("Iteration in time", (reason,), table=table), remark


def _sums_step(state: SteadyState) -> Step:
    gap = abs(row_sum_degrees(state) - state.corner(LISTED)[0]).max()
    cumulative = SYMBOLS["cumulative"].func
    inverse = cumulative(i, j) - cumulative(i + 1, j) - cumulative(i, j + 1) + cumulative(i + 1, j + 1)
    return Step(
        "Row sums and normalisation",
        (
            f"The row sums give back the first {LISTED} degrees to {max(gap, 1e-15):.0e}, and the "
            "total should be 2. Neither was imposed. Differences of the cumulative form give back the "
            "link-space.",
        ),
        (
            Line(c(k), Sum(l(k, j), (j, 1, oo)) / k),
            Line(Sum(l(i, j), (j, 1, oo), (i, 1, oo)), Float(state.total(), 12), relation="≈"),
            Line(l(i, j), inverse),
        ),
    )
