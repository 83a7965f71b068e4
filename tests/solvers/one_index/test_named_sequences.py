"""Recurrences whose solutions have a name. Each value is that of the textbook formula at n = 6."""

import pytest
from sympy import Rational, Sum, Symbol, sympify

import symlink

POINT = {Symbol("n"): 6, Symbol("x"): Rational(2, 7)}
KNOWN = {
    "a(n) = a(n-1)^2 - 2; a(0) = 3": "lucas(2**(n + 1))",
    "a(n+1) = 4 a(n) (1 - a(n)); a(0) = x": "sin(2**n*asin(sqrt(x)))**2",
    "(n+1) a(n) = 3(2n-1) a(n-1) - (n-2) a(n-2); a(0) = 1; a(1) = 1": "903",
}


@pytest.mark.parametrize(("text", "known"), KNOWN.items())
def test_the_textbook_formula_is_proved(text, known):
    result = symlink.solve(*text.split(";"), digits=15, timeout=None)["solution"]
    assert result.status == "proved" and not result.expression.has(Sum)
    assert abs((result.expression / sympify(known)).subs(POINT).evalf(30) - 1) < 1e-20
