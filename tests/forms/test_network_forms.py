"""Forms that the laws of networks come in."""

from sympy import Eq, Piecewise, binomial, exp, factorial, lowergamma, symbols

from symlink.forms.rewriting.search import better_forms
from symlink.kernel.regions.region import Region

i, j, k, x = symbols("i j k x")


def test_a_short_run_beside_a_binomial_becomes_one():
    term = (i - 3) * (i - 2) * (i - 1) / (6 * binomial(i + j + 2, 10))
    best = better_forms(term, Region([i, j], [i >= 4, j >= 4]))[0]
    assert best == binomial(i - 1, 3) / binomial(i + j + 2, 10)


def test_a_short_run_by_itself_stays():
    assert not better_forms(4 / (k * (k + 1) * (k + 2)), Region([k], [k >= 1]))


def test_an_incomplete_gamma_function_stands_once_and_above_the_line():
    g = lowergamma(k + 1, 6, evaluate=False)
    law = -47 * exp(-6) * ((k - 5) * exp(6) * g / (6 * factorial(k)) - 6**k / factorial(k)) / 54
    best = better_forms(law, Region([k], [k >= 4]))[0]
    assert best == 47 / (324 * factorial(k)) * (6 ** (k + 1) * exp(-6) + (5 - k) * g)


def test_two_lists_of_cases_become_one():
    first = Piecewise((0, Eq(i + j, 2)), (x ** (i + j) * factorial(i + j - 3) / factorial(j - 1), True))
    product = first * Piecewise((x, Eq(i, 1)), (i - 1, True))
    best = better_forms(product, Region([i, j], [i >= 1, j >= 1, i + j > 2]))[0]
    assert [test for _, test in best.args] == [Eq(i, 1), True]
