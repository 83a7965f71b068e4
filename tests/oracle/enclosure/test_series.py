import pytest
from sympy import Limit, Rational, Sum, Symbol, oo, sympify

from symlink import oracle
from symlink.kernel.problems import Quantity
from symlink.oracle.failure import Divergent, Unable

k = Symbol("k")


def enclosed(term, lower=1, digits=30):
    return oracle.value_with_error(Quantity(Sum(sympify(term), (k, lower, oo))), digits)


@pytest.mark.parametrize(
    ("term", "total"),
    [
        ("(99/100)**k/k", "log(100)"),
        ("(-1)**k/sqrt(k)", "(sqrt(2)-1)*zeta(1/2)"),
        ("k**(-pi)", "zeta(pi)"),
        ("harmonic(k)/k**2", "2*zeta(3)"),
        ("sin(k)/k", "(pi-1)/2"),
        ("1/k-log(1+1/k)", "EulerGamma"),
        ("1/(3*k+1)-1/(3*k+2)", "pi/(3*sqrt(3))-1/2"),
        ("(-1)**floor(k/2)/k", "pi/4-log(2)/2"),
        ("binomial(2*k,k)/4**k/k", "log(4)"),
        ("k**(k-1)/factorial(k)/exp(k)", "1"),
        ("atan(1/(2*k**2))", "pi/4"),
        ("floor(1000/k)", "7069"),
        ("Min(k,300)/k**3", "harmonic(300,2)+300*(zeta(3)-harmonic(300,3))"),
        ("1/2**k+KroneckerDelta(k**2,10**6)", "2"),
    ],
)
def test_a_ball_holds_the_sum_to_all_its_digits(term, total):
    value, error, digits = enclosed(term)
    assert digits == 30
    assert abs(Rational(value) - sympify(total)).evalf(5, maxn=200) <= error < 1e-25


def test_a_late_bump_is_not_missed():
    assert abs(enclosed("1/2**k+exp(-(k-2000)**2)")[0] - 2.772637204826652) < 1e-14


def test_a_case_that_never_stops_switching_leaves_few_digits():
    value, error, digits = enclosed("floor(log(k)/log(10))/(k*(k+1))")
    assert 0 < digits < 6
    assert abs(value - Rational(1, 9)) <= error


@pytest.mark.parametrize(
    "term", ["sin(k)", "1/(k*log(k+1))", "(-1)**floor(k/2)", "Min(1,1000/k)", "1/k**2+1/k/10**40"]
)
def test_divergence_is_told(term):
    with pytest.raises(Divergent):
        enclosed(term)


@pytest.mark.parametrize("term", ["(-1)**k*floor(log(k)/log(2))/k", "sin(k**2)/k", "1/(k**3*sin(k)**2)"])
def test_a_series_with_no_bound_is_not_called_divergent(term):
    with pytest.raises(Unable):
        enclosed(term)


def test_the_halves_of_a_series_over_all_integers_may_not_cancel():
    with pytest.raises(Divergent):
        enclosed("k/(k**2+1)", lower=-oo)


def test_a_limit_is_taken_past_a_late_switch():
    assert oracle.first_values(Quantity(Limit(sympify("Min(k,10**6)*(1+1/k)"), k, oo))) == {(): 10**6}
