import pytest
from sympy import Symbol, besseli, exp, factorial, sqrt

from symlink.oracle.failure import Unable
from symlink.oracle.systems.comparison import agreement, numbers_of
from symlink.records.results import Agreement, Counterexample
from symlink.syntax.posing import parse_problem

n, t = Symbol("n"), Symbol("t")
TOTAL = "Sum(P(n), (n,0,oo)) = 1"
CASES = {
    "minimal": (
        f"P(n-1) + (n+2)(n+1) P(n+2) = (1 + n(n-1)) P(n) for n >= 0; P(-1) = 0; {TOTAL}",
        besseli(n - 1, 2) / factorial(n) / (sqrt(2) * besseli(1, 2 * sqrt(2))),
    ),
    "walk": ("dP(n,t)/dt = (P(n-1,t) + P(n+1,t))/2 - P(n,t); P(n,0) = [n = 0]", exp(-t) * besseli(n, t)),
    "varying": (
        "dP(n,t)/dt = (P(n-1,t) - P(n,t)) exp(-t) for n >= 0; P(-1,t) = 0; P(n,0) = [n = 0]",
        (1 - exp(-t)) ** n * exp(exp(-t) - 1) / factorial(n),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_it_tells_a_closed_form_from_one_that_is_off_in_the_25th_digit(name):
    text, formula = CASES[name]
    system = parse_problem(text).problem
    assert isinstance(agreement(system, formula, (), 30), Agreement)
    assert isinstance(agreement(system, formula + formula / 10**25, (), 30), Counterexample)


def test_a_power_law_has_only_the_digits_that_are_right():
    values, errors, sure = numbers_of(parse_problem(f"(n+4) P(n+1) = (n+1) P(n); {TOTAL}").problem, 3, 50)
    assert 6 <= sure < 50
    assert abs(3 * values[0,] - 2) <= 3 * errors[0,] < 1e-5


@pytest.mark.parametrize(
    "text", [f"P(n+1) = 2 P(n); {TOTAL}", f"P(n+1) = P(n); {TOTAL}", f"P(n+1) = P(n)/2; P(0) = 1; {TOTAL}"]
)
def test_there_are_no_numbers_where_there_is_no_law(text):
    with pytest.raises(Unable):
        numbers_of(parse_problem(text).problem, 3, 10)
