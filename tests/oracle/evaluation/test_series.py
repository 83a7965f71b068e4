import pytest
import sympy as sp
from sympy import Function, Limit, Rational, S, Sum, harmonic, log, oo, pi, symbols, zeta

from symlink.kernel.problems import Facts, Quantity
from symlink.oracle import cross_check, estimate, first_counterexample, value_at
from symlink.oracle.failure import Divergent, Unable
from symlink.records.results import Agreement, Counterexample

i, j, k, x = symbols("i j k x")
c, l = Function("c"), Function("l")


def series(term):
    return Quantity(Sum(term, (k, 1, oo)))


@pytest.mark.parametrize(
    ("term", "total"),
    [
        (k / 2**k, 2),
        (Rational(99, 100) ** k / k, log(100)),
        ((-1) ** k / k, -log(2)),
        ((-1) ** k / sp.sqrt(k), (sp.sqrt(2) - 1) * zeta(S.Half)),
        (k ** Rational(-11, 10), zeta(Rational(11, 10))),
        (1 / ((k + 1000) * (k + 1001)), Rational(1, 1001)),
        (1 / (k**2 + 4), (2 * pi * sp.coth(2 * pi) - 1) / 8),
        (1 / k**2 + k ** Rational(-3, 2), zeta(2) + zeta(Rational(3, 2))),
        (harmonic(k) / k**2, 2 * zeta(3)),
        (sp.sin(k) / k, (pi - 1) / 2),
        (sp.sin(pi * k / 2) / k, pi / 4),
        (sp.Mod(k, 2) / k**2, pi**2 / 8),
        (sp.binomial(k, 300) / 2**k, 2),
        (sp.binomial(9, k), 511),
        ((-200) ** k / sp.factorial(k), sp.exp(-200) - 1),
        (1 / (k * (k + 1)) - 1 / 2**k, 0),
        (1 / k - log(1 + 1 / k), sp.EulerGamma),
        (sp.Piecewise((1, k < 400), (0, True)) + 1 / k**2, 399 + zeta(2)),
    ],
    ids=str,
)
def test_series_reach_the_full_digits(term, total):
    assert cross_check(series(term), total) == Agreement(50, 1)
    assert isinstance(cross_check(series(term), total + Rational(1, 10**45)), Counterexample)


def test_many_digits():
    assert cross_check(series(1 / k**3), zeta(3), digits=500) == Agreement(500, 1)


def test_a_tiny_error_is_found():
    assert first_counterexample(series(1 / k**2), pi**2 / 6 + Rational(1, 10**300)).at == {}


@pytest.mark.parametrize(
    "term",
    [1 / k, 2**k, (-1) ** k, (-1) ** k * (k + 1) / k, 1 / sp.sqrt(k), sp.factorial(k) / 1000**k],
    ids=str,
)
def test_divergent_series_get_no_number(term):
    with pytest.raises(Divergent):
        value_at(series(term).expression, {})
    assert isinstance(cross_check(series(term), oo), Agreement)


def test_a_convergent_series_is_not_infinite():
    assert isinstance(cross_check(series(1 / k**2), oo), Counterexample)


def test_a_series_too_slow_to_sum_gets_no_number():
    with pytest.raises(Unable):
        estimate(Quantity(Sum(1 / (k * log(k) ** 2), (k, 2, oo))), digits=15, extrapolates=True)


def test_parameters_stay_where_the_series_converges():
    problem = Quantity(Sum(x**k / k, (k, 1, oo)), facts=Facts((x > -1, x < 1)))
    assert cross_check(problem, -log(1 - x)).digits == 50


def test_a_series_over_all_integers():
    assert cross_check(Quantity(Sum(1 / (k**2 + 1), (k, -oo, oo))), pi * sp.coth(pi)).digits == 50


def test_nested_series():
    problem = Quantity(Sum(1 / (i**2 * 2 ** (i * j)), (j, 1, oo), (i, 1, oo)))
    assert cross_check(problem, Sum(1 / (i**2 * (2**i - 1)), (i, 1, oo)), digits=15).digits == 15


def test_sums_over_iterated_sequences(growth):
    given = growth(lambda k: (k + 3) / 5)
    row = Quantity(Sum(l(k, j), (j, 1, oo)), (k,), (k >= 1,), given=given)
    assert cross_check(row, k * 5 * sp.rf(4, 5) / sp.rf(k + 3, 6)).digits == 50
    assert cross_check(Quantity(Sum(l(i, j), (j, 1, oo), (i, 1, oo)), given=given), 2).digits >= 30
    assert cross_check(Quantity(Limit(k * (1 - c(k) / c(k - 1)), k, oo), given=given), 6).digits == 50


def test_an_estimate_claims_only_the_digits_that_are_right(growth):
    problem = Quantity(
        Sum(l(i, j) * sp.KroneckerDelta(i, 1) / j, (j, 1, oo), (i, 1, oo)), given=growth(lambda k: k / 2)
    )
    values, agreement = estimate(problem, digits=300, extrapolates=True)
    assert 10 <= agreement.digits < 300
    assert (
        abs(Rational(values[()]) - (Rational(31, 9) - pi**2 / 3)).evalf(5, maxn=400)
        < S(10) ** -agreement.digits
    )
