"""Which method solves which linear recurrence, and in what order they are tried."""

from collections.abc import Iterator
from functools import partial

from sympy import RootSum, Sum

from symlink.kernel.expressions.arithmetic import (
    over,
)
from symlink.kernel.expressions.parts import has_kind, symbols_in
from symlink.kernel.expressions.polynomials import factored
from symlink.records.candidates import NoMethod
from symlink.solvers.one_index.equation import Linear, Solution, Solver
from symlink.solvers.one_index.linear.constant_coefficients import constant_coefficients
from symlink.solvers.one_index.linear.first_order import first_order
from symlink.solvers.one_index.linear.generating_function import generating_function
from symlink.solvers.one_index.linear.polynomial_coefficients import polynomial_coefficients
from symlink.solvers.one_index.linear.power_coefficients import rational_in_powers
from symlink.solvers.one_index.linear.single_sums import single_sums
from symlink.solvers.one_index.transforms.interlacing import interlaced, stride_of
from symlink.solvers.one_index.transforms.reduction_of_order import reduced_order
from symlink.solvers.one_index.transforms.scaled_terms import by_scaling_terms


def linear_solutions(equation: Linear) -> Iterator[Solution]:
    """Formulas for the sequence, best first. Raises NoMethod if there is none."""
    if equation.order == 0:
        yield Solution(factored(over(equation.forcing, equation.coefficients[0])), equation.start)
    elif equation.order == 1:
        yield from first_order(equation)
    else:
        yield from _best_first(equation, _methods(equation))


def _methods(equation: Linear) -> list[Solver]:
    strands = partial(interlaced, solver=linear_solutions)
    reduction = partial(reduced_order, solver=linear_solutions)
    if equation.is_constant:
        symbolic = any(map(symbols_in, equation.coefficients))
        return (
            [strands, constant_coefficients, reduction]
            if symbolic
            else [constant_coefficients, strands, reduction]
        )
    if equation.is_polynomial:
        return [polynomial_coefficients, strands, reduction, single_sums]
    return [rational_in_powers, strands, partial(by_scaling_terms, solver=linear_solutions), reduction]


def _best_first(equation: Linear, methods: list[Solver]) -> Iterator[Solution]:
    """Formulas that keep a sum wait until every method has had its turn."""
    waiting, solved = [], False
    failure = None
    for method in methods:
        try:
            for solution in method(equation):
                solved = True
                if has_kind(solution.expression, Sum) or (
                    has_kind(solution.expression, RootSum) and stride_of(equation) > 1
                ):
                    waiting.append(solution)
                else:
                    yield solution
        except NoMethod as error:
            failure = failure or error
    yield from sorted(waiting, key=lambda solution: len(solution.expression.atoms(Sum)))
    if not solved:
        raise NoMethod(str(failure or _obstacle(equation)), generating_function(equation))


def _obstacle(equation: Linear) -> str:
    if not equation.is_polynomial:
        return f"the recurrence has order {equation.order}, and its coefficients are not rational functions"
    return "no combination of hypergeometric terms, or of sums of them, was found to solve the recurrence"
