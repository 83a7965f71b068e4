import json
from itertools import product

import pytest
from sympy import Rational, factorial, harmonic, symbols, sympify

import symlink
from symlink.kernel.identity import is_zero
from symlink.kernel.regions.region import Region
from symlink.kernel.stirling import stirling1
from symlink.syntax.files.saved_expressions import write_expression

d, k, n = symbols("d k n")
PROFILE = ("L(d,n+1) = L(d,n) + L(d-1,n)/n", "L(0,n) = 1", "L(d,1) = 0 for d > 0")
TRIANGLES = {
    "signed": (
        "s(n+1,k) = s(n,k-1) - n s(n,k); s(n,n) = 1; s(n,0) = 0 for n > 0",
        (-1) ** (n + k) * stirling1(n, k),
    ),
    "depth in a search tree": (
        "P(d,n) = (n-1) P(d,n-1)/(n+1) + 2 P(d-1,n-1)/(n+1); P(d,0) = [d = 0]; P(-1,n) = 0",
        2**d * stirling1(n, d) / factorial(n + 1),
    ),
}


@pytest.mark.parametrize(("lines", "expected"), TRIANGLES.values(), ids=TRIANGLES)
def test_a_triangle_is_proved_in_stirling_numbers(proved, lines, expected):
    assert proved(lines) == expected


def test_a_saved_profile_is_plain_sympy_and_verifies(tmp_path):
    text = symlink.solve(*PROFILE, timeout=None).to_json()
    (result,) = json.loads(text)["results"].values()
    assert sympify(result["expression"]).subs({d: 5, n: 20}) == Rational(694142313941, 523069747200)
    (path := tmp_path / "profile.json").write_text(text, encoding="utf-8")
    (verified,) = symlink.verify(path, timeout=None).results.values()
    assert (verified.status, verified.expression) == ("proved", stirling1(n, d + 1) / factorial(n - 1))


@pytest.mark.parametrize(("shift", "status"), [(1, "proved"), (2, "refuted")])
def test_a_claim_may_name_them(shift, status):
    claim = f"L(d,n) = stirling(n, d+{shift}, kind=1)/(n-1)!"
    assert symlink.check(*PROFILE, claim=claim, timeout=None)["claim"].status == status


@pytest.mark.parametrize(
    ("difference", "lowest", "holds"),
    [
        (stirling1(n, 2) - factorial(n - 1) * harmonic(n - 1), 1, True),
        (stirling1(n, n - 2) - (3 * n - 1) * n * (n - 1) * (n - 2) / 24, 0, True),
        (stirling1(n, 0), 1, True),
        (stirling1(n, 0), 0, False),
        (stirling1(n + 1, k) - n * stirling1(n, k) - stirling1(n, k - 1), 0, True),
        (stirling1(n + 1, k) - k * stirling1(n, k) - stirling1(n, k - 1), 0, False),
    ],
)
def test_the_normal_form_knows_columns_diagonals_and_the_rule(difference, lowest, holds):
    assert is_zero(difference, Region([n, k], [n >= lowest])) is holds


def test_the_saved_form_has_every_value_on_plain_substitution():
    saved = sympify(write_expression(stirling1(n, k)))
    for row, column in product(range(6), range(-2, 8)):
        assert (
            saved.subs(n, row).subs(k, column) == saved.subs(k, column).subs(n, row) == stirling1(row, column)
        )
