"""Recurrences whose solutions have a name. Each value is that of the textbook formula at n = 6."""

import pytest
from sympy import Rational, Sum, Symbol, sympify

import symlink

POINT = {Symbol("n"): 6, Symbol("x"): Rational(2, 7)}
KNOWN = {
    "a(n) = a(n-1)^2 - 2; a(0) = 3": "lucas(2**(n + 1))",
    "a(n+1) = 4 a(n) (1 - a(n)); a(0) = x": "sin(2**n*asin(sqrt(x)))**2",
    "(n+1) a(n) = 3(2n-1) a(n-1) - (n-2) a(n-2); a(0) = 1; a(1) = 1": "903",
    "a(n+1) = 2 a(n)/(1 + a(n)^2); a(0) = 1/2": "tanh(2**n*atanh(1/2))",
    "a(n+1) = 2 + 1/a(n); a(0) = 2": "408/169",
}


@pytest.mark.parametrize(("text", "known"), KNOWN.items())
def test_the_textbook_formula_is_proved(text, known):
    result = symlink.solve(*text.split(";"), digits=15, timeout=None)["solution"]
    assert result.status == "proved" and not result.expression.has(Sum)
    assert abs((result.expression / sympify(known)).subs(POINT).evalf(30) - 1) < 1e-20


@pytest.mark.parametrize(
    ("text", "known"),
    [
        ("a(n+1) = 1 + 1/a(n); a(0) = 1", "fibonacci(n + 2)/fibonacci(n + 1)"),
        ("a(n) = n a(n-1) + (-1)^n; a(0) = 1", "subfactorial(n)"),
        ("a(n) = 2 a(n-1) + H_{3n}^4; a(0) = 0", "Sum(2**(n - j)*harmonic(3*j)**4, (j, 1, n))"),
        ("a(n+1) = a(n) + 1/(n^5 + n + 3); a(0) = 0", "Sum(1/(j**5 + j + 3), (j, 0, n - 1))"),
    ],
)
def test_the_answer_is_written_as_a_paper_would(text, known):
    result = symlink.solve(*text.split(";"), digits=15, timeout=None)["solution"]
    assert (result.status, result.expression) == ("proved", sympify(known))
