"""A hypergeometric term times a Jacobi polynomial, read off a recurrence `a(n) = A(n) a(n-1) - B(n) a(n-2)`.

Such a term leaves B(n)/(A(n) A(n-1)) as it is. For the polynomial of degree d that quotient tends to
1/(4 x^2), is symmetric about d = 1 - (alpha + beta)/2, and has the factor d - 1 + alpha unless that cancels.
"""

from collections.abc import Iterator
from itertools import product

from sympy import Expr, Rational, S, Symbol, Tuple, jacobi

from symlink.kernel.expressions.polynomials import cancelled, factored, indeterminates
from symlink.kernel.normal_form.orthogonal_polynomials import WEIGHTS
from symlink.kernel.regions.region import Region
from symlink.records.steps import Step
from symlink.solvers.one_index.equation import Linear, Solution, by_power, zeros_and_poles
from symlink.solvers.one_index.parts.products import running_product

_LATEST_START = 3


def jacobi_polynomials(equation: Linear) -> Iterator[Solution]:
    n, start, values = equation.index, equation.start, equation.values
    leading, middle, trailing = equation.coefficients
    if middle == 0 or values is None:
        return
    invariant = cancelled(trailing * equation.at(leading, n - 1) / (middle * equation.at(middle, n - 1)))
    top, bottom = invariant.as_numer_denom()
    above, below = by_power(top, n), by_power(bottom, n)
    if not 1 < len(above) == len(below):
        return
    from symlink.solvers.sums.indefinite.rational import square_root  # for start-up time

    x = square_root(factored(below[-1] / (4 * above[-1])))
    if not all(part.is_Symbol for part in indeterminates([x])):
        return
    middle_point = factored(-above[-2] / (above[-1] * (len(above) - 1)))
    points = [*zeros_and_poles(invariant, n), *(middle_point + gap for gap in (S.Zero, -S.Half, S.Half))]
    for lowest, point in product(range(_LATEST_START), dict.fromkeys(points)):
        degree, one = n - start + lowest, start - lowest + 1
        if not _fits(invariant, n, degree, one - point, one + point - 2 * middle_point, x):
            continue
        alpha, beta = factored(one - point), factored(one + point - 2 * middle_point)
        if not _are_usual(alpha, beta, equation.region):
            continue
        ratio = factored(-middle / (leading * WEIGHTS[jacobi](degree, alpha, beta, x)[0]))
        here, after = (jacobi(lowest + step, alpha, beta, x) for step in (0, 1))
        if here != 0 and cancelled(values[0] * equation.at(ratio, start + 1) * after - values[1] * here) == 0:
            scale = factored(values[0] / here) * running_product(ratio, equation)
            expression = scale * jacobi(degree, alpha, beta, x)
            reason = ("Up to a hypergeometric factor, these are the recurrence and the first terms of:",)
            step = Step("Recognise a Jacobi polynomial", reason, (equation.answer(expression),))
            yield Solution(expression, start, (step,))


def _fits(invariant: Expr, n: Symbol, *arguments: Expr) -> bool:
    """Whether the polynomial with these arguments has that quotient, at one arbitrary point."""
    symbols = sorted(Tuple(n, invariant, *arguments).free_symbols, key=str)
    point = {symbol: Rational(1009 + 62 * place, 331) for place, symbol in enumerate(symbols)}
    degree, *others = (argument.xreplace(point) for argument in arguments)
    (last, before), (earlier, _) = (WEIGHTS[jacobi](degree - back, *others) for back in (0, 1))
    return bool(before == invariant.xreplace(point) * last * earlier)


def _are_usual(alpha: Expr, beta: Expr, region: Region) -> bool:
    """SymPy turns equal parameters into another family, and takes opposite ones for no polynomial."""
    if alpha == beta:
        return region.positive(alpha + S.Half)
    return alpha != -beta and not any(region.nonnegative(-1 - each) for each in (alpha, beta))
