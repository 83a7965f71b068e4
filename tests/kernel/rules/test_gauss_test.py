"""Convergent series that are called divergent, and series with a false value."""

import pytest
from sympy import S, Sum, atan, binomial, factorial, oo, sqrt, symbols

from symlink.kernel.certificates import Certificate, SeriesReduction
from symlink.kernel.problems import Facts, Quantity
from symlink.kernel.regions.region import Region
from symlink.kernel.rules import gauss_test
from symlink.kernel.rules.series_reduction import value_of_series

j, k, x = symbols("j k x")


def series(term, lower=1, *facts):
    return Quantity(Sum(term, (k, lower, oo)), facts=Facts(facts))


FALSE = {
    "an unknown factor": ("growth of atan(1/k) is not known", series(atan(1 / k) / k), oo),
    "a square in the exponent": ("not a hypergeometric term", series(2 ** -(k**2)), oo),
    "a start that is not whole": ("from an integer", series(1 / k**2, S.Half), oo),
    "a reduction in another index": (
        "another index",
        series(1 / k**2),
        S.One,
        Certificate(series=(SeriesReduction(j, S.One, -1 / j),)),
    ),
}


@pytest.mark.parametrize("name", FALSE)
def test_is_refused(name, refused):
    refused(*FALSE[name])


def test_facts_on_a_parameter_say_nothing_of_an_index_of_that_name(refused):
    refused("both the index", Sum(k, (k, 1, oo)), Region([], [k < 0]), Certificate(), by=value_of_series)


@pytest.mark.parametrize(
    ("split", "reason"),
    [
        ((S(2), {}, {}), "does not reduce"),
        ((S.One, {S(5): 1, S.One: -1}, {}), "does not reduce"),
        ((k + 1, {}, {}), "no linear factors"),
        ((S.One, {}, {k**2 + 1: -1}), "no known limit"),
    ],
)
def test_false_factors_of_the_ratio_are_found_out(split, reason, monkeypatch, refused):
    monkeypatch.setattr(gauss_test, "split_ratio", lambda *_: split)
    refused(reason, 1 / factorial(k), k, S.One, Region(), by=gauss_test.limit_of_divergent)


def test_the_true_factors_show_divergence():
    term = binomial(2 * k, k) / 4**k / sqrt(k)
    assert gauss_test.limit_of_divergent(term, k, S.One, Region()) is oo
