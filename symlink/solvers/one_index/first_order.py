"""First order: `a(n) = r(n) a(n-1) + g(n)` is a product and a sum.

With h the running product of r from the start s, the quotient a/h grows by g/h at each step, so
`a(n) = h(n) (a(s) + sum(g(j)/h(j) for j in s+1..n))`.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from sympy import Expr, Function, Mul, Product, S, Sum

from symlink.algebra.hypergeometric import tidy
from symlink.algebra.polynomials import factored
from symlink.algebra.results import Line, Step
from symlink.solvers.one_index.forcing import particular_solution
from symlink.solvers.one_index.linear import Linear, Solution, constants
from symlink.solvers.one_index.presentation import collected
from symlink.solvers.one_index.products import running_product
from symlink.solvers.sums import closed_sum


def first_order(equation: Linear) -> Iterator[Solution]:
    particular = particular_solution(equation)
    rest = particular.remainder(equation)
    ratio = factored(-equation.coefficients[1] / equation.coefficients[0])
    if rest.forcing != 0 or rest.values is None:
        rest = rest.past(ratio)
    product = running_product(ratio, rest)
    if rest.values is None:
        free = constants(1, equation.forcing)[0] * _without_constant(product, rest)
    else:
        free = rest.values[0] * product
    steps = (_product_step(ratio, product, rest), *particular.steps(equation))
    for total, reason in _accumulated(product, rest):
        expression = collected(particular.expression + free + total, rest)
        last = Step(
            "Add the parts" if equation.forcing != 0 else "Scale the product",
            reason,
            (rest.answer(expression),),
        )
        yield Solution(expression, rest.start, (*steps, last))


def _without_constant(product: Expr, equation: Linear) -> Expr:
    return product.as_independent(equation.index, as_Add=False)[1]


def _product_step(ratio: Expr, product: Expr, equation: Linear) -> Step:
    n, inner = equation.index, equation.fresh("ijl")
    unrolled = Product(equation.at(ratio, inner), (inner, equation.start + 1, n))
    lines = tuple(Line(_factor(equation), form) for form in dict.fromkeys((unrolled, product)))
    opening = "Each term is " if equation.forcing == 0 else "Without the forcing, each term is "
    return Step("Multiply the ratios", (opening, ratio, " times the one before."), lines)


def _factor(equation: Linear) -> Expr:
    return Function(equation.fresh("hgw").name)(equation.index)


def _accumulated(product: Expr, equation: Linear) -> Iterator[tuple[Expr, tuple[str | Expr, ...]]]:
    """What the forcing adds, closed if possible and then as a sum, with the reason."""
    n, j, factor = equation.index, equation.fresh("jil"), _factor(equation)
    source = "is free." if equation.values is None else "follows from the starting value."
    scaled = ("The multiple of ", factor, f" {source}")
    if equation.forcing == 0:
        yield S.Zero, scaled
        return
    influx = equation.at(equation.forcing / factored(equation.coefficients[0]), j)
    term, limits = influx / equation.at(product, j), (j, equation.start + 1, n)
    reason = ("Dividing by ", factor, " leaves a sum of ", term, ". ", *scaled)
    total = None if term.has(Sum, Product) else closed_sum(term, *limits, equation.domain)
    if total is not None:
        yield product * total, reason
    if equation.is_constant:  # powers of the ratio stay whole where it is 0
        yield _kept_sum(influx * running_product_between(equation, j), limits, equation), reason
    else:
        yield product * _kept_sum(term, limits, equation), reason


def running_product_between(equation: Linear, inner: Expr) -> Expr:
    ratio = factored(-equation.coefficients[1] / equation.coefficients[0])
    return running_product(ratio, replace(equation, start=inner))


def _kept_sum(term: Expr, limits: tuple[Expr, Expr, Expr], equation: Linear) -> Expr:
    j, lower, upper = limits
    if not term.has(Sum, Product):
        term = tidy(term, equation.domain.with_integers(j).given(j >= lower, j <= upper))
    outside, inside = term.as_independent(j, as_Add=False)
    return Mul(outside, Sum(inside, limits))
