"""The last pass of the road: answers are short, and stay right on plain substitution."""

from fractions import Fraction

import pytest
from sympy import Eq, Piecewise, Rational, Sum, Symbol, atan, beta, exp, factorial, pi, sqrt, sympify
from sympy.abc import N, a, b, k, n, x

import symlink
from symlink import oracle
from symlink.engine.road import settle
from symlink.forms.rewriting.search import better_forms
from symlink.forms.rewriting.waves import in_real_waves
from symlink.kernel.problems import Facts, Quantity
from symlink.kernel.regions.region import Region
from symlink.oracle.failure import Unable
from symlink.records.candidates import Candidate
from symlink.solvers import attempts, shortest

_LETTERS = {name: Symbol(name) for name in ("N", "lam", "mu", "alpha", "rho")}
_FIBONACCI = "a(n) = a(n-1) + a(n-2)"


def solution(*lines, assume=()):
    result = symlink.solve(*lines, assume=assume, timeout=None)["solution"]
    assert result.status == "proved"
    return result


@pytest.mark.parametrize(
    ("lines", "assume", "expected"),
    [
        (["(2k+13) c(k) = (2k+4) c(k-1)", "c(2) = 7/17"], [], "7*rf(5, k-2)/(17*rf(19/2, k-2))"),
        (["f(k+1) = k f(k)/(k+rho+1)", "f(1) = rho/(rho+1)"], ["rho > 0"], "rho*beta(k, rho+1)"),
        (["k(t+1) = k(t) + k(t)/(2t)", "k(s) = 1"], ["s positive integer"], "rf(s+1/2, t-s)/rf(s, t-s)"),
        (["P(n+1) = lam P(n)/mu", "P(0) = (mu-lam)/mu"], ["0 < lam < mu"], "(1-lam/mu)*(lam/mu)**n"),
        (["diff(k(t), t) = k(t)/(2t)", "k(s) = 1"], ["s > 0"], "sqrt(t/s)"),
        ([_FIBONACCI, "a(0) = 1", "a(1) = 2"], [], "fibonacci(n+2)"),
        ([_FIBONACCI, "a(0) = 2", "a(1) = 1"], [], "lucas(n)"),
        (["D(n) = x D(n-1) - D(n-2)", "D(0) = 1", "D(1) = x"], [], "chebyshevu(n, x/2)"),
        (["(n+1) P(n+1) = (2n+1) x P(n) - n P(n-1)", "P(0) = 1", "P(1) = x"], [], "legendre(n, x)"),
        (["H(n+1) = 2x H(n) - 2n H(n-1)", "H(0) = 1", "H(1) = 2x"], [], "hermite(n, x)"),
        (
            ["(1+r) P(i) = r P(i+1) + P(i-1) for 0 < i < N", "P(0) = 0", "P(N) = 1"],
            ["r > 1", "N positive integer"],
            "(1 - r**-i)/(1 - r**-N)",
        ),
    ],
)
def test_an_answer_is_written_as_a_paper_would(lines, assume, expected):
    assert solution(*lines, assume=assume).expression == sympify(expected, _LETTERS)


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        ("fibonacci(k)^2", "fibonacci(n)*fibonacci(n+1)"),
        ("C(n,k) (-x)^k/k!", "laguerre(n, x)"),
        ("C(n,k) C(n+k,k) x^k", "legendre(n, 2*x+1)"),
        ("C(n,k) cos(a + k x)", "(2*cos(x/2))**n*cos(a + n*x/2)"),
        ("C(n,k) sin(k pi/3)", "3**(n/2)*sin(pi*n/6)"),
        ("C(n,k) sqrt(3)^k sin(k pi/2)", "2**n*sin(pi*n/3)"),
    ],
)
def test_a_sum_is_recognised(term, expected):
    result = symlink.summation(term, "k", 0, "n", timeout=None)["sum"]
    assert (result.status, result.expression) == ("proved", sympify(expected))


@pytest.mark.parametrize("formula", ["(1 + I)**n", "(2 + I)**n + (2 - I)**n", "gamma(n + I)", "(1 + I)**x"])
def test_a_value_with_no_plain_real_form_keeps_its_i(formula):
    assert in_real_waves(sympify(formula), Region([n], [n >= 0])) == sympify(formula)


def test_a_denominator_is_not_split_over_a_root():
    lines = "T(n+1) = 2x T(n) - T(n-1)", "T(0) = 1", "T(1) = x"
    found = symlink.solve(*lines, assume=["x > 1"], results=["generating_function"], timeout=None)[
        "generating_function"
    ]
    assert (found.status, found.expression) == ("proved", sympify("(1 - x*z)/(1 - 2*x*z + z**2)"))


def test_many_links_leave_every_result_short():
    results = symlink.derive("ba", parameters={"m": 30}, digits=20, timeout=None).results.values()
    assert all(result.status != "unsolved" and len(str(result.expression)) < 200 for result in results)
    assert {result.numeric.digits for result in results if result.numeric} == {20}


def test_a_series_with_a_late_start_has_its_value():
    result = symlink.summation("1/(k (k+3))", "k", 50, "oo", timeout=None)["sum"]
    assert result.expression == sum(Rational(1, 3 * start) for start in (50, 51, 52))


def test_long_runs_of_factors_cancel():
    rule = "a(n+2) - 2(n-19)(n+21)/((n-18)(n+22)) a(n+1) + (n-20)(n+20)/((n-18)(n+22)) a(n) = 0"
    derivation = symlink.solve(rule, "a(21) = 1", "a(22) = 2", timeout=None)
    assert derivation["solution"].expression == (127 * n - 2626) / ((n - 20) * (n + 20))
    assert all(len(str(line.right)) < 100 for step in derivation.steps for line in step.lines)


def test_polyas_urn_holds_for_whole_parameters():
    rule = "P(k,n+1) = ((a+k-1) P(k-1,n) + (b+n-k) P(k,n))/(a+b+n) for k >= 0, n >= 0"
    result = solution(rule, "P(-1,n) = 0", "P(k,0) = [k = 0]", assume=["a > 0", "b > 0"])
    for drawn in range(-1, 8):
        point = {k: drawn, n: 4, a: 1, b: 1}
        assert all(test.subs(point) for test in result.conditions)
        assert result.expression.subs(point, simultaneous=True) == (Rational(1, 5) if 0 <= drawn <= 4 else 0)


def test_the_first_node_has_no_alternating_sum():
    rule = "P(k,N+1) = (k-1) P(k-1,N)/(2N) + (1 - k/(2N)) P(k,N)"
    formula = solution(rule, "P(k,1) = [k = 1]", "P(0,N) = 0").expression
    assert not formula.has(Sum)
    assert [formula.subs({k: degree, N: 3}) for degree in (2, 3, 9)] == [Fraction(3, 8), Fraction(1, 4), 0]


def test_a_hidden_case_is_shown():
    general = N * (3 * N + 1) / 12
    (form,) = better_forms(general - 1 / (6 * factorial(2 - N)), Region([N], [N >= 2]))
    assert form == Piecewise((1, Eq(N, 2)), (general, True))


def test_the_steps_keep_binets_formula_and_end_in_the_answer():
    derivation = symlink.solve(_FIBONACCI, "a(0) = 0", "a(1) = 1", timeout=None)
    *_, before, last = (line.right for step in derivation.steps for line in step.lines)
    assert before.has(sympify("sqrt(5)")) and last == derivation["solution"].expression


@pytest.mark.parametrize("offered", [x**n + 1, x ** (n + 1) * (x**2 - 2) / (x**3 - 2 * x)])
def test_a_form_that_is_wrong_or_narrower_is_not_taken(monkeypatch, offered):
    monkeypatch.setattr(shortest, "better_forms", lambda *_: [offered])
    result = solution("a(n+1) = x a(n)", "a(0) = 1", assume=["x > 0"])
    assert (result.expression, result.conditions) == (x**n, (n >= 0, x > 0))


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (1 / exp(a * x) ** n, exp(-a * n * x)),
        ((x**2) ** n, x ** (2 * n)),
        (((x**2) ** (n + 1) - 1) / ((x - 1) * (x + 1)), (x ** (2 * n + 2) - 1) / (x**2 - 1)),
        (Sum(3 * a * x**k / factorial(k), (k, 0, n)) / a, 3 * Sum(x**k / factorial(k), (k, 0, n))),
        ((x**2) ** a, None),  # not x^(2a), since x may be negative
        (a * ((1 + sqrt(5)) / 2) ** n, None),
    ],
)
def test_powers_are_flat_where_they_may_be(formula, expected):
    assert next(iter(better_forms(formula, Region([n], [n >= 0, a > 0]))), None) == expected


_YULE = "f(k+1) = k f(k)/(k+a+1)", "f(1) = a/(a+1)"


def test_only_the_shortest_form_is_proved(monkeypatch):
    claims, certify = [], attempts.certify
    monkeypatch.setattr(attempts, "certify", lambda *given: claims.append(given[1]) or certify(*given))
    assert [solution(*_YULE, assume=["a > 0"]).expression] == claims == [a * beta(k, a + 1)]


def test_the_longer_form_is_proved_if_the_shortest_cannot_be_confirmed(monkeypatch):
    def without_betas(problem, claim, *rest):
        if claim.has(beta):
            raise Unable("no betas")
        return cross_check(problem, claim, *rest)

    cross_check = oracle.cross_check
    monkeypatch.setattr(oracle, "cross_check", without_betas)
    formula = solution(*_YULE, assume=["a > 0"]).expression
    assert not formula.has(beta) and formula.subs({a: 1, k: 3}) == Rational(1, 12)


def test_a_checked_result_is_shortened():
    problem = Quantity(atan(x) + atan(1 / x), facts=Facts(relations=(x > 0,)))
    result, _ = settle(problem, digits=20, proposed=[Candidate(pi * x / (2 * x + 2) + pi / (2 * x + 2))])
    assert (result.status, result.expression) == ("checked", pi / 2)
