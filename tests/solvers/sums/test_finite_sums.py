"""Finite sums through the whole road, each compared with its terms added up one by one."""

import pytest
from sympy import Product, Rational, Sum, Symbol, binomial, harmonic, lerchphi, log, symbols, sympify

import symlink
from symlink.errors import InputError

k, m, n = symbols("k m n")
REALS = {Symbol("x"): Rational(2, 7), Symbol("y"): Rational(5, 3)}

SUMS = [
    ("k**4", "1", "n"),
    ("1/(2*k - 3)", "0", "n"),
    ("1/(3*k + 1)", "0", "n"),
    ("1/(k**2 - 1)", "2", "n"),
    ("1/(k*(n + 1 - k))", "1", "n"),
    ("1/(k*(k + m))", "1", "n"),
    ("1/(k + 1)", "m", "n"),
    ("(-1)**k/k", "1", "n"),
    ("1/(k**2 + 1)", "0", "n"),
    ("k*x**k", "0", "n"),
    ("k**x", "1", "n"),
    ("k*factorial(k)", "0", "n"),
    ("x**k/factorial(k)", "0", "n"),
    ("harmonic(k)**2", "1", "n"),
    ("harmonic(k)/k", "1", "n"),
    ("harmonic(n - k)", "0", "n"),
    ("sin(k*x)", "1", "n"),
    ("y**k*cos(k*x)", "0", "n"),
    ("sqrt(k + 1) - sqrt(k)", "1", "n"),
    ("log(k)", "1", "n"),
    ("fibonacci(k)", "0", "n"),
    ("floor(k/2)", "0", "n"),
    ("Abs(k)", "-n", "n"),
    ("Min(k, m)", "1", "n"),
    ("KroneckerDelta(k, m)*k**2", "0", "n"),
    ("(-1)**k*binomial(m, k)", "0", "n"),
    ("(-1)**k*k**2*binomial(n, k)", "0", "n"),
    ("(-1)**k*k**2*binomial(2*n, n + k)*binomial(n + k, k)", "1", "n"),
    ("(-1)**k*binomial(2*n, k)", "0", "n"),
    ("(-1)**k*binomial(n, k)/(k + x)", "0", "n"),
    ("binomial(n, k)*2**k + 1/(k + 1)", "0", "n"),
    ("binomial(n, 2*k)", "0", "floor(n/2)"),
    ("binomial(n, k)*binomial(k, m)", "0", "n"),
    ("binomial(2*k, k)*binomial(2*n - 2*k, n - k)/((k + 1)*(n - k + 1))", "0", "n"),
    ("Sum(1/j, (j, k, n))", "1", "n"),
]
FACTS = {"n": ["n integer", "n >= 0"], "m": ["m integer", "m >= 0"], "x": ["x > 0"], "y": ["y > 0"]}


@pytest.mark.parametrize(("term", "lower", "upper"), SUMS)
def test_closed_form_equals_the_terms_added_up(term, lower, upper):
    summand, first, last = sympify([term, lower, upper])
    names = {symbol.name for part in (summand, first, last) for symbol in part.free_symbols}
    facts = [fact for name in sorted(names) for fact in FACTS.get(name, [])]
    result = symlink.summation(term, "k", lower, upper, assume=facts)["sum"]
    assert result.status == "proved"
    assert not result.expression.has(Sum, Product)
    for size, other in [(0, 0), (0, 3), (1, 0), (2, 2), (3, 5), (6, 1)]:
        point = {m: other, n: size, **REALS}
        terms = (
            summand.subs(point).subs(k, i).doit() for i in range(first.subs(point), last.subs(point) + 1)
        )
        assert abs((result.expression.subs(point) - sum(terms)).n(30)) < 1e-25


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        ("1/(2*k - 1)", harmonic(2 * n) - harmonic(n) / 2),
        ("1/(k*2**k)", log(2) - 2 ** (-n - 1) * lerchphi(Rational(1, 2), 1, n + 1)),
        ("1/(k*(k + 1))", n / (n + 1)),
        ("k*binomial(n, k)**2", n * binomial(2 * n, n) / 2),
        ("k*binomial(n, k)", n * 2 ** (n - 1)),
    ],
)
def test_results_take_their_textbook_form(term, expected):
    result = symlink.summation(term, "k", 1, "n")["sum"]
    assert result.expression == expected
    assert (n >= 0) in result.conditions


@pytest.mark.parametrize("term", ["1/(k - 3)", "1/binomial(2, k)", "factorial(2 - k)"])
def test_a_term_undefined_inside_the_range_is_bad_input(term):
    with pytest.raises(InputError, match="undefined at k = 3"):
        symlink.summation(term, "k", 1, "n")


def test_a_sum_without_closed_form_still_shows_its_recurrence():
    derivation = symlink.summation("binomial(n, k)^3", "k", 0, "n")
    assert derivation["sum"].status == "unsolved"
    assert "recurrence of order 2" in derivation["sum"].reason
    recurrence = next(step for step in derivation.steps if step.title == "Sum the certificate").lines[0].left
    franel = recurrence.replace(
        lambda e: e.is_Function, lambda e: Sum(binomial(e.args[0], k) ** 3, (k, 0, e.args[0]))
    )
    assert recurrence != 0
    assert [franel.subs(n, size).doit() for size in range(3)] == [0, 0, 0]
