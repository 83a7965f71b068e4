"""Identities that come with no certificate."""

import pytest
from sympy import S, Sum, binomial, factorial, fibonacci, oo, pi, symbols

from symlink.kernel.certificates import Certificate
from symlink.kernel.checker import prove
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Facts, Quantity
from symlink.solvers.certify import certify

j, k, n, x = symbols("j k n x")

IDENTITIES = [
    (Sum(k * factorial(k), (k, 0, n)), factorial(n + 1) - 1),
    (Sum(k**3, (k, 1, n)), Sum(k, (k, 1, n)) ** 2),
    (Sum(binomial(n - k, k), (k, 0, n)), fibonacci(n + 1)),
    (Sum(1 / binomial(n, k), (k, 0, n)), (n + 1) / 2 ** (n + 1) * Sum(2**j / j, (j, 1, n + 1))),
    (Sum(binomial(n, k) * binomial(n + k, k), (k, 0, n)), Sum(2**j * binomial(n, j) ** 2, (j, 0, n))),
    (Sum(k**-2, (k, 1, oo)), pi**2 / 6),
    (Sum(x**k / factorial(k), (k, 0, oo)) * Sum((-x) ** k / factorial(k), (k, 0, oo)), S.One),
]


def quantity(expression):
    return Quantity(expression, facts=Facts((n >= 0,), (n,)))


@pytest.mark.parametrize(("left", "right"), IDENTITIES)
def test_the_hints_that_are_found_satisfy_the_checker(left, right):
    with pytest.raises(Unproved):
        prove(quantity(left), right)
    certificate, proof = certify(quantity(left), right)
    assert prove(quantity(left), right, certificate) == proof


@pytest.mark.parametrize(
    ("left", "right"),
    [(Sum(binomial(n, 2 * k), (k, 0, n)), 2 ** (n - 1)), (Sum(2**k, (k, 0, oo)), S.NegativeOne)],
)
def test_near_misses_stay_unproved(left, right):
    with pytest.raises(Unproved):
        certify(quantity(left), right)


def test_no_hints_are_added_where_none_are_needed():
    assert certify(quantity((n + 1) * factorial(n)), factorial(n + 1))[0] == Certificate()
