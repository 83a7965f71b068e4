"""Recurrences from public bug reports and textbooks, each with a value from direct iteration."""

import pytest
from sympy import Rational, sympify

from symlink.solvers.certify import certify
from symlink.solvers.one_index import candidates

CASES = [
    ("a(n) = 2a(n-1) + 3n^2; a(0) = 1", {"n": "21"}, "39844295"),
    ("a(n+3) = a(n+2) + a(n+1) - a(n); a(0) = 1; a(1) = 0; a(2) = 5", {"n": "21"}, "40"),
    (
        "a(n+5) = -6a(n+2) + a(n+1) + a(n); a(0) = 1; a(1) = 0; a(2) = 2; a(3) = 1; a(4) = 3",
        {"n": "21"},
        "-33465",
    ),
    ("a(n+2) = n*a(n+1) + a(n); a(0) = 1; a(1) = 2", {"n": "21"}, "630276712975672392"),
    (
        "a(n) = 2r*cos(theta)*a(n-1) - r^2a(n-2); a(0) = 1; a(1) = r*cos(theta) | r > 0; theta > 0",
        {"r": "5/7", "theta": "acos(3/5)", "n": "21"},
        "387075408075603/558545864083284007",
    ),
    ("a(n+1) = a(n) + (n+1)^2; a(0) = 0", {"n": "21"}, "3311"),
    (
        "a(n+8) = 21a(n+7) + 273a(n+6) - 1092a(n+5) - 1820a(n+4) + 1092a(n+3) + 273a(n+2) - 21a(n+1) "
        "- a(n); a(0) = 0; a(1) = 0; a(2) = 0; a(3) = 0; a(4) = 0; a(5) = 0; a(6) = 0; a(7) = 1",
        {"n": "21"},
        "246543315138161480670",
    ),
    ("a(n) = 2a(n/2) + n; a(1) = 0", {"n": "64"}, "384"),
    ("(n+5)*a(n+2) + (n+3)*a(n+1) + (n+1)*a(n) = 0; a(0) = 1; a(1) = 1", {"n": "21"}, "1/92"),
    (
        "a(n) = x*a(n-1) - y^2a(n-2); a(1) = x; a(2) = x^2 - y^2 | x > 0; y > 0",
        {"x": "3/2", "y": "2/7", "n": "21"},
        "387578735617686127738752147/167336510850569603121152",
    ),
    ("a(n) = a(n-1) + a(n-3) + 1; a(0) = 0; a(1) = 1; a(2) = 2", {"n": "21"}, "4022"),
    ("a(n) = a(n-1) + binomial(x,n); a(0) = 1 | x > 0", {"x": "23", "n": "21"}, "8388584"),
    (
        "a(n) = (n+s-1)/(n+s+1+s/c)*a(n-1); a(0) = (1+s/c)/(s+1+s/c) | s > 0; c > 0",
        {"s": "2/7", "c": "3", "n": "21"},
        "1185162064466615874144/2450876969474346061408745",
    ),
    (
        "a(n) = (n-1)/(n+rho)*a(n-1); a(1) = rho/(rho+1) | rho > 0",
        {"rho": "9/7", "n": "21"},
        "3909821048582988049/2961569236107978404480",
    ),
    ("a(n+1) = a(n) + 1 - a(n)/(2n); a(1) = 2", {"n": "21"}, "973559885039/68719476736"),
]


@pytest.mark.parametrize(("text", "point", "value"), CASES, ids=[text[:40] for text, _, _ in CASES])
def test_the_first_proposal_is_proved_and_right_on_plain_substitution(problem, text, point, value):
    stated = problem(text)
    candidate = next(candidates(stated))
    certify(stated, candidate.expression, candidate.certificate, candidate.conditions)
    found = candidate.expression.subs(sympify(point)).doit(roots=False).evalf(40)
    assert abs(found / Rational(value) - 1) < 1e-30
