from itertools import product
from math import comb

import numpy as np
import pytest
from flint import arb, fmpq
from sympy import Eq, Function, Piecewise, Rational, S, binomial, factorial, sqrt, symbols

from symlink.kernel.problems import Recurrence, Rule
from symlink.oracle import exact_table, value_at
from symlink.oracle.arithmetic.numbers import working_precision
from symlink.oracle.failure import Unable
from symlink.oracle.tables.whole_tables import as_recurrence, ball_table, float_table, rational_table
from symlink.syntax.recurrences.reader import parse_recurrence

i, j = symbols("i j")
u = Function("u")
QUADRANT = (i >= 1, j >= 1)


@pytest.mark.parametrize(
    "lines",
    [
        "a(n) = a(n-1)/n + a(n-2); a(1) = 1; a(2) = 3",
        "u(i,j) = u(i-1,j) + u(i,j-1) + u(i-1,j-1); u(i,0) = 1; u(0,j) = 1",
        "u(i,j) = j u(i-1,j) + u(i-1,j-1) for 0 < j < i; u(i,0) = 2^i; u(i,i) = 1 for i > 0",
        "(1 + i j) u(i,j) = u(i-1,j) + 2^(i-j) u(i,j-2); u(0,j) = j; u(i,0) = 0; u(i,1) = 1; u(3,4) = 9",
        "u(i,j) = u(i-1,j)/(1 + u(i,j-1)^2) ; u(0,j) = 1; u(i,0) = 1",
        "u(i,j) = u(i-1,2j); u(0,j) = j",
        "u(i,j) = u(i-1,j) + Mod(i j, 3); u(0,j) = j",
    ],
)
def test_every_kind_of_table_matches_plain_iteration(lines):
    recurrence = parse_recurrence(lines.split("; "))
    wanted = np.zeros((6,) * len(recurrence.indices), object)
    for point, value in exact_table(recurrence, 6).items():
        if max(point) < 6:
            wanted[point] = fmpq(value.p, value.q)
    assert (rational_table(recurrence, 5) == wanted).all()
    assert float_table(recurrence, 5) == pytest.approx(wanted.astype(float), rel=1e-13)
    with working_precision(20_000):
        assert all(map(arb.overlaps, ball_table(recurrence, 5, 30).flat, map(arb, wanted.flat)))


@pytest.mark.parametrize("size", [1, 2, 7, 70])
def test_half_a_symmetric_table_is_enough(growth, size):
    degrees, links = growth(lambda k: k / 2)
    whole = rational_table(links, size, given=(degrees,))
    assert all(
        whole[a, b] == fmpq(4, a * (a + 1) * b * (b + 1)) - fmpq(1, comb(a + b + 2, 4))
        for a, b in product(range(1, size + 1), repeat=2)
    )
    assert (rational_table(links, size, given=(degrees,), symmetric=True) == whole).all()


def test_irrational_rates(growth):
    degrees, links = growth(sqrt)
    balls = ball_table(links, 8, 40, given=(degrees,))
    assert abs(float(balls[1, 2]) - 0.5 / (2 + 2**0.5)) < 1e-15
    with pytest.raises(Unable, match="not rational"):
        rational_table(links, 8, given=(degrees,))


def test_balls_are_tight_despite_cancellation():
    recurrence = parse_recurrence(["u(i,j) = 1000 u(i-1,j) - 999 u(i,j-1)", "u(0,j) = 1/3", "u(i,0) = 1/3"])
    corner = ball_table(recurrence, 20, 30)[20, 20]
    with working_precision(2000):
        assert corner.contains(arb(1) / 3) and corner.rad() < 1e-31


def test_floats_underflow_to_zero_and_never_overflow():
    def scaled(factor):
        edges = Rule((Eq(i, 1),), S.One, S.One), Rule((), S.One, factor * u(i - 1, j))
        return float_table(Recurrence("u", (i, j), QUADRANT, edges), 40)

    column = scaled(Rational(1, 10**10))[:, 1]
    assert column[31] == pytest.approx(1e-300) and not column[32:].any()
    with pytest.raises(Unable, match="too large"):
        scaled(10**10)


@pytest.mark.parametrize(
    "formula",
    [
        S(300) ** (i + j - 2) / (factorial(i - 1) * factorial(j - 1)) / 10**260,
        Piecewise((0, Eq(i + j, 2)), (binomial(i + j - 2, i - 1) / (i + j - 2) / 2 ** (i + j), True)),
    ],
    ids=["poisson", "decay"],
)
def test_closed_forms_whose_factors_overflow(formula):
    table = float_table(as_recurrence(formula, (i, j), QUADRANT), 1100)
    for point in [(1, 1), (2, 3), (300, 310), (400, 600)]:
        wanted = float(value_at(formula, dict(zip((i, j), point, strict=True))))
        assert table[point] == pytest.approx(wanted, rel=1e-14, abs=0)
