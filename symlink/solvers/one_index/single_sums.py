"""Second order with no hypergeometric solution: one sum, if a factor leaves linear coefficients."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from symlink.algebra.results import Line, Step
from symlink.solvers.one_index.continuants import continuant
from symlink.solvers.one_index.gauges import regular, with_linear_coefficients
from symlink.solvers.one_index.linear import Linear, Solution
from symlink.solvers.one_index.products import running_product
from symlink.solvers.one_index.series_products import series_coefficient


def single_sums(equation: Linear) -> Iterator[Solution]:
    if equation.order != 2 or equation.forcing != 0 or equation.values is None:
        return
    equation = regular(equation)
    for ratio, reduced in with_linear_coefficients(equation):
        if ratio != 1:
            reduced = replace(reduced, name=equation.fresh("uvw").name)
        solution = continuant(reduced) or series_coefficient(reduced)
        if solution is None:
            continue
        if ratio != 1:
            factor = running_product(ratio, equation)
            lines = (Line(equation.term(), factor * reduced.term()), reduced.line())
            first = Step("Divide out a factor", ("That leaves linear coefficients.",), lines)
            expression = factor * solution.expression
            last = Step(
                "Restore the factor", ("Multiply by ", factor, "."), (Line(equation.term(), expression),)
            )
            solution = Solution(expression, solution.start, (first, *solution.steps, last))
        yield solution
        return
