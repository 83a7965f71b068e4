"""Constant coefficients: a sum over the roots of the characteristic polynomial.

A root z of multiplicity m gives the solutions z^n, n z^n, ..., n^(m-1) z^n. Forcing that has no particular
solution in closed form is summed against the response to a single impulse.
"""

from collections.abc import Iterator
from dataclasses import replace

from sympy import Expr, Function, Piecewise, S, Sum, factor_list

from symlink.kernel.expressions.arithmetic import (
    over,
    raised,
    times,
)
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.polynomials import factored, factors_of, indeterminates
from symlink.records.steps import Line, Step
from symlink.solvers.one_index.equation import Linear, Solution, by_power
from symlink.solvers.one_index.parts.forcing import particular_solution
from symlink.solvers.one_index.parts.modes import Mode, fitted
from symlink.solvers.one_index.parts.roots import polynomial_in, root_symbol, written
from symlink.solvers.one_index.parts.superposition import superposed


def characteristic_modes(equation: Linear) -> tuple[list[Mode], Step]:
    root = root_symbol(equation)
    polynomial = polynomial_in(root, equation.coefficients[::-1])
    has_surds = any(
        not symbols_in(part) and part.is_algebraic for part in indeterminates(equation.coefficients)
    )
    constant, factors = factor_list(polynomial, extension=True) if has_surds else factors_of(polynomial)
    modes = []
    for factor, count in factors:
        if root in symbols_in(factor):
            *lower, leading = by_power(factor, root)
            minimal = tuple(factored(over(coefficient, leading)) for coefficient in lower)
            padding = (S.Zero,) * (len(minimal) - 1)
            modes += [
                Mode(S.One, minimal, (raised(equation.index, power), *padding)) for power in range(count)
            ]
    reason: tuple[str | Expr, ...] = (
        "The coefficients are constant, so ",
        raised(root, equation.index),
        f" solves the {'recurrence' if equation.forcing == 0 else 'unforced recurrence'} whenever ",
        root,
        " is a root of the characteristic polynomial.",
    )
    if any(count > 1 for factor, count in factors if root in symbols_in(factor)):
        reason += (" Each repeat of a root allows one more factor of ", equation.index, ".")
    product = times(constant, *[raised(factor, count) for factor, count in factors])
    return modes, Step("Find the characteristic roots", reason, (Line(product, S.Zero),))


def constant_coefficients(equation: Linear) -> Iterator[Solution]:
    modes, roots = characteristic_modes(equation)
    particular = particular_solution(equation)
    rest = particular.remainder(equation)
    steps, forced, start = (roots, *particular.steps(equation)), particular.expression, rest.start
    if rest.forcing != 0:
        response, step = _convolution(modes, rest)
        start += rest.order - 1  # from here on, the limits of the sum are in order
        if rest.values is None:
            response, start = Piecewise((response, rest.index >= start), (0, True)), rest.start
        steps, forced = (*steps, step), forced + response
    for solution in superposed(forced, modes, rest):
        yield replace(solution, start=start).after(*steps)


def _convolution(modes: list[Mode], equation: Linear) -> tuple[Expr, Step]:
    """The solution whose first terms are all 0."""
    n, j, order = equation.index, equation.fresh("jil"), equation.order
    kicked = replace(equation, start=S(1 - order))
    impulse = (*(S.Zero,) * (order - 1), 1 / equation.coefficients[0])
    response = written(fitted(modes, kicked, impulse) or (), kicked, real=True)
    term = equation.at(response, n - j) * equation.at(equation.forcing, j)
    name = Function(equation.fresh("Ggw").name)
    reason = ("A unit of forcing at ", j, " adds ", name(n - j), " to the term at ", n, ". Add these up.")
    step = Step("Sum the response to the forcing", reason, (Line(name(n), response),))
    return Sum(term, (j, equation.start + order, n)), step
