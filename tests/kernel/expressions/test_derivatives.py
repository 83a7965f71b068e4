import pytest
from sympy import Abs, Piecewise, Sum, exp, sqrt
from sympy.abc import k, n, x, y

from symlink.kernel.expressions.derivatives import derivative


@pytest.mark.parametrize(
    "expression",
    [
        *(y, x, 3 * x**2 * (x + y) ** 3 * y, (x + 1) / (x**2 - y) ** 2, x * exp(2 * x) + sqrt(x), x**x),
        *(y * Abs(x), x * Piecewise((x, y > 0), (1, True)), x * Sum(k * x, (k, 0, n)), Sum(x, (x, 0, n))),
    ],
)
def test_a_derivative_is_the_one_that_sympy_finds(expression):
    assert derivative(expression, x) == expression.diff(x)
