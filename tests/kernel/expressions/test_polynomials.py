from sympy import Mul, symbols

from symlink.kernel.expressions.polynomials import factors_of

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
