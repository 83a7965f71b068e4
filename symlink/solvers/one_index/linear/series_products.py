"""`N u(N) = (a N + b) u(N-1) + (c N + d) u(N-2)` with u(-1) = 0, through its generating function.

That function obeys `F'/F = (a + b + (2c + d) x)/(1 - a x - c x^2)`. Partial fractions make F a product of
powers and exponentials, so its coefficients are single sums. The classical orthogonal polynomials arise so.
"""

from dataclasses import dataclass, replace

from sympy import Expr, Function, S, Symbol, binomial, exp, factorial, rf

from symlink.forms.collected import kept_sum
from symlink.kernel.expressions.polynomials import cancelled, factored, factors_of
from symlink.records.steps import Line, Step
from symlink.solvers.one_index.equation import Linear, Solution


@dataclass(frozen=True)
class _Slope:
    """F'/F = (top[0] + top[1] x)/(1 - a x - c x^2)."""

    top: tuple[Expr, Expr]
    a: Expr
    c: Expr


def series_coefficient(equation: Linear) -> Solution | None:
    n, k, x = equation.index, equation.fresh("kji"), equation.fresh("xzt")
    leading, *others = equation.coefficients
    if not leading.has(n):
        return None
    origin = cancelled(n - leading / leading.diff(n))
    if not (origin - equation.start).is_Integer:
        return None
    equation = equation.past(leading)
    scale = _multiple(equation, origin)
    parts = [cancelled(-p / leading.diff(n)) for p in others]
    (a, c), (b, d) = ([factored(p.diff(n)) for p in parts], [equation.at(p, origin) for p in parts])
    found = _expansion(_Slope((factored(a + b), factored(2 * c + d)), a, c), x, k, n - origin)
    if scale is None or found is None:
        return None
    expression = scale * kept_sum(found[1], (k, S.Zero, n - origin), equation.index, equation.domain)
    series = Function(equation.fresh("FGA").name)(x)
    reason = (
        "The recurrence is a first-order differential equation for ",
        series,
        ", whose coefficient of ",
        x ** (n - origin),
        " is ",
        equation.term(),
        ". Solve it, and expand.",
    )
    lines = (Line(series, scale * found[0]), equation.answer(expression))
    return Solution(expression, equation.start, (Step("Use the generating function", reason, lines),))


def _multiple(equation: Linear, origin: Expr) -> Expr | None:
    """The sequence as a multiple of the solution that is 0 before the origin and 1 there, if it is one."""
    unit = replace(equation, start=origin - 1, values=(S.Zero, S.One)).moved_to(equation.start)
    assert unit.values is not None and equation.values is not None
    (u, v), (first, second) = unit.values, equation.values
    if cancelled(first * v - second * u) != 0 or u == v == 0:
        return None
    return factored(first / u if u != 0 else second / v)


def _expansion(slope: _Slope, x: Symbol, k: Symbol, size: Expr) -> tuple[Expr, Expr] | None:
    """F, and the term whose sum over k from 0 to `size` is its coefficient of x^size."""
    (p, q), a, c = slope.top, slope.a, slope.c
    if c == 0 and a == 0:
        pairings = binomial(size, 2 * k) * factorial(2 * k) / (factorial(k) * factorial(size))
        return exp(p * x + q * x**2 / 2), pairings * p ** (size - 2 * k) * (q / 2) ** k
    if c == 0:
        rate, power = factored(-q / a), factored((p + q / a) / a)
        term = rate ** (size - k) / factorial(size - k) * _binomial_series(power, k) * a**k
        return exp(rate * x) / (1 - a * x) ** power, term
    linear = [(f, times) for f, times in factors_of(x**2 - a * x - c)[1] if f.has(x) and not f.diff(x).has(x)]
    roots = [factored(x - f / f.diff(x)) for f, _ in linear]
    if len(roots) == 2:
        r, s = roots
        e, f = factored((p * r + q) / (r * (r - s))), factored((p * s + q) / (s * (s - r)))
        term = _binomial_series(e, k) * r**k * _binomial_series(f, size - k) * s ** (size - k)
        return (1 - r * x) ** -e * (1 - s * x) ** -f, term
    if roots:
        (r,) = roots
        rate, power = factored(p + q / r), factored(-q / r**2)
        term = rate**k / factorial(k) * r ** (size - k) * binomial(size + power - 1, size - k)
        return exp(rate * x / (1 - r * x)) / (1 - r * x) ** power, term
    power = factored(q / (2 * c))
    if a == 0 or cancelled(power * a - p) != 0:
        return None
    term = _binomial_series(power, k) * binomial(k, size - k) * a ** (2 * k - size) * c ** (size - k)
    return (1 - a * x - c * x**2) ** -power, term


def _binomial_series(power: Expr, k: Expr) -> Expr:
    """The coefficient of x^k in (1 - x)^-power."""
    return rf(power, k) / factorial(k)
