"""The checker's part for infinite sums: the trusted table, and what it must refuse."""

from dataclasses import replace

import mpmath
import pytest
from sympy import (
    Function,
    I,
    Rational,
    S,
    Sum,
    binomial,
    factorial,
    harmonic,
    lambdify,
    log,
    oo,
    sin,
    sqrt,
    symbols,
)

from symlink.kernel.certificates import Certificate, SeriesReduction, StandardTerm
from symlink.kernel.failure import Unproved
from symlink.kernel.regions.region import Region
from symlink.kernel.rules.gauss_test import require_vanishing
from symlink.kernel.rules.series_reduction import require_divergent, value_of_series
from symlink.kernel.rules.standard_series import STANDARD_SERIES

a, k, n, x = symbols("a k n x")
THIRD, HALF, QUARTER = Rational(1, 3), S.Half, Rational(1, 4)

SAMPLES = {
    "binomial": [(THIRD, -HALF), (-HALF, 1)],
    "negative binomial": [(7 * THIRD, QUARTER)],
    "exponential": [(-3,)],
    "log-gamma": [(THIRD,), (7 * HALF,)],
    "complex log-gamma": [(1, 2), (HALF, THIRD), (4 * THIRD, -1)],
    "tree": [(-1, THIRD), (0, HALF), (2, THIRD)],
    "Kummer Taylor": [(0, HALF, 7 * THIRD, -2, 2), (2, 3, THIRD, 1, -HALF)],
    "Bessel Taylor": [(0, -1, 2, 1), (2, HALF, 3, -1)],
    "harmonic logarithm": [(0, HALF), (1, -THIRD), (0, -1)],
    "harmonic exponential": [(0, 2), (1, -THIRD)],
    "harmonic central binomial": [(0, HALF), (1, -THIRD)],
    "Wallis": [(2,), (THIRD,)],
    "polylogarithm": [(1, THIRD), (1, -1), (3, -HALF), (2, 1), (HALF, -1)],
    "Lerch": [(2, THIRD, -HALF)],
    "zeta": [(2, 1), (3, HALF), (4, THIRD)],
    "digamma": [(THIRD,), (Rational(3, 8),), (Rational(9, 7),)],
    "alternating": [(1, QUARTER), (2, HALF), (3, HALF), (5, HALF), (4, THIRD)],
    "cotangent": [(1, 2), (HALF, THIRD), (THIRD, 1), (1, I / 3)],
    "complex digamma": [(THIRD, 1)],
    "repeated quadratic": [(1, 2, 0, 2), (HALF, THIRD, 0, 3), (THIRD, 1, 0, 2), (THIRD, 1, 1, 2)],
    "cosecant": [(HALF,), (I / 3,)],
    "Euler": [(12,), (13,)],
    "Fourier": [(11, 2), (12, 5)],
    "log-sine": [(S.Pi,), (S.Pi / 2,)],
    "incomplete gamma": [(THIRD, -2), (4 * THIRD, 2)],
    "error function": [(HALF,), (I,)],
    "imaginary error function": [(HALF,), (I,)],
    "exponential tail": [(THIRD, 2), (5 * THIRD, -2)],
    "exponential integral": [(2,), (-2,)],
    "cosine": [(2,), (I,)],
    "sine": [(2,), (I,)],
    "arctangent": [(HALF,), (I,)],
    "arcsine": [(HALF,), (I / 2,)],
    "arcsine quotient": [(THIRD,), (I / 2,)],
    "squared arcsine": [(THIRD,), (I / 2,)],
    "central binomial": [(THIRD,), (-1,)],
    "Bessel": [(0, 3), (THIRD, 2), (THIRD, -2)],
    "modified Bessel": [(2, 3), (-THIRD, 2)],
    "Gauss": [(THIRD, 2 * THIRD, 4)],
    "hypergeometric": [(HALF, 2, THIRD, 2, QUARTER), (5, 0, THIRD)],
}


@pytest.mark.parametrize("name", STANDARD_SERIES)
def test_each_row_agrees_with_numerical_summation(name):
    for arguments in SAMPLES[name]:
        row = STANDARD_SERIES[name](n, *map(S, arguments))
        assert any(all(bound.holds(Region()) for bound in bounds) for bounds in row.regions)
        term = lambdify(
            n, row.term.replace(binomial, Function("choose")), [{"choose": mpmath.binomial}, "mpmath"]
        )
        with mpmath.workdps(20):
            if name in ("Euler", "Fourier"):  # these defeat extrapolation, but fall quickly at high order
                total = mpmath.fsum(map(term, map(mpmath.mpf, range(100))))
            elif name == "log-sine":
                total = mpmath.nsum(
                    lambda block, f=term: sum(f(4 * block + r) for r in range(4)), [0, mpmath.inf]
                )
            else:
                total = mpmath.nsum(term, [0, mpmath.inf])
        assert abs(complex(total) - complex(row.value.n(20))) < 1e-12


def reduction(antidifference, *standard, start=1):
    return Certificate(series=(SeriesReduction(k, S(start), S(antidifference), standard),))


def test_a_reduction_gives_head_boundary_and_standard_values():
    certificate = reduction(-1 / k, StandardTerm("zeta", (S(2), S(2)), S.One), start=2)
    value = value_of_series(Sum(1 / (k * (k + 1)) + k**-2, (k, 1, oo)), Region(), certificate)
    assert value == 1 + S.Pi**2 / 6


@pytest.mark.parametrize(
    ("summand", "certificate", "reason"),
    [
        (2**k, reduction(2**k), "tend to 0"),
        (1 / (k * (k + 1)), reduction(1 - 1 / k), "tend to 0"),
        (1 / (k * (k + 1)), reduction(-2 / k), "reduce to 0"),
        (1 / (k * (k + 1)), reduction(-1 / k, start=0), "outside the range"),
        (1 / (k * (k + 1)), reduction(0, start=0), "reduce to 0"),
        (1 / ((k - 3) * (k - 2)), reduction(-1 / (k - 3)), "undefined"),
        (x**k / k, reduction(0, StandardTerm("polylogarithm", (S.One, x), S.One)), "converge"),
        (1 / k, reduction(0, StandardTerm("zeta", (S.One, S.One), S.One)), "converge"),
        (1 / k, reduction(0, StandardTerm("zeta", (S(2), S.One), k)), "not a standard series"),
        (1 / k, reduction(0, StandardTerm("zeta", (), S.One)), "other arguments"),
    ],
)
def test_a_faulty_reduction_is_refused(summand, certificate, reason):
    with pytest.raises(Unproved, match=reason):
        value_of_series(Sum(summand, (k, 1, oo)), Region([], [x > 0, x <= 1]), certificate)


@pytest.mark.parametrize(
    "term", [binomial(2 * k, k) / 4**k, k**9 * x**k, harmonic(k) * sin(k) / k, 5**k / factorial(k)]
)
def test_terms_that_vanish(term):
    region = Region([], [x > -1, x < 1])
    require_vanishing(term, k, S.One, region)
    with pytest.raises(Unproved):
        require_vanishing(term + 1, k, S.One, region)


@pytest.mark.parametrize("term", [1 / (a * k + 1), x**k, k**-a, k * binomial(2 * k, k) ** 2 / 16**k, sin(k)])
def test_terms_that_need_not_vanish(term):
    with pytest.raises(Unproved):
        require_vanishing(term, k, S.One, Region([], [a >= 0, x > 0, x <= 1]))


@pytest.mark.parametrize(
    ("term", "limit"),
    [(1 / (k + a), oo), (-binomial(2 * k, k) / 4**k, -oo), ((-2) ** k / k, S.NaN), (k + (-1) ** k, oo)],
)
def test_divergence(term, limit):
    assert require_divergent(Sum(term, (k, 2, oo)), Region([], [a >= 0])) is limit


@pytest.mark.parametrize(
    "term",
    [
        a / k,
        (-1) ** k / k,
        1 / (k * log(k) ** 2),
        sin(k) / k,
        binomial(n, k) * (-2) ** k,
        1 / k - log(1 + 1 / k),
        a**k,
        2**k / factorial(n - k),
    ],
)
def test_series_that_may_converge_are_not_called_divergent(term):
    with pytest.raises(Unproved):
        require_divergent(Sum(term, (k, 2, oo)), Region([n], [a >= 0, n >= 0]))


@pytest.mark.parametrize("first", [S.One, HALF, k], ids=["a term is lost", "no integer", "the index"])
def test_a_sum_over_all_integers_is_cut_only_where_its_terms_are_0(first):
    term = StandardTerm("exponential", (S.One,), S.One)
    reductions = (SeriesReduction(k, S.Zero, S.Zero, (term,), first),)
    total = Sum(1 / factorial(k), (k, -oo, oo))
    with pytest.raises(Unproved):
        value_of_series(total, Region(), Certificate(series=reductions))
    assert (
        value_of_series(total, Region(), Certificate(series=(replace(reductions[0], first=S.Zero),)))
        == S.Exp1
    )


def telescoped(antidifference):
    total = Sum(antidifference.subs(k, k + 1) - antidifference, (k, 1, oo))
    hints = Certificate(series=(SeriesReduction(k, S.One, antidifference),))
    return value_of_series(total, Region([], [x > 0]), hints)


@pytest.mark.parametrize("antidifference", [1 / (2**k - 1), sqrt(k + 1) - sqrt(k)])
def test_an_antidifference_may_tend_to_0_as_a_whole(antidifference):
    assert telescoped(antidifference) == -antidifference.subs(k, 1)


@pytest.mark.parametrize("antidifference", [1 / (x**k + 1), 2**k / (2**k + 1), 1 / (sqrt(k + 1) - sqrt(k))])
def test_an_antidifference_with_any_other_limit_is_refused(antidifference):
    with pytest.raises(Unproved):
        telescoped(antidifference)
