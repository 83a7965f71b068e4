"""Which method solves which linear recurrence of order 2 or more, and in what order they are tried."""

from collections.abc import Iterator
from functools import partial

from sympy import RootSum, Sum

from symlink.kernel.expressions.parts import has_kind, symbols_in
from symlink.records.candidates import NoMethod
from symlink.solvers.one_index.equation import Linear, Solution, Solver
from symlink.solvers.one_index.linear.constant_coefficients import constant_coefficients
from symlink.solvers.one_index.linear.generating_function import generating_function
from symlink.solvers.one_index.linear.polynomial_coefficients import polynomial_coefficients
from symlink.solvers.one_index.linear.power_coefficients import rational_in_powers
from symlink.solvers.one_index.linear.single_sums import single_sums
from symlink.solvers.one_index.transforms.interlacing import interlaced, stride_of
from symlink.solvers.one_index.transforms.reduction_of_order import reduced_order
from symlink.solvers.one_index.transforms.scaled_terms import by_scaling_terms


def _methods(equation: Linear, solver: Solver) -> list[Solver]:
    strands = partial(interlaced, solver=solver)
    reduction = partial(reduced_order, solver=solver)
    if equation.is_constant:
        symbolic = any(map(symbols_in, equation.coefficients))
        return (
            [strands, constant_coefficients, reduction]
            if symbolic
            else [constant_coefficients, strands, reduction]
        )
    if equation.is_polynomial:
        return [polynomial_coefficients, strands, reduction, single_sums]
    return [rational_in_powers, strands, partial(by_scaling_terms, solver=solver), reduction]


def higher_order(equation: Linear, solver: Solver) -> Iterator[Solution]:
    """Formulas that keep a sum wait until every method has had its turn. `solver` takes the parts."""
    waiting, solved = [], False
    failure = None
    for method in _methods(equation, solver):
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
