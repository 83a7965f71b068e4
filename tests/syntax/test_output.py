"""What the product prints pastes back as a claim."""

import pytest
import sympy as sp
from sympy import Symbol
from sympy.abc import k, n, r, x

from symlink.report.latex.printer import Printer
from symlink.report.text.linear import linear
from symlink.syntax.files.saved_expressions import write_expression
from symlink.syntax.problems.claims import parse_claim
from symlink.syntax.recurrences.reader import parse_recurrence

PROBLEM = parse_recurrence("a(n) = (x + gamma + I + lam + x0 + rate) a(n-1); a(0) = 1")
gamma, current, lam, x0, rate = map(Symbol, ["gamma", "I", "lam", "x0", "rate"])


@pytest.mark.parametrize("printed", [linear, write_expression, lambda e: f"${Printer().source(e)}$"])
@pytest.mark.parametrize(
    "answer",
    [
        gamma * (n + 1) * sp.gamma(n + gamma) / sp.factorial(2 * n),
        lam * x0**n * rate * (n + 2) * sp.exp(-x) + sp.log(x) ** 2 * sp.cos(n * x),
        current * (1 + sp.I) ** n,
        sp.rf(x + 1, n) * sp.ff(x, n - 1) * sp.binomial(2 * n, n),
        sp.harmonic(n, 2) * sp.harmonic(n + 1) ** 2
        + sp.polygamma(1, n + x) * sp.polygamma(0, n)
        + sp.zeta(3),
        x * sp.Sum(x**k / k, (k, 1, n)) * sp.Product(k + x, (k, 1, n)) + sp.floor(n / 2) + sp.Mod(n, 3),
        sp.RootSum(r**3 - r - 1, sp.Lambda(r, r**n / (3 * r**2 - 1))),
        sp.Piecewise((x, sp.Eq(n, 0) & sp.Eq(x, 1)), (sp.KroneckerDelta(n, 3), n < 5), (1 / x, True)),
    ],
    ids=str,
)
def test_pastes_back(answer, printed):
    assert parse_claim(f"a(n) = {printed(answer)}", PROBLEM)[0] == answer


def test_a_wrapped_line_with_its_range():
    text = "a(n) = 2^n (n+1)\n      (n+2)\n      - x   for n >= 0"
    assert parse_claim(text, PROBLEM)[0] == 2**n * (n + 1) * (n + 2) - x
