"""Which method solves which linear recurrence."""

from __future__ import annotations

from collections.abc import Iterator

from symlink.algebra.certificates import NoMethod
from symlink.algebra.polynomials import factored
from symlink.solvers.one_index.first_order import first_order
from symlink.solvers.one_index.linear import Linear, Solution


def linear_solutions(equation: Linear) -> Iterator[Solution]:
    """Formulas for the sequence, best first. Raises NoMethod if there is none."""
    if equation.order == 0:
        yield Solution(factored(equation.forcing / equation.coefficients[0]), equation.start)
    elif equation.order == 1:
        yield from first_order(equation)
    else:
        raise NoMethod("the order is above 1")
