"""`a(n) = s (n + v) a(n-1) + c a(n-2)`, the recurrence of Bessel functions, as sums.

Unrolling it N steps gives a continuant: the sum over all ways of replacing k pairs of neighbouring factors
s (n + v) by c. Factors in arithmetic progression from w on make that sum
`sum(c^k s^(N-2k) (N-k)!/k! binomial(w+N-k-1, N-2k))`, a Lommel polynomial.
"""

from dataclasses import replace

from sympy import Expr, S, binomial, factorial

from symlink.forms.collected import kept_sum
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.records.steps import Step
from symlink.solvers.one_index.equation import Linear, Solution


def continuant(equation: Linear) -> Solution | None:
    n, (leading, middle, trailing) = equation.index, equation.coefficients
    if leading.has(n) or trailing.has(n) or not middle.has(n):
        return None
    equation = equation.past(equation.at(middle, n + 1))
    assert equation.values is not None
    pair = factored(-trailing / leading)
    first, second = equation.values
    later = replace(equation, start=equation.start + 1)
    expression = second * _unrolled(equation, pair) + pair * first * _unrolled(later, pair)
    reason = (
        "Each way down to the first two terms takes ",
        equation.fresh("kji"),
        " double steps, each worth ",
        pair,
        ". The single steps have weights in arithmetic progression, so those ways add up to one term.",
    )
    return Solution(
        expression, later.start, (Step("Unroll the recurrence", reason, (later.answer(expression),)),)
    )


def _unrolled(equation: Linear, pair: Expr) -> Expr:
    """The solution with the first terms 0 and 1."""
    n, k, (leading, middle, _) = equation.index, equation.fresh("kji"), equation.coefficients
    slope, steps = factored(-middle.diff(n) / leading), n - equation.start - 1
    lowest = cancelled(equation.at(middle, equation.start + 2) / middle.diff(n))
    ways = factorial(steps - k) / factorial(k) * binomial(lowest + steps - k - 1, steps - 2 * k)
    return kept_sum(
        pair**k * (slope ** (steps - 2 * k) if slope != 1 else S.One) * ways,
        (k, S.Zero, steps),
        equation.index,
        equation.domain,
    )
