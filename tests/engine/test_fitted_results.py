"""Sequences with only a recurrence. The constants are those that the literature derives by other means."""

import pytest
from sympy import Float, Function, Limit, N, Rational, Sum, besselj, legendre, oo, symbols, sympify

from symlink.engine.further.fitted import fitted_expansion, fitted_value
from symlink.engine.road import settle
from symlink.kernel.problems import Facts, Quantity
from symlink.records.candidates import NoMethod
from symlink.syntax.recurrences.reader import parse_recurrence

n, a = symbols("n"), Function("a")
APERY = ("(n+1)^3 a(n+1) = (34n^3 + 51n^2 + 27n + 5) a(n) - n^3 a(n-1)", "a(0) = 1", "a(1) = 5")


def sequence(*lines):
    return parse_recurrence(list(lines), Facts(), {})


def expansion(*lines, terms=3):
    given = sequence(*lines)
    return fitted_expansion(Quantity(a(n), (n,), given.domain, given=(given,)), terms, 30).result


def share(formula, truth, place):
    return abs(N(formula.subs(n, Float(place, 50)) / N(truth.subs(n, place), 50) - 1, 40))


@pytest.mark.parametrize(
    ("lines", "series", "rest"),
    [
        (
            APERY,
            "(1 + sqrt(2))**(4*n + 2)/(2**(9/4)*(pi*n)**(3/2))"
            "*(1 - (48 - 15*sqrt(2))/(64*n) + (2057 - 1200*sqrt(2))/(4096*n**2))",
            "(17 + 12*sqrt(2))**n/n**(9/2)",
        ),
        (
            ("a(n) = a(n-1) + (n-1) a(n-2)", "a(0) = 1", "a(1) = 1"),
            "(n/E)**(n/2)*exp(sqrt(n) - 1/4)/sqrt(2)*(1 + 7/(24*sqrt(n)) - 119/(1152*n))",
            "(n/E)**(n/2)*exp(sqrt(n))/n**(3/2)",
        ),
        (
            ("n^2 a(n) = (7n^2 - 7n + 2) a(n-1) + 8 (n-1)^2 a(n-2)", "a(0) = 1", "a(1) = 2"),
            "2*8**n/(pi*sqrt(3)*n)*(1 - 1/(3*n) + 1/(27*n**2))",
            "8**n/n**4",
        ),
        (
            ("n a(n) = (n+1) a(n-1) + 2 (n-1)", "a(0) = 0"),
            "2*n*log(n) + (2*EulerGamma - 4)*n + 2*log(n)",
            "1",
        ),
        (("a(n) = 3 a(n-1) - 2 a(n-2)", "a(0) = 1", "a(1) = 1 + 10^(-40)"), "2**n/10**40", "2**n/n**3"),
    ],
    ids=["apery", "involutions", "franel", "quicksort", "faint"],
)
def test_known_expansions(lines, series, rest):
    result = expansion(*lines)
    assert result.status == "approximation" and "absent" not in result.reason
    assert share(result.expression, sympify(series), 7) < 1e-28
    assert share(result.remainder, sympify(rest), 7) < 1e-28


def test_oscillation():
    result = expansion("n a(n) = (2n-1) a(n-1)/3 - (n-1) a(n-2)", "a(0) = 1", "a(1) = 1/3")
    for place in (100, 101, 102):
        assert abs(N(result.expression.subs(n, place) - legendre(place, Rational(1, 3)))) < place**-3.5


def test_two_dominant_roots():
    result = expansion("a(n) = (n+1) a(n-2)/n", "a(0) = 1", "a(1) = 3", terms=5)
    for first, place in ((1, 200), (3, 201)):
        exact = Rational(first)
        for step in range(2 + place % 2, place + 1, 2):
            exact *= Rational(step + 1, step)
        assert share(result.expression, exact, place) < 1e-11


def test_a_subdominant_solution_is_found_and_flagged():
    result = expansion("a(n+1) = 2n a(n) - a(n-1)", "a(0) = besselj(0,1)", "a(1) = besselj(1,1)")
    assert "taken to be absent" in result.reason
    assert share(result.expression, besselj(n, 1), 100) < 1e-6
    assert expansion("a(n) = 3 a(n-1) - 2 a(n-2)", "a(0) = 1", "a(1) = 1").expression == 1


@pytest.mark.parametrize(
    ("lines", "why"),
    [
        (("a(n) = a(n-1)^2 + 1", "a(0) = 1"), "not linear"),
        (("a(n) = a(n-1) + 2^n a(n-2)", "a(0) = 1", "a(1) = 1"), "not polynomials"),
        (("a(n) = x a(n-1) + n a(n-2)", "a(0) = 1", "a(1) = 1"), "x needs a value"),
        (("a(n) = (n-7) a(n-1)", "a(0) = 1"), "are 0"),
        (("a(n) = (n^2 + 10^12) a(n-1)/n^2", "a(0) = 1"), "do not yet follow"),
    ],
)
def test_refusals_say_why(lines, why):
    with pytest.raises(NoMethod, match=why):
        expansion(*lines)


def test_a_kept_sum_gets_glaishers_constant():
    problem = Quantity(sympify("Sum(j*log(j), (j, 1, n))"), (n,), (n >= 1,))
    result = fitted_expansion(problem, 5, 30).result
    known = "(n**2/2 + n/2 + 1/12)*log(n) - n**2/4 + log(1.2824271291006226368753425688697917)"
    assert share(result.expression, sympify(known), 3) < 1e-28
    assert result.remainder == n**-2


def test_limits_over_a_recurrence():
    def over(function):
        return settle(Quantity(Limit(function, n, oo), given=(sequence(*APERY),)), digits=30).result

    assert over(a(n + 1) / a(n)).expression == sympify("17 + 12*sqrt(2)")
    scaled = over(a(n) * sympify("n**(3/2)/(1 + sqrt(2))**(4*n)"))
    assert scaled.status == "approximation"
    assert abs(scaled.value - N("(1 + sqrt(2))**2/(2**(9/4)*pi**(3/2))", 40)) < scaled.error < 1e-29
    assert (over(a(n)).status, "not proved" in over(a(n)).reason) == ("unsolved", True)


def test_a_numerical_moment_agrees_with_the_proved_one():
    given = sequence("(n+5) a(n) = (n-1) a(n-1)/2 + (n-2) a(n-2)/2", "a(1) = 5/6", "a(2) = 5/84")
    mean, fourth = (Quantity(Sum(n**p * a(n), (n, 1, oo)), given=(given,)) for p in (1, 4))
    estimate = fitted_value(mean, 30).result
    assert settle(mean, digits=20).result.expression == Rational(10, 7)
    assert abs(estimate.value - Rational(10, 7)) < estimate.error < 1e-15
    assert "does not converge" in settle(fourth, digits=20).result.reason
