import pytest
from sympy import Mul, Rational, symbols
from sympy.abc import x, y

from symlink.kernel.expressions.arithmetic import rational
from symlink.kernel.expressions.polynomials import RationalFunctions, factors_of, irreducible_factors

i, j = symbols("i j")


def test_a_difference_of_long_products_is_factored():
    # At small integers it falls into dozens of linear factors, whose subsets cannot all be tried.
    rising = Mul(*(i + j - r for r in range(-2, 40)))
    falling = Mul(*((i - r) * (j - r) for r in range(-1, 20)))
    whole = 3 * j**2 * (i + 2 * j) * (rising - 7 * falling)
    constant, factors = factors_of(whole)
    assert {(j, 2), (i + 2 * j, 1)} <= set(factors)
    point = {i: 57, j: -31}
    assert constant * Mul(*(factor.xreplace(point) ** times for factor, times in factors)) == whole.xreplace(
        point
    )


@pytest.mark.parametrize("linear", [-x, x / 2 - 3, 4 * y - 6 * x, 2 * x / 3 + 4 * y / 9 + 2, -y / 5])
def test_a_linear_polynomial_is_scaled_as_flint_scales_it(linear):
    polynomial = RationalFunctions(x, y).of(linear).top
    constant, factors = polynomial.factor()
    assert irreducible_factors(polynomial) == (rational(constant), factors)


@pytest.mark.parametrize("linear", [6 - 4 * x, y / 2 - x / 3, 2 * y - 2 * x + 2, -x - y, x + Rational(1, 2)])
def test_a_linear_expression_has_the_factor_that_flint_finds(linear):
    field = RationalFunctions(linear)
    assert factors_of(linear) == field.factors(field.of(linear))
