"""`symlink.plot` of a result."""

import numpy as np
import pytest
from sympy import Function, binomial, exp, factorial, symbols

import symlink
from symlink import InputError, Result
from symlink.kernel.problems import Quantity

k, n, t, a = symbols("k n t a")


def result(expression, variables, *conditions):
    problem = Quantity(expression, tuple(symbol for symbol in variables if symbol != t))
    return Result("proved", Function("P")(*variables), expression, variables, conditions, problem=problem)


POISSON = result(t**n * exp(-t) / factorial(n), (n, t), n >= 0, t > 0)
POWER = result(k**-a, (k,), k >= 1, a > 1)


def test_a_power_law_gets_logarithmic_axes_and_a_curve_for_each_value():
    (axes,) = symlink.plot(POWER, parameters={"a": [2, 3]}).axes
    assert (axes.get_xscale(), axes.get_yscale(), axes.get_ylabel()) == ("log", "log", "$P_{k}$")
    x, y = axes.lines[1].get_data()
    assert axes.lines[1].get_label() == "a = 3" and y == pytest.approx(x**-3.0)


def test_a_distribution_is_followed_past_its_peak():
    x, y = symlink.plot(POISSON, parameters={"t": 300}).axes[0].lines[0].get_data()
    assert x[0] > 100 and y.sum() == pytest.approx(1)


def test_a_time_is_drawn_as_curves_or_as_the_axis():
    assert {line.get_label() for line in symlink.plot(POISSON).axes[0].lines} >= {"t = 1.0", "t = 5.0"}
    x, y = symlink.plot(POISSON, parameters={"n": 0}, size=4).axes[0].lines[0].get_data()
    assert x[-1] == 4 and y == pytest.approx(np.exp(-x))


def test_a_heat_map_is_blank_outside_the_conditions():
    signed = result((-1) ** k * binomial(n, k), (n, k), n >= 0, k >= 0, k <= n)
    cells = symlink.plot(signed, size=4).axes[0].collections[0].get_array()
    assert cells[3].compressed() == pytest.approx([1, -3, 3, -1])


def test_a_derivation_with_no_formula_shows_its_values():
    figure = symlink.plot(symlink.solve("a(n) = a(n-1)^2 + 1", "a(0) = 0"), size=4)
    assert figure.axes[0].lines[0].get_ydata().tolist() == [0, 1, 2, 5, 26]


@pytest.mark.parametrize(
    ("subject", "keywords", "message"),
    [
        (POWER, {}, "needed for a"),
        (POWER, {"parameters": {"a": 0}}, "meets the conditions"),
        (POWER, {"parameters": {"a": 2, "k": 1}}, "leaves none"),
        (POWER, {"kind": "knn"}, "rows"),
        (Result("diverges", variables=(k,)), {}, "nothing to draw"),
    ],
)
def test_what_cannot_be_drawn(subject, keywords, message):
    with pytest.raises(InputError, match=message):
        symlink.plot(subject, **keywords)
