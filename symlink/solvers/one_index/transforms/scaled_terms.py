"""Coefficients that are not rational, such as 2^n or sqrt(n), but become so on dividing by a product.

If the first coefficient after the leading one is r(n) times that one, dividing the sequence by the running
product of r makes those two equal. The method applies if the others then come out rational.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import prod

from sympy import Mul

from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.expressions.terms import is_rational, signature_value, standard_form, terms_of
from symlink.solvers.one_index.equation import Linear, Solution, Solver, normalised
from symlink.solvers.one_index.parts.products import running_product
from symlink.solvers.one_index.transforms.gauges import divided_values, restored


def by_scaling_terms(equation: Linear, solver: Solver) -> Iterator[Solution]:
    n, leading = equation.index, equation.coefficients[0]
    factors = Mul.make_args(factored(equation.coefficients[1] / leading))
    ratio = Mul(*(factor for factor in factors if not is_rational(factor, n)))
    coefficients = []
    for j, p in enumerate(equation.coefficients):
        terms = terms_of(factored(p / leading / prod(equation.at(ratio, n - back) for back in range(j))), n)
        rational, signature = standard_form(terms[0])
        coefficients.append(rational * signature_value(signature))
        if len(terms) > 1 or not is_rational(coefficients[-1], n):
            return
    forcing = equation.forcing / leading / running_product(ratio, equation)
    plain, forcing = normalised(coefficients, forcing)
    name, values = equation.fresh("uvw").name, divided_values(equation, ratio)
    reduced = replace(equation, name=name, coefficients=plain, forcing=forcing, values=values)
    for solution in solver(reduced):
        yield restored(solution, ratio, equation, reduced)
