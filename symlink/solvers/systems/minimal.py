"""The solution of a three-term recurrence that falls fastest, as a Bessel function or Kummer's function.

For p(n) y(n+1) + q(n) y(n) + r(n) y(n-1) = 0, the quotient K(n) = p(n) r(n+1) / (q(n) q(n+1)) stays the same
when y is multiplied by a hypergeometric term. So K tells the family and its parameters:

    I(v + n, x)            K = -x^2 / (4 (v + n) (v + n + 1))
    M(a + n, b + n, x)     K = -x (a + n) / ((b + n - 1 - x) (b + n - x))
"""

from sympy import Expr, besseli, besselj, hyper, sqrt

from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.expressions.term_ratios import split_ratio
from symlink.records.steps import Line, Step
from symlink.solvers.one_index.equation import Linear
from symlink.solvers.one_index.parts.products import running_product


def minimal_solution(equation: Linear) -> tuple[Expr, Step] | None:
    is_plain = equation.order == 2 and equation.forcing == 0 and equation.is_polynomial
    if not is_plain or equation.coefficients[1] == 0:
        return None
    n = equation.index
    p, q, r = (equation.at(coefficient, n + 1) for coefficient in equation.coefficients)
    scale, offsets, rest = split_ratio(factored(p * equation.at(r / q, n + 1) / q), n)
    above, below = ([offset for offset, power in offsets.items() if power == side] for side in (1, -1))
    if rest or len(above) + len(below) != len(offsets) or len(below) != 2 or len(above) > 1:
        return None
    low, high = below if cancelled(below[1] - below[0]) == 1 else below[::-1]
    if cancelled(high - low) != 1:
        return None
    # `own` is p/q in the recurrence of the function itself.
    if above:
        x, a, b = -scale, above[0], cancelled(high - scale)
        if cancelled(b - a).is_Integer:  # an incomplete gamma function, which reads better
            return None
        function, family = hyper([a + n], [b + n], x), "Kummer's function"
        own = x * (a + n) / ((b + n) * (low + n))
    else:
        is_modified = not equation.region.positive(scale)
        x = 2 * sqrt(-scale if is_modified else scale)
        function, family = (besseli if is_modified else besselj)(low + n, x), "the Bessel functions"
        own = (1 if is_modified else -1) * x / (2 * (low + n))
    solution = running_product(factored(equation.at(p / q / own, n - 1)) ** -1, equation) * function
    reason = (
        f"Up to a hypergeometric factor, this is a contiguous relation of {family}. Take the solution "
        "that falls fastest."
    )
    return solution, Step("The minimal solution", (reason,), (Line(equation.term(), solution, (), "∝"),))
