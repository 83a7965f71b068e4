from sympy import Rational, Sum, oo
from sympy.abc import k

from symlink import oracle
from symlink.kernel.problems import Quantity


def test_a_series_that_starts_far_out_is_extrapolated_to_all_digits():
    total = Quantity(Sum(1 / (k * (k + 1) * (k + 150)), (k, 100, oo)))
    exact = Rational(1, 149 * 100) - sum(Rational(1, n) for n in range(100, 250)) / (149 * 150)
    values, agreement = oracle.estimate(total, extrapolates=True)
    assert agreement.digits == 50 and abs(values[()] / exact - 1) < Rational(1, 10**49)
