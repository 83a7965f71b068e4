import pytest
from sympy import Rational, gegenbauer, legendre
from sympy.abc import a, n, x

from symlink.kernel.definedness import is_defined
from symlink.kernel.identity import is_zero
from symlink.kernel.normal_form.orthogonal_polynomials import WEIGHTS
from symlink.kernel.regions.region import Region


@pytest.mark.parametrize("family", WEIGHTS)
def test_each_recurrence_gives_sympys_polynomials(family):
    others = (Rational(1, 3), Rational(2, 7), x)[-(max(family.nargs) - 1) :]
    for degree in map(Rational, range(2, 6)):
        first, second = WEIGHTS[family](degree, *others)
        stepped = first * family(degree - 1, *others) - second * family(degree - 2, *others)
        assert (stepped - family(degree, *others)).expand() == 0


def test_only_the_true_recurrence_is_proved():
    def residual(weight):
        return (n + 1) * legendre(n + 1, x) - (2 * n + 1) * x * legendre(n, x) + weight * legendre(n - 1, x)

    assert is_zero(residual(n), Region([n], [n >= 1]))
    assert not is_zero(residual(n + 1), Region([n], [n >= 1]))


def test_gegenbauers_order_must_be_positive():
    assert is_defined(gegenbauer(n, a, x), Region([n], [n >= 0, a > 0]))
    assert not is_defined(gegenbauer(n, a, x), Region([n], [n >= 0]))
