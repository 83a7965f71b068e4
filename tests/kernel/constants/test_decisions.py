"""Constants on which floating point errs."""

import pytest
from sympy import Rational, S, acos, besselj, exp, pi, sqrt, symbols, sympify, tanh

from symlink.kernel.constants.decisions import floor_of, sign_of, strict_bounds
from symlink.kernel.regions.region import Region

TINY = acos(tanh(100))  # 7.4e-44, which evalf takes for 0


@pytest.mark.parametrize(
    ("text", "sign"),
    [
        ("10**-50 - acos(tanh(100))", -1),
        ("tanh(5000) - 1", -1),
        ("erfc(100)", 1),
        ("exp(pi*sqrt(163)) - 262537412640768744", -1),
        ("besselj(1/2, 3)", 1),
        ("log(10**40 + 1) - 40*log(10)", 1),
        ("log(12)/log(2) - 2 - log(3)/log(2)", 0),
        ("sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2)", 0),
        ("sqrt(2)*(1 + pi) - sqrt(2) - sqrt(2)*pi", 0),
        ("1 + I", None),
        ("acos(2)", None),
        ("tanh(10**6) - 1", None),
    ],
)
def test_signs(text, sign):
    assert sign_of(sympify(text)) == sign


def test_rounding_noise_has_no_sign():
    assert sign_of(besselj(S.Half, pi)) is None


@pytest.mark.parametrize(
    ("text", "whole"),
    [
        ("tanh(200)", 0),
        ("-tanh(200)", -1),
        ("log(243)/log(3)", 5),
        ("-exp(-10**9)", -1),
        ("10**30*pi/10**27", 3141),
    ],
)
def test_floors(text, whole):
    assert floor_of(sympify(text)) == whole


def test_bounds_are_tight_and_on_the_right_sides():
    low, high = strict_bounds(sqrt(2))
    assert low**2 < 2 < high**2 and high - low < Rational(1, 10**20)
    assert strict_bounds(-exp(10**5)) == (None, 0)


def test_a_region_knows_the_true_sign():
    (x,) = symbols("x,")
    gap = Rational(1, 10**50) - TINY
    assert not Region().positive(gap) and Region().positive(-gap)
    assert not Region([], [x > 0]).nonnegative(x * gap) and Region([], [x > 0]).positive(-x * gap)
