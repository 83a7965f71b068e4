"""Series of Bessel functions over all integers: each refusal."""

import pytest
from sympy import besseli, exp, factorial, oo, symbols

from symlink.kernel.failure import Unproved
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range
from symlink.kernel.rules.bessel_series import value_of_bessel_series

n, x = symbols("n x")


def test_a_weight_acts_as_a_derivative():
    value = value_of_bessel_series(Range(n * 2 ** (n + 1) * besseli(-n, x), n, -oo, oo), Region())
    assert value == 3 * x * exp(5 * x / 4) / 2


@pytest.mark.parametrize(
    ("term", "lower", "why"),
    [
        (besseli(n, x), 0, "all integers"),
        (besseli(n, x) / factorial(n), -oo, "has no place"),
        (besseli(2 * n, x), -oo, "has no place"),
        (besseli(n, x) ** 2, -oo, "has no place"),
        (2 ** -(n**2) * besseli(n, x), -oo, "has no place"),
        (besseli(n, n), -oo, "fixed argument"),
        (besseli(n, x) + 1, -oo, "one Bessel function"),
        (besseli(n, x) / (n**2 + 1), -oo, "not a polynomial"),
    ],
)
def test_other_series_are_refused(term, lower, why):
    with pytest.raises(Unproved, match=why):
        value_of_bessel_series(Range(term, n, lower, oo), Region())
