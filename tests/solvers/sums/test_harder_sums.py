"""Textbook sums and products of each further kind. The oracle compares every proved value with the terms."""

from itertools import product
from math import comb

import pytest
from sympy import Function, Product, Sum, Symbol, symbols, sympify

import symlink

NATURAL = ("n integer", "n >= 0")
SUMS = [
    ("C(n,k)^2 harmonic(k)", "0..n", (), "binomial(2*n, n)*(2*harmonic(n) - harmonic(2*n))"),
    ("harmonic(k)/(n-k)", "1..n-1", (), "harmonic(n)**2 - harmonic(n, 2)"),
    ("harmonic(k)/(k 2^k)", "1..oo", (), "pi**2/12"),
    ("C(n,k) 2^k fibonacci(k)", "0..n", (), "fibonacci(3*n)"),
    ("fibonacci(k)", "1..1000", (), "fibonacci(1002) - 1"),
    ("fibonacci(k)^2", "0..n", (), "fibonacci(n)*fibonacci(n + 1)"),
    ("C(n+1,n-k) C(n+2,k) 2^k", "0..n", (), "jacobi(n, 2, 1, 3)"),
    ("1/(fibonacci(k) fibonacci(k+2))", "1..n", (), "1 - 1/(fibonacci(n + 1)*fibonacci(n + 2))"),
    ("6^k/((3^(k+1) - 2^(k+1))(3^k - 2^k))", "1..oo", (), "2"),
    ("stirling1(k,2)/k!", "1..n", (), "13132/5040"),
    ("C(k-1,r-1) p^r (1-p)^(k-r)", "r..oo", (), "1"),
    ("C(n,k) subfactorial(k)", "0..n", (), "factorial(n)"),
    ("k stirling1(n,k)/n!", "0..oo", NATURAL, "harmonic(n)"),
    ("(-1)^k C(2n,n+k)^3", "-oo..oo", NATURAL, "factorial(3*n)/factorial(n)**3"),
    ("C(n,2k+1)", "0..oo", NATURAL, "2**(n - 1)"),
    ("1/Product(j+2, (j,1,k))", "0..oo", (), "2*E - 4"),
    ("1/k - log(1 + 1/k)", "1..oo", (), "EulerGamma"),
    ("log(1 + 1/k^2)", "1..oo", (), "log(sinh(pi)/pi)"),
    ("k log(1 + 1/k)", "1..n", (), "n*log(n + 1) - log(factorial(n))"),
    ("1/((k+1) sqrt(k) + k sqrt(k+1))", "1..n", (), "1 - 1/sqrt(n + 1)"),
    ("sqrt(k+2) - 2 sqrt(k+1) + sqrt(k)", "1..oo", (), "1 - sqrt(2)"),
    ("1/(sqrt(k) + sqrt(k+1))", "1..9800", (), "98"),
    ("1/sqrt(k + sqrt(k^2 - 1))", "1..n", (), "(sqrt(n) + sqrt(n + 1) - 1)/sqrt(2)"),
    ("sqrt(2k - sqrt(4k^2 - 1))", "1..n", (), "(sqrt(2*n + 1) - 1)/sqrt(2)"),
    ("(4k + sqrt(4k^2 - 1))/(sqrt(2k+1) + sqrt(2k-1))", "1..40", (), "364"),
    ("1/((k+1)^(2/3) + (k^2+k)^(1/3) + k^(2/3))", "1..n", (), "cbrt(n + 1) - 1"),
    ("1/(k^2 + 2 sqrt(2) k + 1)", "0..oo", (), "(2 + 3*sqrt(2))/4"),
    ("2^k/((2^k - 1)(2^(k+1) - 1))", "1..oo", (), "1"),
    ("C(n,k) k^(k-1) (n-k)^(n-k-1)", "1..n-1", (), "2*(n - 1)*n**(n - 2)"),
]
PRODUCTS = [
    ("(k^3 - 1)/(k^3 + 1)", "2..n", (), "2*(n**2 + n + 1)/(3*n*(n + 1))"),
    ("(k^3 - 1)/(k^3 + 1)", "2..oo", (), "2/3"),
    ("(n + k)/k", "1..n", (), "binomial(2*n, n)"),
    ("1 + 1/k^2", "1..oo", (), "sinh(pi)/pi"),
    ("2^(1/2^k)", "1..oo", (), "2"),
    ("(1 + 1/k)^k", "1..n", (), "(n + 1)**n/factorial(n)"),
    ("cos(2^k)", "0..n", (), "sin(2**(n + 1))/(2**(n + 1)*sin(1))"),
    ("cos(pi/2^k)", "2..oo", (), "2/pi"),
    ("1 + 1/2^(2^k)", "0..oo", (), "2"),
    ("1 + 1/k^4", "1..oo", (), "(cosh(pi*sqrt(2)) - cos(pi*sqrt(2)))/(2*pi**2)"),
    ("1 + (-1)^(k+1)/(2k-1)", "1..oo", (), "sqrt(2)"),
    ("(1 + 1/k)^((-1)^(k+1))", "1..oo", (), "pi/2"),
    ("k", "3..n", ("n >= 0",), "factorial(n)/2"),
]
CASES = [("sum", *case) for case in SUMS] + [("product", *case) for case in PRODUCTS]


@pytest.mark.parametrize(
    ("kind", "term", "span", "facts", "known"), CASES, ids=[" ".join(c[:3]) for c in CASES]
)
def test_the_textbook_value_is_proved(kind, term, span, facts, known):
    command = symlink.summation if kind == "sum" else symlink.product
    result = command(term, "k", *span.split(".."), assume=facts, digits=15, timeout=None)[kind]
    assert result.status == "proved" and not result.expression.has(Sum, Product)
    assert abs((result.expression - sympify(known)).subs(Symbol("n"), 7).evalf(30)) < 1e-20


@pytest.mark.parametrize(
    ("term", "span", "known", "needs"),
    [
        ("cos(x/2^k)", (1, "n"), "sin(x)/(2**n*sin(x/2**n))", "[n >= 0, Ne(sin(x), 0)]"),
        ("cos(x/2^k)", (1, "oo"), "Piecewise((1, Eq(x, 0)), (sin(x)/x, True))", "[]"),
        ("1 + x^(2^k)", (0, "n"), "(x**2**(n + 1) - 1)/(x - 1)", "[n >= 0, Ne(x - 1, 0)]"),
        ("1 + x^(2^k)", (0, "oo"), "1/(1 - x)", "[x > -1, x < 1]"),
    ],
)
def test_a_product_by_doubling_says_what_it_needs(term, span, known, needs):
    result = symlink.product(term, "k", *span, digits=15, timeout=None)["product"]
    assert (result.status, result.expression) == ("proved", sympify(known))
    assert set(result.conditions) == set(sympify(needs))


@pytest.mark.parametrize(
    ("term", "known", "radius"),
    [
        ("fibonacci(k) x^k", "x/(1 - x - x^2)", "(sqrt(5) - 1)/2"),
        ("x^k/((1 - x^k)(1 - x^(k+1)))", "x/(1-x)^2", "1"),
    ],
)
def test_a_series_states_its_radius_once(term, known, radius):
    derivation = symlink.summation(term, "k", 1, "oo", digits=15, timeout=None)
    assert derivation["sum"].status == "proved"
    assert f"= {known} for |x| < {radius} Cross-checked" in " ".join(str(derivation).split())


def test_a_root_that_two_factors_share_counts_twice():
    term = "(k^2 + 2k - 1)(k + 1 + sqrt(2))/((k + 1 - sqrt(2))(k + sqrt(2))(k + 2 + sqrt(2)))"
    result = symlink.product(term, "k", 1, "oo", digits=15, timeout=None)["product"]
    assert (result.status, result.expression) == ("proved", sympify("sqrt(2)"))


def test_a_product_that_drifts_away_says_why():
    result = symlink.product("1 + 1/k", "k", 1, "oo", timeout=None)["product"]
    assert result.status == "unsolved" and "no limit other than 0" in result.reason


def test_a_real_count_gets_advice():
    result = symlink.summation("C(n,k) C(k,m)", "k", 0, "n", digits=15, timeout=None)["sum"]
    assert result.status == "unsolved" and "'m integer'" in result.reason


@pytest.mark.parametrize(
    ("term", "upper", "is_advised"),
    [
        ("C(k,m)", "n", True),
        ("C(k,m) x^k", "oo", True),
        ("C(m+k,k)", "n", False),
        ("k!/(k-m)!", "n", True),
        ("C(k,m)/C(k+1,m)", "n", False),
    ],
)
def test_a_proved_sum_gets_advice_if_a_whole_count_makes_it_plainer(term, upper, is_advised):
    result = symlink.summation(term, "k", 0, upper, digits=15, timeout=None)["sum"]
    assert result.status == "proved" and ("'m integer'" in (result.reason or "")) == is_advised


def test_a_sum_with_no_closed_form_gives_its_proved_recurrence():
    found = symlink.summation("C(n,k)^3", "k", 0, "n", digits=15, timeout=None)
    assert [(name, result.status) for name, result in found.results.items()] == [
        ("sum", "unsolved"),
        ("recurrence", "proved"),
    ]
    franel = sympify("(n+2)**2*f(n+2) - (7*n**2+21*n+16)*f(n+1) - 8*(n+1)**2*f(n)")
    stated = found["recurrence"].symbol.replace(Function("S"), Function("f"))
    assert (stated - franel).expand() == 0 == found["recurrence"].expression


@pytest.mark.parametrize(
    ("term", "span", "direct"),
    [
        ("C(n,k) C(k,2)", "-oo..oo", lambda n, m, k: comb(n, k) * comb(k, 2)),
        ("C(n,k) C(k,m)", "m..oo", lambda n, m, k: comb(n, k) * comb(k, m)),
        ("C(n,k) 3^k", "2..oo", lambda n, m, k: comb(n, k) * 3**k * (k >= 2)),
        ("(-1)^k C(n,k)", "m..oo", lambda n, m, k: (-1) ** k * comb(n, k) * (k >= m)),
        ("(-1)^k C(n,k)", "m..n", lambda n, m, k: (-1) ** k * comb(n, k) * (k >= m)),
    ],
)
def test_terms_that_may_end_before_the_range_starts_need_no_condition(term, span, direct):
    facts = (*NATURAL, "m integer", "m >= 0")
    result = symlink.summation(term, "k", *span.split(".."), assume=facts, digits=15, timeout=None)["sum"]
    assert result.status == "proved" and set(map(str, result.conditions)) == {"n >= 0", "m >= 0"}
    for point in product(range(5), repeat=2):
        value = result.expression.xreplace(dict(zip(symbols("n m"), map(sympify, point), strict=True)))
        assert value == sum(direct(*point, k) for k in range(5))


@pytest.mark.parametrize(("span", "right"), [("0..m", "-binomial(n, m)"), ("m..n", "binomial(n, m - 1)")])
def test_a_part_of_a_row_gives_its_recurrence_from_row_to_row(span, right):
    facts = (*NATURAL, "m integer", "m >= 0")
    found = symlink.summation("C(n,k)", "k", *span.split(".."), assume=facts, digits=15, timeout=None)
    assert (found["sum"].status, found["recurrence"].status) == ("unsolved", "proved")
    assert str(found["recurrence"].symbol) == "-2*S(n) + S(n + 1)"
    assert found["recurrence"].expression == sympify(right)


def test_a_few_nested_roots_cancel_as_many_do():
    result = symlink.summation("1/sqrt(k + sqrt(k^2 - 1))", "k", 1, 8, digits=15, timeout=None)["sum"]
    assert result.status == "proved" and result.expression.expand() == sympify("2 + sqrt(2)")
