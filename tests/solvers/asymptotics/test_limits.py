"""Limits and expansions of formulas, down the whole road."""

import pytest
from sympy import Limit, Piecewise, S, oo, simplify, symbols, sympify

from symlink import oracle
from symlink.engine.road import settle
from symlink.kernel.checker import prove
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Quantity
from symlink.oracle.failure import Unable
from symlink.records.results import Agreement
from symlink.solvers.asymptotics.closed_forms import expansion_of
from symlink.syntax.expressions.facts import parse_facts

a, k, n, x = symbols("a k n x")


def limit(text, *facts):
    return settle(Quantity(Limit(sympify(text), x, oo), facts=parse_facts(facts)), digits=30).result


@pytest.mark.parametrize(
    ("text", "facts", "value"),
    [
        ("x**(2 + a/c)*rf(a, x)/rf(a + 2 + a/c, x)", ["a > 0", "c > 0"], "gamma(a + 2 + a/c)/gamma(a)"),
        ("-log(beta(x, 1 + 1/g))/log(x)", ["0 < g < 1"], "1 + 1/g"),
        ("(1 - exp(-m*x))**n*exp(exp(-m*x))", ["m > 0", "n integer"], "1"),
        ("binomial(x, n)*(a/x)**n*(1 - a/x)**(x - n)", ["a > 0", "n positive integer"], "a**n*exp(-a)/n!"),
        ("sqrt(x)*exp(-x)*besseli(n, x)", [], "1/sqrt(2*pi)"),
        ("harmonic(x) - log(x)", [], "EulerGamma"),
        ("x*(harmonic(2*x) - harmonic(x) - log(2))", [], "-1/4"),
        ("x**3*((1 + 1/x)**x - E + E/(2*x) - 11*E/(24*x**2))", [], "-7*E/16"),
        ("factorial(x)**(1/x)/x", [], "exp(-1)"),
        ("subfactorial(x)/factorial(x)", [], "exp(-1)"),
        ("(3 + 2*sqrt(2))**x/(1 + sqrt(2))**(2*x)", [], "1"),
        ("floor(x/3)/x + sin(x)/x + Min(x, 5)*atan(x)", [], "1/3 + 5*pi/2"),
    ],
)
def test_limits(text, facts, value):
    result = limit(text, *facts)
    assert result.status == "proved"
    assert simplify(result.expression - sympify(value)) == 0


def test_a_limit_has_the_cases_and_conditions_that_it_needs():
    result = limit("a**x")
    assert result.expression == Piecewise((1, sympify("Eq(a, 1)")), (0, True))
    assert [all(c.subs(a, v) for c in result.conditions) for v in (-1, -S.Half, 1, 2)] == [0, 1, 1, 0]
    assert [limit("x**a/(1 + x**a)").expression.subs(a, v) for v in (-1, 0, 1)] == [0, S.Half, 1]


@pytest.mark.parametrize(
    ("text", "status", "value"),
    [
        ("-log(x)", "diverges", -oo),
        ("(-1)**x", "diverges", None),
        ("sin(x)", "unsolved", None),
        ("sin(pi*x)", "unsolved", None),  # 0 along the whole numbers only
        ("x*(log(6) - log(2) - log(3)) + 1", "proved", 1),
    ],
)
def test_what_grows_or_swings(text, status, value):
    assert (limit(text).status, limit(text).expression) == (status, value)


@pytest.mark.parametrize(
    ("text", "facts", "series", "remainder"),
    [
        ("4/(k*(k + 1)*(k + 2))", [], "4/k**3 - 12/k**4 + 28/k**5", "k**-6"),
        ("catalan(k)", [], "4**k*(1 - 9/(8*k) + 145/(128*k**2))/sqrt(pi)/k**(3/2)", "4**k/k**(9/2)"),
        ("harmonic(k)", [], "log(k) + EulerGamma + 1/(2*k)", "k**-2"),
        ("harmonic(floor(k/2)) - harmonic(k)", [], "-log(2) + (-1)**k*(1/(2*k) - 1/(4*k**2))", "k**-4"),
        ("2**k - 1", [], "2**k - 1", "0"),
        ("harmonic(k, a)", ["a > 1"], "zeta(a) - k**(1 - a)/(a - 1) + k**-a/2", "k**(-a - 1)"),
    ],
)
def test_expansions(text, facts, series, remainder):
    problem, candidate = expansion_of(Quantity(sympify(text), (k,), (k >= 1,), parse_facts(facts)), 3)
    result = settle(problem, proposed=[candidate], digits=30).result
    assert (result.status, result.remainder) == ("proved", sympify(remainder))
    gap = (result.expression - sympify(series)).subs(a, S(5) / 2)
    assert [simplify(gap.subs(k, place)) for place in (4, 9)] == [0, 0]


@pytest.mark.parametrize(
    "text",
    [
        "polygamma(2, k + 1/3)",
        "lerchphi(-1/2, 2, k)",
        "uppergamma(1/3, k) + lowergamma(k, 2)/k**k",
        "erf(sqrt(k)) - 1",
        "besseli(1/3, k)",
        "besselj(k, 3)*besseli(k, 1)",
        "hyper((k + 1,), (k + 5/2,), -2)",
        "binomial(1/3, k)",
        "gamma(2 + 1/k)*cos(1/k)*tanh(k)",
    ],
)
def test_each_trusted_series_agrees_with_far_values(text):
    problem, candidate = expansion_of(Quantity(sympify(text), (k,), (k >= 1,)), 4)
    assert isinstance(oracle.cross_check(problem, candidate.expression, digits=20), Agreement)


@pytest.mark.parametrize(
    ("claim", "remainder"),
    [
        ("log(k) + EulerGamma + 1/(3*k)", "k**-2"),
        ("log(k) + EulerGamma", "k**-2"),
        ("log(k) + 1/2", "1/log(k)"),
        ("2*harmonic(k)", "0"),
    ],
)
def test_checker_and_oracle_each_refuse_a_false_expansion(claim, remainder):
    problem = Quantity(sympify("harmonic(k)"), (k,), (k >= 1,), remainder=sympify(remainder))
    with pytest.raises(Unproved):
        prove(problem, sympify(claim))
    with pytest.raises(Unable, match="outgrows"):
        oracle.cross_check(problem, sympify(claim))


@pytest.mark.parametrize(("text", "value"), [("(1 + 1/x)**x", "E"), ("log(x**3 + x)/log(2*x)", "3")])
def test_the_oracle_confirms_only_the_true_limit(text, value):
    problem = Quantity(Limit(sympify(text), x, oo))
    assert oracle.cross_check(problem, sympify(value), digits=25) == Agreement(25, 1)
    try:
        assert not isinstance(
            oracle.cross_check(problem, sympify(value) + S(10) ** -20, digits=25), Agreement
        )
    except Unable as failure:
        assert "could not be evaluated" in str(failure)
