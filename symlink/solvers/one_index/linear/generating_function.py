"""The differential equation of the generating function F(x) = sum(a(n) x^n).

Multiplying a term by n acts on F as x d/dx, and a step back multiplies F by x.
"""

from sympy import Add, Derivative, Function, S, Sum
from sympy.functions.combinatorial.numbers import stirling

from symlink.kernel.expressions.polynomials import factored
from symlink.records.steps import Line, Step
from symlink.solvers.one_index.equation import Linear


def generating_function(equation: Linear) -> tuple[Step, ...]:
    """What can be said of it; nothing unless the coefficients are polynomials and the first terms known."""
    if equation.values is None or not equation.is_polynomial:
        return ()
    n, x, start = equation.index, equation.fresh("xzt"), equation.start
    series = Function(equation.fresh("FGA").name)(x)
    slopes: dict[int, list] = {}
    for back, p in enumerate(equation.coefficients):
        for (power,), coefficient in equation.at(p, n + back).as_poly(n).terms():
            for i in range(power + 1):
                slopes.setdefault(i, []).append(coefficient * stirling(power, i) * x ** (back + i))
    left = Add(*(factored(Add(*parts)) * Derivative(series, (x, i)) for i, parts in slopes.items()))
    right = Add(
        *(
            equation.at(p, start + step) * equation.values[step - back] * x ** (start + step)
            for step in range(equation.order)
            for back, p in enumerate(equation.coefficients[: step + 1])
        )
    )
    if equation.forcing != 0:
        right += Sum(equation.forcing * x**n, (n, start + equation.order, S.Infinity))
    lines = (Line(series, Sum(equation.term() * x**n, (n, start, S.Infinity))), Line(left, right))
    reason = ("Multiply the recurrence by ", x**n, " and sum over ", n, ", as a formal power series.")
    return (Step("Find an equation for the generating function", reason, lines),)
