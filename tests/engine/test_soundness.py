"""Answers that must not be trusted too far, and answers that must survive being used."""

from fractions import Fraction
from itertools import permutations

import mpmath
import pytest
from sympy import I, Rational, Symbol, symbols, sympify

import symlink
from symlink import oracle
from symlink.engine.checked.late_turns import may_turn_anywhere
from symlink.errors import InputError
from symlink.kernel.failure import Unproved
from symlink.kernel.identity import require_zero
from symlink.kernel.problems import Quantity
from symlink.kernel.regions.region import Region

k, m, n, x = symbols("k m n x")


@pytest.mark.parametrize(
    ("step", "claim"), [("0", "floor(log(n+1)/20)"), ("KroneckerDelta(n^2, 10^12)", "0")]
)
def test_a_claim_that_fails_beyond_every_sample_is_not_checked(step, claim):
    result = symlink.check(f"a(n) = a(n-1) + {step}", "a(0) = 0", claim=claim, timeout=None)["claim"]
    assert result.status in ("unsolved", "refuted")


def test_hidden_turns_are_told_from_plain_ones():
    hidden = ["Max(0, log(n) - 30)", "asin(sin(x/100))", "Piecewise((0, n**2 < x), (1, True))"]
    plain = ["floor(n/2)", "sin(asin(x))", "Piecewise((0, n < 3), (1, True))"]
    assert [may_turn_anywhere(sympify(text)) for text in hidden + plain] == [True] * 3 + [False] * 3


def test_a_tiny_constant_is_plainly_not_zero():
    with pytest.raises(Unproved) as refusal:
        require_zero(sympify("erfc(100)"), Region())
    assert refusal.value.suspect


def test_a_complex_number_is_nonzero_if_one_part_is():
    region = Region([k], [k >= 0])
    assert region.nonzero(k**2 + I)
    assert not region.nonzero(k - 2 + I * (x - 1))


@pytest.mark.parametrize(
    ("lines", "point", "value"),
    [
        (["a(n) = n a(n-1)/(n-x)", "a(0) = 1"], {x: -2, n: 2}, Rational(1, 6)),
        (["a(n) = (x-n+1) a(n-1)/n", "a(0) = 1"], {x: -1, n: 3}, -1),
        (["a(n) = sqrt(-1) a(n-1) + 1", "a(0) = 0"], {n: 3}, I),
    ],
)
def test_a_solution_survives_substitution_in_any_order(lines, point, value):
    formula = symlink.solve(*lines, timeout=None)["solution"].expression
    for order in permutations(point.items()):
        assert formula.subs(order).doit().expand() == value


@pytest.mark.parametrize(
    ("term", "lower", "upper", "point"),
    [
        ("(-1)**k*binomial(n, k)", "0", "m", {n: 0, m: 3}),
        ("binomial(n - 1, k - 1)*x**k", "1", "n", {n: 4, x: 3}),
        ("binomial(n, k)*cos(k*x)", "0", "n", {n: 4, x: 1}),
        ("binomial(n, k)*sin(k*x + 1)", "0", "n", {n: 3, x: 2}),
        ("exp(sqrt(-1)*k*x)", "0", "n", {n: 4, x: 1}),
        ("1/k", "n", "2*n", {n: 3}),
        ("1/(k**2 + x)", "1", "n", {n: 3, x: 2}),
        ("1/(sqrt(k) + sqrt(k + 1))", "1", "99", {}),
    ],
)
def test_a_finite_sum_survives_substitution_in_any_order(term, lower, upper, point):
    result = symlink.summation(term, "k", lower, upper, timeout=None)["sum"]
    first, last = (sympify(limit).subs(point) for limit in (lower, upper))
    total = sum(complex(sympify(term).subs(k, place).subs(point)) for place in range(first, last + 1))
    assert result.status == "proved"
    for order in permutations(point.items()):
        assert complex(result.expression.subs(order).doit()) == pytest.approx(total)


@pytest.mark.parametrize(
    "term", ["1/(k**2 + 1)**2", "k/(k**2 + k + 1)**2", "1/(k**4 + 1)", "log(1 - 1/k**2)"]
)
def test_a_series_agrees_with_numerical_summation(term):
    result = symlink.summation(term, "k", 2, "oo", timeout=None)["sum"]
    total = mpmath.nsum(lambda place: mpmath.mpf(sympify(term).subs(k, int(place)).n(60)), [2, mpmath.inf])
    assert result.status == "proved"
    assert complex(result.expression) == pytest.approx(complex(total))


def test_a_long_sum_is_exact_where_its_value_is_short():
    result = symlink.summation("k^3", "k", 1, "10^12", timeout=None)["sum"]
    assert (result.status, result.expression) == ("proved", (10**12 * (10**12 + 1) // 2) ** 2)


def test_a_long_sum_is_a_decimal_where_its_value_is_long():
    result = symlink.summation("1/k", "k", 1, "10^6", timeout=None)["sum"]
    assert result.status == "checked"
    with mpmath.workdps(60):
        assert abs(mpmath.mpf(result.value) - mpmath.harmonic(10**6)) < 1e-47


@pytest.mark.parametrize("sign", [1, -1])
def test_the_oracle_sums_a_long_range_as_direct_addition_does(sign):
    total = sympify(f"Sum(({sign})**(k + 1)*(k**3 + 1)/(2*k**2 - 101), (k, -7, 20001))")
    scale = 10**70
    added = sum(sign ** (p % 2 + 1) * (p**3 + 1) * scale // (2 * p**2 - 101) for p in range(-7, 20002))
    value = Rational(oracle.first_values(Quantity(total))[()])
    assert abs(value / Fraction(added, scale) - 1) < 1e-48


def test_a_fact_keeps_i_a_parameter():
    result = symlink.solve("a(n) = I*a(n-1)", "a(0) = 1", assume=["I > 0"], timeout=None)["solution"]
    assert result.expression == Symbol("I") ** n


def test_a_walk_runs_over_all_the_integers():
    lines = ("u(n,k) = u(n-1,k-1)/3 + 2 u(n-1,k+1)/3", "u(0,0) = 1", "u(0,k) = 0")
    result = symlink.solve(*lines, timeout=None)["solution"]
    assert (result.status, result.conditions) == ("proved", (n >= 0,))
    assert [27 * result.expression.subs({n: 3, k: place}) for place in range(-5, 6, 2)] == [0, 8, 12, 6, 1, 0]


def test_a_walk_with_half_a_start_is_refused():
    with pytest.raises(InputError, match=r"u\(0, -1\)"):
        symlink.solve("u(n,k) = u(n-1,k-1) + u(n-1,k+1)", "u(0,0) = 1", "u(0,k) = 0 for k > 0")


def test_a_binomial_with_a_negative_top_is_summed():
    formula = symlink.summation("C(-2,k) x^k", "k", 0, "n", timeout=None)["sum"].expression
    assert formula.subs({n: 3, x: 2}) == 1 - 2 * 2 + 3 * 4 - 4 * 8
