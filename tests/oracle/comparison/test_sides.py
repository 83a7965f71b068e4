from flint import fmpq
from sympy.abc import n, x

from symlink.kernel.problems import Quantity
from symlink.oracle.comparison.sides import Setting


def test_a_domain_that_holds_a_parameter_follows_each_sample():
    setting = Setting(Quantity(n * x, (n,), (n >= x,)))
    corners = [setting.grid({x: value}).corner for value in (fmpq(1, 2), fmpq(7, 2))]
    assert corners == [(1,), (4,)]
