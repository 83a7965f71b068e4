"""Substitution neither guesses at a constant nor loses a pole."""

import pytest
from sympy import Gt, Piecewise, Rational, S, Sum, acos, binomial, floor, pi, symbols, sympify, tanh

from symlink.kernel.expressions.building import TooFine, built
from symlink.kernel.expressions.polynomials import TooLarge
from symlink.kernel.expressions.substitution import substitute

k, n, x = symbols("k n x")
BELOW_ZERO = Rational(1, 10**50) - acos(tanh(100))  # evalf finds it positive


@pytest.mark.parametrize(
    ("text", "value", "result"),
    [
        ("floor(x)", tanh(200), 0),
        ("ceiling(-x)", tanh(200), 0),
        ("frac(x)", tanh(200), tanh(200)),
        ("Mod(x, 1)", tanh(200), tanh(200)),
        ("KroneckerDelta(x, 1)", tanh(200), 0),
        ("Abs(x)", BELOW_ZERO, -BELOW_ZERO),
        ("sign(x)", BELOW_ZERO, -1),
        ("Heaviside(x)", BELOW_ZERO, 0),
        ("Max(x, 0)", BELOW_ZERO, 0),
        ("Min(x, 0)", BELOW_ZERO, BELOW_ZERO),
        ("Piecewise((1, x > 0), (2, Eq(x, 0)), (3, True))", BELOW_ZERO, 3),
        ("Piecewise((1, n + x > n), (3, True))", BELOW_ZERO, 3),
        ("floor(log(x)/log(10))", S(1000), 3),
        ("Abs(x)", sympify("3 + 4*I"), 5),
    ],
)
def test_a_choice_is_made_rightly(text, value, result):
    assert substitute(sympify(text), {x: value}) == result


@pytest.mark.parametrize(
    ("text", "value", "result"),
    [
        ("floor(x + KroneckerDelta(n, 1))", tanh(200), 1),
        ("Abs(n*x)", BELOW_ZERO, -BELOW_ZERO),
        ("Max(n - 1, x, -1)", BELOW_ZERO, 0),
        ("Max(-n, x, 0)", BELOW_ZERO, 0),
    ],
)
def test_a_choice_that_waits_for_a_symbol_is_made_rightly(text, value, result):
    assert substitute(substitute(sympify(text), {x: value}), {n: S.One}) == result


def test_a_sum_does_not_guess_as_it_moves_cases_outwards():
    choice = Piecewise((tanh(200), k > 0), (0, True))
    assert substitute(Sum(floor(x), (k, 0, n)), {x: choice}).function == 0


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("floor(x)", tanh(10**6)),
        ("sqrt(x**2)", BELOW_ZERO),
        ("log(-x)", BELOW_ZERO),
        ("asin(sin(x))", pi / 2 - BELOW_ZERO),
        ("Piecewise((1, x > 1), (0, True))", sympify("sin(1)**2 + cos(1)**2")),
    ],
)
def test_a_guess_is_refused(text, value):
    with pytest.raises(TooFine):
        substitute(sympify(text), {x: value})


@pytest.mark.parametrize(
    "text",
    [
        "1/(1 + 1/x)",
        "1/log(x)",
        "exp(-atanh(1 + x))",
        "1/gamma(1/x)",
        "1/harmonic(x - 1)",
        "(1/x + 1)**x",
        "Piecewise((1, Eq(1/x, 0)), (2, True))",
        "Piecewise((1, 1/x > 0), (2, True))",
        "Mod(pi, x*pi)",
    ],
)
def test_a_pole_stays(text):
    assert substitute(sympify(text), {x: S.Zero}) is S.NaN


def test_the_reciprocal_of_a_factorial_is_0_at_a_pole():
    assert substitute(sympify("1/factorial(x)"), {x: S(-1)}) == 0


def test_a_binomial_with_a_negative_top_is_no_pole():
    assert substitute(substitute(1 / binomial(x, k), {x: S(-1)}), {k: S(3)}) == -1


def test_an_enormous_number_is_refused():
    with pytest.raises(TooLarge):
        substitute(3**x, {x: S(10**9)})


def test_a_branch_is_not_chosen_from_a_few_digits_of_a_sum():
    test = built(Gt, Sum((-1) ** k, (k, 0, S.Infinity)), S.Zero)
    with pytest.raises(TooFine):
        built(Piecewise, (1, test), (0, True))
