import pytest
from sympy import sympify

from symlink.syntax.expressions.formulas import parse_expression
from symlink.syntax.mathematica import from_mathematica


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("Log[2, n]", "log(n)/log(2)"),
        ("Sum[j, {k, 1, n}, {j, Min[k, 3]}]", "Sum(j, (j, 1, Min(k, 3)), (k, 1, n))"),
        ("Boole[n == 1 || n > 3]", "Piecewise((1, Eq(n, 1) | (n > 3)), (0, True))"),
        ("If[n > 0 && n < 4, 1, 2]", "Piecewise((1, (n > 0) & (n < 4)), (2, True))"),
        (r"Gamma[n, \[Mu]] E^x Cos[Pi n]", "uppergamma(n, mu) * exp(x) * cos(pi*n)"),
    ],
)
def test_calls_keep_their_meaning(text, meaning):
    assert parse_expression(text) == sympify(meaning)


@pytest.mark.parametrize("text", ["D[n,k] == E D[n-1,k]", "{a + b}[k == 1]{c}", "Cos[n", r"\sqrt[3]{Pi}"])
def test_other_text_is_untouched(text):
    assert from_mathematica(text) == text
