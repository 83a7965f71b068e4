import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import (
    Eq,
    Function,
    Integer,
    Lambda,
    Mul,
    Piecewise,
    Pow,
    Rational,
    RootSum,
    S,
    Symbol,
    expand,
    sqrt,
)
from sympy.abc import e, i, j, k, n, r, x

from symlink.kernel.expressions.root_powers import polar_power
from symlink.report.text.linear import linear
from symlink.report.text.wrapping import wrapped
from symlink.syntax.expressions.formulas import parse_expression

l = Function("l")


@pytest.mark.parametrize(
    ("expression", "text"),
    [
        (4 / (i * (i + 1) * j * (j + 1)), "4/(i (i+1) j (j+1))"),
        ((i - 1) / 2 * l(i - 1, j), "(i-1) l(i-1,j)/2"),
        ((1 - x ** (n + 1)) / (1 - x), "(1 - x^(n+1))/(1-x)"),
        (((1 + sqrt(5)) / 2) ** n, "((1 + sqrt(5))/2)^n"),
        (2 * 3**n - 2 * n, "2*3^n - 2n"),
        ((-4 * n - 2) * l(n, k) + k, "k - (4n+2) l(n,k)"),
        (8 * k**2 - k**4 - k + 8, "-k^4 + 8 k^2 - k + 8"),
        (2 * e - 3, "2 e - 3"),
        (Symbol("gamma") * (n + 1), "gamma*(n+1)"),
        (Mul(-2, k + 1, evaluate=False), "-2 (k+1)"),
        (Pow(Pow(x, n), k), "(x^n)^k"),
        (RootSum(r**5 - r - 1, Lambda(r, polar_power(r, n))), "RootSum(r^5 - r - 1, Lambda(r, r^n))"),
    ],
)
def test_reads_as_written_by_hand(expression, text):
    assert linear(expression) == text


def test_prints_integers_past_pythons_limit():
    assert linear(Rational(1, 10**5000)) == "1/1" + "0" * 5000


@settings(max_examples=150)
@given(data=st.data(), width=st.integers(30, 100))
def test_wrapped_text_parses_back(expressions, data, width):
    expression = data.draw(expressions)
    text = "\n".join(wrapped(linear(expression), width, "", "    "))
    difference = parse_expression(text, ["a"], answer=True) - expression
    point = {symbol: Rational(7 + m, 3) for m, symbol in enumerate(sorted(expression.free_symbols, key=str))}
    assert difference == 0 or abs(_value(difference, point)) < 1e-20 * (1 + abs(_value(expression, point)))


def _value(expression, point):
    return expression.replace(Function("a"), lambda m: m**2 + S.Half).subs({**point, n: 2}).doit().evalf(40)


def test_cases_parse_back():
    cases = Piecewise((1, Eq(n, 0)), (n / 2, (n < 4) & (x > 1)), (Integer(2) ** n, True))
    assert parse_expression("\n".join(wrapped(linear(cases), 30, "", "  "))) == cases


def test_long_sums_fit_and_break_before_a_sign():
    first, *others = wrapped(linear(expand((n + x + 1) ** 6)), 60, "", "  ")
    assert others and all(line.startswith("  + ") and len(line) <= 60 for line in others)


def test_a_range_moves_down_whole():
    assert wrapped("u(i,j) = 2^i + 3^j   for i >= 1, j >= 1", 32, "", "  ")[1] == "  for i >= 1, j >= 1"
