"""`a(n) = (p a(n-1) + q)/(r a(n-1) + s)`, a Riccati recurrence, made linear.

With q = 0, the reciprocal obeys a first-order recurrence. Otherwise the product v(n) of the denominators
so far obeys one of second order, and gives back `a(n) = (v(n+1)/v(n) - s(n+1))/r(n+1)`.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import lcm

from sympy import Add, Expr, Product, S, Sum

from symlink.forms.collected import collected
from symlink.forms.fibonacci import in_fibonacci_numbers
from symlink.forms.rewriting.cost import cost
from symlink.kernel.expressions.arithmetic import over
from symlink.kernel.expressions.polynomials import RationalFunctions, factored
from symlink.kernel.expressions.terms import terms_of
from symlink.kernel.problems import references
from symlink.records.steps import Line, Step
from symlink.solvers.one_index.equation import Linear, Solution, normalised
from symlink.solvers.one_index.linear.methods import linear_solutions
from symlink.solvers.ring import IndexRing

Fraction = tuple[Expr, Expr, Expr, Expr]


def as_fraction(right: Expr, previous: Expr) -> Fraction | None:
    """p, q, r and s, if the right side has that form in the previous term."""
    if references(right, previous.func.__name__) != [previous]:
        return None
    field = RationalFunctions(right)
    if any(part != previous and references(part, previous.name) for part in field.generators):
        return None
    ratio, ring = field.of(right), IndexRing(field, previous)
    top, bottom = ring.by_index(ratio.top), ring.by_index(ratio.bottom)
    if len(top) > 2 or len(bottom) != 2:
        return None
    whole = lcm(*[int(c.q) for side in (ratio.top, ratio.bottom) for c in side.coeffs()])
    q, p, *_ = (*[field.expanded(part * whole) for part in top], S.Zero, S.Zero)
    s, r = (field.expanded(part * whole) for part in bottom)
    return p, q, r, s


def fractional(fraction: Fraction, frame: Linear) -> Iterator[Solution]:
    """`frame` holds the name, the start and the first term."""
    assert frame.values is not None
    helper = replace(frame, name=frame.fresh("vuw").name)
    reciprocal = fraction[1] == 0 and frame.values[0] != 0
    equation, back = (_reciprocal if reciprocal else _denominators)(fraction, helper, frame.values[0])
    lines = (Line(frame.term(), back), equation.line())
    first = Step("Make it linear", ("The right side is a ratio of linear terms, so substitute:",), lines)
    for solution in linear_solutions(equation):
        top, bottom = (
            side.xreplace({helper.term(i): frame.at(solution.expression, frame.index + i) for i in (0, 1)})
            for side in factored(back).as_numer_denom()
        )
        expression = min(_quotients(top, bottom, frame), key=cost)
        last = Step(
            "Substitute back", ("That gives the original sequence.",), (Line(frame.term(), expression),)
        )
        yield Solution(expression, solution.start, (first, *solution.steps, last))


def _quotients(top: Expr, bottom: Expr, frame: Linear) -> Iterator[Expr]:
    """As it is, in Fibonacci numbers, and with both sides divided by each term of the denominator."""
    n, domain = frame.index, frame.domain
    yield factored(collected(top, n, domain) / bottom)
    yield factored(in_fibonacci_numbers(top) / in_fibonacci_numbers(bottom))
    for term in terms_of(bottom, n) if not bottom.has(Sum, Product) else ():
        above, below = (
            Add(*((t * term**-1).expression for t in terms_of(side, n))) for side in (top, bottom)
        )
        yield factored(collected(above, n, domain) / collected(below, n, domain))


def _reciprocal(fraction: Fraction, helper: Linear, value: Expr) -> tuple[Linear, Expr]:
    p, _, r, s = fraction
    coefficients, forcing = normalised([p, -s] if s != 0 else [p], r)
    return replace(helper, coefficients=coefficients, forcing=forcing, values=(over(1, value),)), over(
        1, helper.term()
    )


def _denominators(fraction: Fraction, helper: Linear, value: Expr) -> tuple[Linear, Expr]:
    n, (_, _, r, s) = helper.index, fraction
    p0, q0, r0, s0 = (helper.at(part, n - 1) for part in fraction)
    coefficients, _ = normalised([S.One, -s - r * p0 / r0, r * (p0 * s0 / r0 - q0)], S.Zero)
    values = (S.One, helper.at(r, helper.start + 1) * value + helper.at(s, helper.start + 1))
    back = (helper.term(1) / helper.term() - helper.at(s, n + 1)) / helper.at(r, n + 1)
    return replace(helper, coefficients=coefficients, values=values), back
