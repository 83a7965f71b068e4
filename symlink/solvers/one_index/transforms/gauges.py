"""Dividing a sequence by a hypergeometric term, to simplify the coefficients of its recurrence.

The terms worth trying have a ratio A(n)/B(n), where A divides p[r](n+r-1) and B divides p[0](n).
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, product
from math import prod
from operator import mul, truediv

from sympy import Expr, S

from symlink.kernel.expressions.polynomials import Polynomial, Ratio
from symlink.records.steps import Line, Step
from symlink.solvers.one_index.algorithms.ring import Ring
from symlink.solvers.one_index.equation import Linear, Solution, normalised
from symlink.solvers.one_index.parts.products import running_product


def regular(equation: Linear) -> Linear:
    """The equation from a start beyond which none of those ratios has a zero or a pole."""
    trailing = equation.at(equation.coefficients[-1], equation.index + equation.order - 1)
    return equation.past(equation.coefficients[0], trailing)


def operator_of(equation: Linear) -> tuple[Ring, list[Polynomial]]:
    ring = Ring(equation.index, *equation.coefficients)
    return ring, ring.cleared([ring.field.of(p) for p in equation.coefficients])


def ratios(ring: Ring, operator: list[Polynomial]) -> list[Ratio]:
    """Every A/B, simplest first."""
    tops = _divisors(ring, ring.shifted(operator[-1], len(operator) - 2))
    coprime = (Ratio(a, b) for a, b in product(tops, _divisors(ring, operator[0])) if a.gcd(b).is_one())
    return sorted(coprime, key=lambda ratio: ring.degree(ratio.top) + ring.degree(ratio.bottom))


def divided(ring: Ring, operator: list[Polynomial], ratio: Ratio) -> list[Polynomial]:
    """The operator for the sequence divided by a term with this ratio."""
    steps = range(len(operator) - 1)
    return [
        p * prod(ring.shifted(ratio.bottom if back < j else ratio.top, -back) for back in steps)
        for j, p in enumerate(operator)
    ]


def with_linear_coefficients(equation: Linear) -> Iterator[tuple[Expr, Linear]]:
    """For a regular equation with no forcing: each ratio that leaves degree 1 at most, and what it leaves."""
    ring, operator = operator_of(equation)
    for ratio in ratios(ring, operator):
        gap = ring.degree(ratio.top) - ring.degree(ratio.bottom)
        degrees = [ring.degree(p) - j * gap for j, p in enumerate(operator) if p != 0]
        if max(degrees) - min(degrees) > 1:
            continue
        parts = divided(ring, operator, ratio)
        common = parts[0].gcd(parts[1]).gcd(parts[-1])
        if max(map(ring.degree, parts)) - ring.degree(common) > 1:
            continue
        coefficients, _ = normalised([ring.field.expanded(part) for part in parts], S.Zero)
        growth = ring.field.factored(ratio)
        values = divided_values(equation, growth)
        yield growth, replace(equation, coefficients=coefficients, values=values)


def divided_values(equation: Linear, ratio: Expr) -> tuple[Expr, ...] | None:
    """The first terms, divided by the running product of the ratio."""
    steps = (equation.at(ratio, equation.start + step) for step in range(1, equation.order))
    return equation.values and tuple(map(truediv, equation.values, accumulate(steps, mul, initial=S.One)))


def restored(solution: Solution, ratio: Expr, equation: Linear, reduced: Linear) -> Solution:
    """A solution of the equation, from one of what dividing by the running product of the ratio leaves."""
    factor = running_product(ratio, equation)
    lines = (Line(equation.term(), factor * reduced.term()), reduced.line())
    first = Step("Divide out a factor", ("That leaves simpler coefficients.",), lines)
    expression = factor * solution.expression
    last = Step("Restore the factor", ("Multiply by ", factor, "."), (Line(equation.term(), expression),))
    return Solution(expression, solution.start, (first, *solution.steps, last))


def _divisors(ring: Ring, polynomial: Polynomial) -> list[Polynomial]:
    choices = ([factor**power for power in range(times + 1)] for factor, times in ring.factors(polynomial))
    return [prod(choice, start=ring.one) for choice in product(*choices)]
