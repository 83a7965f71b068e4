"""Infinite sums through the whole road, against their textbook values."""

import pytest
from sympy import Rational, Symbol, oo, symbols, sympify

import symlink

i, x = symbols("i x")
LINKS = "(4/(i*(i + 1)*k*(k + 1)) - 24/((i + k - 1)*(i + k)*(i + k + 1)*(i + k + 2)))"

SERIES = [
    ("1/(k**2*(k + 1)**2)", 1, [], "pi**2/3 - 3"),
    ("1/((3*k + 1)*(3*k + 2))", 0, [], "sqrt(3)*pi/9"),
    ("(-1)**k/(2*k + 1)**3", 0, [], "pi**3/32"),
    ("1/(k**2 + 1)", "-oo", [], "pi*coth(pi)"),
    ("1/k**s", 2, ["s > 1"], "zeta(s) - 1"),
    ("1/(k*(k + m))", 1, ["m integer", "m >= 0"], "Piecewise((pi**2/6, Eq(m, 0)), (harmonic(m)/m, True))"),
    ("x**k/(k + 1)", 0, ["-1 < x < 1"], "Piecewise((1, Eq(x, 0)), (-log(1 - x)/x, True))"),
    ("(-1)**k*x**(2*k + 1)/(2*k + 1)", 0, ["0 < x <= 1"], "atan(x)"),
    ("k**2*p*(1 - p)**(k - 1)", 1, ["0 < p < 1"], "(2 - p)/p**2"),
    ("k**2*exp(-x)*x**k/factorial(k)", 0, ["x > 0"], "x*(x + 1)"),
    ("(-1)**k*x**(2*k)/factorial(2*k)", 0, [], "cos(x)"),
    ("1/factorial(k)**2", 0, [], "besseli(0, 2)"),
    ("1/(k**2*binomial(2*k, k))", 1, [], "pi**2/18"),
    ("binomial(2*k, k)**2/(16**k*(k + 1))", 0, [], "4/pi"),
    ("binomial(n, k)*x**k", 0, ["n integer", "n >= 0"], "(x + 1)**n"),
    ("binomial(k, m)/2**k", 0, ["m integer", "m >= 0"], "2"),
    ("r*k*beta(k, r + 1)", 1, ["r > 1"], "r/(r - 1)"),
    ("harmonic(k)/2**k", 1, [], "2*log(2)"),
    ("harmonic(k)/(k + 1)**2", 1, [], "zeta(3)"),
    ("sin(k)/k", 1, [], "pi/2 - 1/2"),
    ("Sum(x**k/(factorial(j)*factorial(k - j)), (j, 0, k))", 0, [], "exp(2*x)"),
    ("lowergamma(k + 1, x)/factorial(k) + x**k/factorial(k)", 0, ["x > 0"], "x + exp(x)"),
    ("lowergamma(k + 1, x)/factorial(k) + 1/(2*k - 3)**2", 0, ["x > 0"], "x + 10/9 + pi**2/8"),
    (LINKS, 1, ["i integer", "i >= 1"], "4/((i + 1)*(i + 2))"),
    (
        "factorial(i + k - 3)/(2**(i + k)*factorial(i - 1)*factorial(k - 1))",
        1,
        ["i integer", "i >= 2"],
        "(i - 1)**-1/4",
    ),
]


@pytest.mark.parametrize(("term", "lower", "facts", "value"), SERIES)
def test_series_reaches_its_textbook_value(term, lower, facts, value):
    result = symlink.summation(term, "k", lower, "oo", assume=facts)["sum"]
    assert result.status == "proved"
    assert result.expression.expand() == sympify(value).expand()


def test_colliding_poles_get_their_own_case():
    result = symlink.summation(f"{LINKS}/k", "k", 1, "oo", assume=["i integer", "i >= 1"])["sum"]
    assert result.status == "proved"
    assert result.expression.subs(i, 1) * Rational(3, 2) == sympify("31/6 - pi**2/2")


@pytest.mark.parametrize(
    ("term", "inside", "outside"),
    [("x^k/k", [-1, "9/10"], [1, "-11/10"]), ("k x^k", ["-9/10", 0], [-1, 1]), ("1/k^x", ["11/10"], [1])],
)
def test_conditions_mark_off_the_region_of_convergence(term, inside, outside):
    result = symlink.summation(term, "k", 1, "oo")["sum"]
    assert result.status == "proved"
    holds = [
        all(c.subs(Symbol("x"), Rational(value)) for c in result.conditions) for value in inside + outside
    ]
    assert holds == [True] * len(inside) + [False] * len(outside)


@pytest.mark.parametrize(("term", "limit"), [("1/k", oo), ("1/(k log(k))", oo), ("k - 2^k", -oo)])
def test_divergence_is_shown(term, limit):
    result = symlink.summation(term, "k", 2, "oo")["sum"]
    assert (result.status, result.expression) == ("diverges", limit)


@pytest.mark.parametrize(
    ("base", "value"), [("p", "erfi(sqrt(p))/sqrt(p)"), ("p - 1", "erf(sqrt(1 - p))/sqrt(1 - p)")]
)
def test_an_error_function_is_written_in_real_numbers(base, value):
    result = symlink.summation(f"({base})^k/(k! (2k + 1))", "k", 0, "oo", assume=["0 < p < 1"])["sum"]
    assert (result.status, result.expression) == ("proved", sympify(f"sqrt(pi)*{value}/2"))


def test_an_oscillating_series_gets_no_value():
    result = symlink.summation("(-1)^k", "k", 0, "oo")["sum"]
    assert (result.status, result.value) == ("diverges", None)
