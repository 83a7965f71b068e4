"""Second order with no hypergeometric solution: a special function, or one sum."""

from collections.abc import Iterator
from dataclasses import replace

from symlink.forms.rewriting.cost import cost
from symlink.solvers.one_index.equation import Linear, Solution
from symlink.solvers.one_index.linear.bessel import bessel_function
from symlink.solvers.one_index.linear.continuants import continuant
from symlink.solvers.one_index.linear.jacobi import jacobi_polynomials
from symlink.solvers.one_index.linear.series_products import series_coefficient
from symlink.solvers.one_index.transforms.gauges import regular, restored, with_linear_coefficients


def single_sums(equation: Linear) -> Iterator[Solution]:
    if equation.order != 2 or equation.forcing != 0 or equation.values is None:
        return
    equation = regular(equation)
    yield from sorted(jacobi_polynomials(equation), key=lambda solution: cost(solution.expression))[:1]
    for ratio, reduced in with_linear_coefficients(equation):
        if ratio != 1:
            reduced = replace(reduced, name=equation.fresh("uvw").name)
        solution = bessel_function(reduced) or continuant(reduced) or series_coefficient(reduced)
        if solution is not None:
            yield solution if ratio == 1 else restored(solution, ratio, equation, reduced)
            return
