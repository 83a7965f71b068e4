from functools import cache

import numpy as np
import pytest
from sympy import Function, Rational, Symbol, expand, symbols

from symlink.deadline import Budget
from symlink.networks.floating.grid import Grid
from symlink.networks.models.catalogue import load_model
from symlink.networks.xnn import closure
from symlink.networks.xnn.derivation import derive_xnn
from symlink.networks.xnn.evolution import evolve


@cache
def derived(a=None, digits=50, seconds=None):
    return derive_xnn(load_model("xnn", parameters={"a": a} if a else {}), digits, Budget(seconds))


def within_error(result, index, expected):
    value, error = (result.values[index], result.errors[index]) if index else (result.value, result.error)
    return abs(Rational(str(value)) - Rational(expected)) <= error


def test_without_a_value_there_are_equations_and_no_numbers():
    derivation = derived()
    assert all(r.status == "unsolved" and "a must be set" in r.reason for r in derivation.results.values())
    (i, j), f, l = symbols("i j"), Function("f"), Function("l")
    interior = next(line for step in derivation.steps for line in step.lines if line.left.has(l(i, j)))
    expected = (1 + f(i) + f(j)) * l(i, j) - f(i - 1) * l(i - 1, j) - f(j - 1) * l(i, j - 1)
    assert expand(interior.left - interior.right - expected) == 0
    assert any(line.right.has(Symbol("a")) for step in derivation.steps for line in step.lines)


def test_one_half_is_a_closure_to_ten_digits():
    derivation = derived("1/2")
    assert float(derivation["degree_distribution"].values[1,]) == pytest.approx(0.6112371, abs=5e-8)
    for result in derivation.results.values():
        assert result.status == "approximation" and "closure" in result.reason
        assert max(result.errors.values(), default=result.error) < 1e-8
    assert max(derivation["link_space"].errors.values()) < 1e-12
    assert "agrees" in derivation["link_space"].reason


def test_the_two_methods_meet_as_the_cutoff_grows():
    steady = closure.steady_state(0.5).link_space(10)
    gaps = [abs(evolve(0.5, cutoff, 1e13)[:11, :11] - steady).max() for cutoff in (40, 80, 160)]
    assert gaps[0] > 10 * gaps[1] > 100 * gaps[2] and gaps[2] < 1e-10


@pytest.mark.parametrize("a", ["2/5", "1/2"])
def test_errors_cover_a_larger_cutoff_and_order(a):
    grid = Grid(order=15, pieces=16)
    guess = closure.steady_state(float(Rational(a)))
    start = guess.grid.interpolate(np.log(guess.rates / guess.grid.degrees), grid.degrees)
    state = closure._iterate(float(Rational(a)), grid, start + np.log(grid.degrees)).state
    derivation = derived(a)
    for (i, j), expected in np.ndenumerate(state.corner(10)[1]):
        assert within_error(derivation["link_space"], (i + 1, j + 1), expected)
    for k, expected in enumerate(state.neighbour_means(1)[:10], 1):
        assert within_error(derivation["knn"], (k,), expected)
    assert within_error(derivation["assortativity"], (), state.assortativity())
    assert within_error(derivation["tail_exponent"], (), 1 + 1 / state.slope)


@pytest.mark.parametrize("digits", [4, 50])
def test_errors_cover_random_attachment_at_a_equal_to_one(digits):
    derivation, half = derived("1", digits), Rational(1, 2)
    for k in range(1, 11):
        row = half ** (k - 1) - Rational(1, 3) ** (k - 1)
        assert within_error(derivation["degree_distribution"], (k,), half**k)
        assert within_error(derivation["link_space"], (1, k), row)
        assert within_error(derivation["conditional"], (1, k), 2 * row)
        assert within_error(derivation["cumulative"], (k, 1), (k + 1) * half ** (k - 1))
        assert within_error(derivation["knn"], (k,), Rational(k * k + 5 * k + 8, 4 * k))
    assert within_error(derivation["assortativity"], (), 0)
    assert derivation["tail_exponent"].status == "diverges"
    assert within_error(derivation["beta_limit"], (), 0)


def test_a_heavy_tail_gives_no_truncated_moments():
    derivation = derived("1/4")
    assert float(derivation["degree_distribution"].values[1,]) == pytest.approx(0.714, abs=5e-4)
    assert "does not converge" in derivation["degree_distribution"].reason
    assert derivation["tail_exponent"].value < 3
    for name in ("knn", "assortativity"):
        result = derivation[name]
        assert (result.status, result.value, result.values) == ("diverges", None, {})


def test_no_steady_state_is_claimed_at_zero():
    result = derived("0")["link_space"]
    assert result.status == "unsolved" and "does not converge" in result.reason


def test_running_out_of_time_keeps_the_equations():
    derivation = derived("3/4", seconds=0)
    assert "time ran out" in derivation["link_space"].reason and derivation.steps
