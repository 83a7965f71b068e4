"""Expressions that are not 0, each refused by another part of the test for zero."""

import pytest
from sympy import (
    Abs,
    Float,
    Gt,
    I,
    Mod,
    Piecewise,
    Pow,
    S,
    Sum,
    Xor,
    binomial,
    cos,
    exp,
    factorial,
    log,
    pi,
    sin,
    sqrt,
    symbols,
    sympify,
)

from symlink.kernel.certificates import Telescoper
from symlink.kernel.expressions.polynomials import TooLarge, cancelled, factored
from symlink.kernel.expressions.root_powers import ROOT
from symlink.kernel.identity import Goal, is_zero, reach, require_zero
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import OverRoots, Range
from symlink.kernel.rules.telescoping import telescoped

j, k, n, x, y, z = symbols("j k n x y z")
WHOLE = Region([n], [n >= 0])
HIDDEN_ZERO = x * (x + 1) - x**2 - x

NOT_ZERO = {
    "a divisor that is 0": ("denominator is zero", 1 / HIDDEN_ZERO),
    "a divisor that is 0 here": ("denominator is zero", 1 / sympify("binomial(n, n + 1)")),
    "a rounded number": ("not an exact finite number", Float(1e-30) * x),
    "the logarithm of 0": ("the base 0", log(HIDDEN_ZERO)),
    "a huge exponent": ("exponent is too large", exp(10**6 * x) - 1),
    "a far shift": ("shifted too far", factorial(n + 5000) - factorial(n)),
    "no branch": ("no branch", Piecewise((0, n < 0))),
    "an exclusive or": ("of an unknown kind", Piecewise((1, Xor(x > 0, y > 0)), (0, True), evaluate=False)),
    "an open comparison": (
        "it is not known whether",
        Piecewise((1, Gt(Sum(k, (k, 0, 99)), 0, evaluate=False)), (0, True), evaluate=False),
    ),
    "many remainders": ("too many remainders", Mod(n, 1009)),
    "a reversed range": ("reversed", Sum(k, (k, n + 5, n))),
    "a high power": ("too high a degree", (x + 1) ** 30000 - 1),
    "a long power": ("too many terms", (x + y + z + 1) ** 200 - 1),
    "a pole of gamma": ("not an exact finite number", factorial(n) - n * factorial(n - 1)),
    "1/gamma off its poles": ("does not reduce", 1 / factorial(n - 2)),
    "a symmetry that fails at -1": ("does not reduce", binomial(n - 1, n) - binomial(n - 1, -1)),
    "a branch cut": ("does not reduce", sqrt(x * y) - sqrt(x) * sqrt(y)),
    "a power of a power": ("does not reduce", Pow(exp(I * x), y) - exp(I * x * y)),
}


@pytest.mark.parametrize("name", NOT_ZERO)
def test_is_refused(name, refused):
    reason, expression = NOT_ZERO[name]
    refused(reason, expression, WHOLE, by=require_zero)


def test_reciprocal_gammas_need_no_cases():
    reach(Goal(1 / factorial(n - 1) - n / factorial(n), Region([n]), depth=100))


def test_reciprocal_gammas_get_cases_if_they_need_them():
    require_zero(n / (factorial(n) * factorial(-n)), Region([n]))


def test_cases_come_to_an_end(refused):
    refused("too many cases", Goal(Mod(n, 2), WHOLE, depth=100), by=reach)


def test_continuity_does_not_pass_a_case_of_a_real_parameter(refused):
    refused("break continuity", Goal(Abs(x) - x, WHOLE, generic=True), by=reach)


def test_a_telescoper_does_not_capture_the_index(refused):
    refused("another sum", Range(k, k, S.Zero, n), Telescoper(j, j * k), by=telescoped)


@pytest.mark.parametrize(
    ("work", "expression", "reason"),
    [
        (cancelled, (x + y + 1) ** 100 * (x + z + 2) ** 100, "too many terms"),
        (factored, x**2000 + x + 1, "too high a degree to factor"),
        (factored, x**100 * y**100 * z**100 + x + 1, "too many terms to factor"),
    ],
)
def test_work_that_could_not_be_interrupted_is_not_begun(work, expression, reason):
    with pytest.raises(TooLarge, match=reason):
        work(expression)


@pytest.mark.parametrize(
    "factor", [1, ROOT**n, ROOT**-n, 1 / (ROOT + sqrt(2)), (ROOT + 1) ** n / (ROOT**2 + 1)]
)
def test_a_sum_over_roots_obeys_their_polynomial(factor):
    terms = [OverRoots(2 * ROOT**3 + x * ROOT - 5, factor * ROOT**power) for power in (2, 0, -1)]
    assert is_zero(2 * terms[0] + x * terms[1] - 5 * terms[2], WHOLE)
    assert not is_zero(2 * terms[0] + x * terms[1] + 5 * terms[2], WHOLE)


@pytest.mark.parametrize("twelfths", range(-12, 12))
def test_a_root_of_unity_has_its_own_value(twelfths):
    angle = pi * twelfths / 12
    assert is_zero(exp(I * angle, evaluate=False) - cos(angle) - I * sin(angle), WHOLE)


def test_a_sum_keeps_its_variable_only_if_that_means_nothing_else():
    assert is_zero(Sum(k * (k + 1), (k, 0, n)) - Sum(k**2, (k, 0, n)) - Sum(k, (k, 0, n)), WHOLE)
    assert not is_zero(k * Sum(k, (k, 0, n)) - Sum(k**2, (k, 0, n)), WHOLE)
    assert not is_zero(Sum(Abs(k) - k, (k, -n, n)), WHOLE.given(k >= 0))
