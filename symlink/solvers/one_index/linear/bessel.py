"""`a(n) = s (n + v) a(n-1) + c a(n-2)`, where the first terms single out one Bessel function.

With c = r^2, the solutions are r^n K(n + v + 1, 2r/s) and (-r)^n I of the same. With c = -r^2 they are r^n
times J or Y. For half an odd order K is elementary, which gives the Bessel polynomials.
"""

from sympy import S, besseli, besselj, besselk, bessely

from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.identity import is_zero
from symlink.kernel.normal_form.contiguous import elementary_besselk
from symlink.records.steps import Step
from symlink.solvers.one_index.equation import Linear, Solution


def bessel_function(equation: Linear) -> Solution | None:
    n, (leading, middle, trailing), values = equation.index, equation.coefficients, equation.values
    if leading.has(n) or trailing.has(n) or not middle.has(n) or values is None:
        return None
    slope, order = factored(-middle.diff(n) / leading), cancelled(middle / middle.diff(n)) + 1
    first = equation.at(order, equation.start)
    kinds = [
        kind for kind in (besselk, besseli, besselj, bessely) if any(value.has(kind) for value in values)
    ]
    from symlink.solvers.sums.indefinite.rational import square_root  # for start-up time

    for kind in kinds or [besselk] * (first + S.Half).is_Integer:
        root = square_root(factored(trailing / leading * (1 if kind in (besselj, bessely) else -1)))
        for r in () if root.has(S.ImaginaryUnit) else (root, -root):
            x, growth = factored(2 * r / slope), -r if kind is besseli else r
            start, after = (kind(first + step, x, evaluate=False) for step in (0, 1))
            if start != 0 and is_zero(values[0] * growth * after - values[1] * start, equation.region):
                scale = values[0] / (start if kinds else elementary_besselk(first, x))
                expression = factored(scale) * growth ** (n - equation.start) * kind(order, x)
                reason = (
                    "This is the recurrence of Bessel functions, and the first terms pick one of them.",
                )
                step = Step("Recognise a Bessel function", reason, (equation.answer(expression),))
                return Solution(expression, equation.start, (step,))
    return None
