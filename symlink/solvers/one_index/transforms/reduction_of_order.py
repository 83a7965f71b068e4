"""Reduction of order by one solution whose ratio is known.

If a solution y has the ratio r(n) = y(n)/y(n-1), then b(n) = a(n) - r(n) a(n-1) obeys a recurrence of one
order less. Once b is known, that definition is a first-order recurrence for a.
"""

from collections.abc import Iterator
from dataclasses import replace

from sympy import Expr, S

from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.records.candidates import NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.one_index.algorithms.petkovsek import hypergeometric_modes
from symlink.solvers.one_index.equation import Linear, Solution, Solver, normalised
from symlink.solvers.one_index.linear.first_order import first_order
from symlink.solvers.one_index.linear.power_coefficients import ratios_in_powers
from symlink.solvers.one_index.transforms.gauges import regular


def reduced_order(equation: Linear, solver: Solver) -> Iterator[Solution]:
    equation = regular(equation)
    for ratio in _hypergeometric_ratios(equation) if equation.is_polynomial else ratios_in_powers(equation):
        try:
            yield from _through(ratio, equation.past(ratio), solver)
        except NoMethod:
            continue


def _hypergeometric_ratios(equation: Linear) -> Iterator[Expr]:
    for mode in hypergeometric_modes(equation):
        if mode.degree == 1:
            (weight,), (root,) = mode.weight, mode.minimal
            yield factored(-root * mode.ratio * weight / equation.at(weight, equation.index - 1))


def _through(ratio: Expr, equation: Linear, solver: Solver) -> Iterator[Solution]:
    lower = _lower(ratio, equation)
    difference = next(solver(lower), None)
    if difference is None:
        return
    equation = equation.moved_to(difference.start - 1)
    coefficients, forcing = normalised([S.One, -ratio], difference.expression)
    values = equation.values and equation.values[:1]
    reason = (
        "Without forcing, one solution has the ratio ",
        ratio,
        " between successive terms. What is left on subtracting that multiple obeys a shorter recurrence.",
    )
    definition = Line(lower.term(), equation.term() - ratio * equation.term(-1))
    step = Step("Reduce the order", reason, (definition, lower.line()))
    for solution in first_order(replace(equation, coefficients=coefficients, forcing=forcing, values=values)):
        yield solution.after(step, *difference.steps)


def _lower(ratio: Expr, equation: Linear) -> Linear:
    n, start = equation.index, equation.start
    quotients = [equation.coefficients[0]]
    for back, p in enumerate(equation.coefficients[1:-1]):
        quotients.append(cancelled(p + quotients[-1] * equation.at(ratio, n - back)))
    coefficients, forcing = normalised(quotients, equation.forcing)
    known = equation.values
    values = known and tuple(
        factored(known[step] - equation.at(ratio, start + step) * known[step - 1])
        for step in range(1, len(known))
    )
    name = equation.fresh("bcdefguvw"[max(0, equation.order - 2) :] or "b").name
    return Linear(name, n, coefficients, forcing, start + 1, values, equation.region)
