"""A linear recurrence, handed to the methods for its order."""

from collections.abc import Iterator

from symlink.kernel.expressions.arithmetic import (
    over,
)
from symlink.kernel.expressions.polynomials import factored
from symlink.solvers.one_index.equation import Linear, Solution
from symlink.solvers.one_index.linear.first_order import first_order


def linear_solutions(equation: Linear) -> Iterator[Solution]:
    """Formulas for the sequence, best first. Raises NoMethod if there is none."""
    if equation.order == 0:
        yield Solution(factored(over(equation.forcing, equation.coefficients[0])), equation.start)
    elif equation.order == 1:
        yield from first_order(equation)
    else:
        from symlink.solvers.one_index.linear.higher_order import higher_order  # for start-up time

        yield from higher_order(equation, linear_solutions)
