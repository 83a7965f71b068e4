"""Textbook recurrences of each further kind. The oracle compares every proved formula with the terms."""

import pytest
from sympy import Product, Rational, Sum, Symbol, sympify

import symlink
from symlink.deadline import Budget
from symlink.engine import fall_back, road
from symlink.records.candidates import NoMethod

POINT = {Symbol("n"): 6, Symbol("x"): Rational(2, 7), Symbol("q"): Rational(3, 5)}
KNOWN = {
    "a(n) = a(n-1) a(n-2); a(0) = 1; a(1) = 2": "2**fibonacci(n)",
    "a(n+1) = 2 a(n) (1 - a(n)); a(0) = x": "(1 - (1 - 2*x)**2**n)/2",
    "a(n+1) = a(n)/sqrt(1 + a(n)^2); a(0) = 1": "1/sqrt(n + 1)",
    "sqrt(a(n)) = sqrt(a(n-1)) + 2 sqrt(a(n-2)); a(0) = 1; a(1) = 1": "(2**(n + 1) + (-1)**n)**2/9",
    "a(n) = (1 - q^(n+2))/(1 - q^n) a(n-1); a(0) = 1": "(1 - q**(n+1))*(1 - q**(n+2))/((1 - q)*(1 - q**2))",
    "a(n) = 2^n a(n-1) + 1 - 2^n; a(0) = 2": "2**(n*(n + 1)/2) + 1",
    "a(n+1) = (2n/x) a(n) - a(n-1); a(0) = besselj(0,x); a(1) = besselj(1,x)": "besselj(n, x)",
    "(n-1) a(n) = (n/2) Sum(a(j) a(n-j), (j,1,n-1)) for n > 1; a(1) = 1": "n**(n - 1)/factorial(n)",
    "2 a(n) = 4^n - Sum(a(k) a(n-k), (k,1,n-1)) for n > 0; a(0) = 1": "binomial(2*n, n)",
}
FREE = {
    "a(n+1) - a(n) = harmonic(n)": 1,
    "a(n+8) - 17 a(n+6) + 101 a(n+4) - 247 a(n+2) + 210 a(n) = 0": 8,
    "a(n+2) - (2n+1) a(n+1) + (n^2 - 3) a(n) = 0": 2,
    "a(n+2) = (n+1) a(n+1) + a(n)": 2,
    "a(n) = (1 + 2^n) a(n-1) - 2^n a(n-2)": 2,
    "a(n+1) = 2 a(n)^2": 1,
    "a(n) = 2 a(n/2) + n": 1,
    "a(n+3) = 6 a(n+2) - 11 a(n+1) + 6 a(n); a(0) = 0; a(2) = 1": 1,
    "a(n+3) = 6 a(n+2) - 11 a(n+1) + 6 a(n); a(0) = 0": 2,
}


def solution(text, **options):
    return symlink.solve(*text.split(";"), digits=15, timeout=None, **options)["solution"]


@pytest.mark.parametrize(("text", "known"), KNOWN.items())
def test_the_textbook_formula_is_proved(text, known):
    result = solution(text)
    assert result.status == "proved" and not result.expression.has(Sum, Product)
    assert abs((result.expression / sympify(known)).subs(POINT).evalf(30) - 1) < 1e-20


@pytest.mark.parametrize(("text", "count"), FREE.items())
def test_each_missing_first_value_is_a_constant(text, count):
    result = solution(text)
    assert result.status == "proved"
    assert {s.name for s in result.expression.free_symbols} == {"n", *(f"C{i}" for i in range(count))}


def test_a_missing_value_does_not_shorten_a_stated_range():
    result = solution("a(n) = 5 a(n-1) - 6 a(n-2) for n >= 2; a(1) = 1")
    assert result.expression.subs(Symbol("n"), 0).expand() == Symbol("C0")


def test_a_convolution_with_no_closed_form_has_exact_first_values():
    lines = ("(1 + 2 k d) a(k) = d Sum(j (k-j) a(j) a(k-j), (j,1,k-1)) for k > 1", "a(1) = 1/(1 + 2 d)")
    derivation = symlink.solve(*lines, assume=["d > 0"], timeout=None)
    assert derivation["solution"].status == "unsolved"
    assert derivation.steps[-1].lines[4].right.subs(Symbol("d"), Rational(1, 4)) == Rational(76, 25515)
    assert solution(";".join(lines), parameters={"d": "1/4"}).values[5,] == Rational(76, 25515)


def test_first_order_falls_back_on_its_product_and_sum(problem, monkeypatch):
    def only_what_is_proposed(stated, proposed, ahead):
        if proposed is None:
            raise NoMethod("nothing better is found")
        return attempts(stated, proposed, ahead)

    attempts = road.attempts
    monkeypatch.setattr(road, "attempts", only_what_is_proposed)
    stated = problem("a(n+1) = (n+300)/(n+1) a(n) + 2^n/(n^2+1); a(0) = 0")
    result, _ = fall_back.settle_sequence(stated, 15, Budget(3600))
    assert result.status == "proved" and result.expression.has(Sum, Product)


@pytest.mark.parametrize(
    ("line", "sums"),
    [
        ("(n+300)/(n+1) a(n) + 2^n/(n^2+1)", 1),
        ("(n+1/2)/(n+200) a(n) + 1/(n+1)", 1),
        ("(n+1000)/(n+1) a(n) + 1", 0),
    ],
)
def test_factors_far_apart_are_not_multiplied_out(line, sums):
    result = symlink.solve(f"a(n+1) = {line}", "a(0) = 1", digits=15, timeout=None)["solution"]
    assert result.status == "proved" and not result.expression.has(Product)
    assert len(result.expression.atoms(Sum)) == sums
