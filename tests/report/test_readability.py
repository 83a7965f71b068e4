"""Rewritings that make a formula easier to read, and leave its value alone."""

from sympy import Eq, Piecewise, Rational, Sum
from sympy.abc import a, k, n

import symlink
from symlink.report.notation.cases import with_cases_outside
from symlink.report.text.linear import linear


def test_cases_move_outside_unless_they_test_the_index_of_a_sum():
    inner = Piecewise((1, Eq(k, 1)), (k, True))
    first, second = (Piecewise((value, Eq(a, 1)), (1 / (a - 1), True)) for value in (n, k))
    formula = first * Sum(second * inner, (k, 0, n))
    split = with_cases_outside(formula)
    assert [case.cond for case in split.args] == [Eq(a, 1), True]
    for value in (1, 3):
        assert split.subs({a: value, n: 4}).doit() == formula.subs({a: value, n: 4}).doit()


def test_many_zeros_become_a_power_of_ten():
    assert linear(n + Rational(3, 10**90)) == "n + 3/10^90"


def test_the_rising_factorial_is_explained_once():
    text = symlink.solve("a(n) = (n + x) a(n-1)", "a(0) = 1", assume=["x > 0"]).to_text()
    assert text.count("is the rising factorial") == 1
