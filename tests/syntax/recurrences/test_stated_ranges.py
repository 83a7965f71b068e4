"""Reading never weakens a problem: a solution meets the user's own text at every stated point."""

import random

import pytest
from sympy import Rational, Symbol

import symlink

RATE = "n(k) = ((k-1) n(k-1) - k n(k))/2 + [k = 1]"


@pytest.mark.parametrize("line", [f"{RATE} for k >= 1", RATE])
def test_a_vanishing_coefficient_does_not_cut_the_range(line):
    assert symlink.solve(line)["solution"].values[1,] == Rational(2, 3)
    assert symlink.check(line, claim="n(k) = 7/(k(k+1)(k+2))")["claim"].status == "refuted"


def test_an_equation_in_time_keeps_its_first_line():
    lines = "diff(c(k,t), t) = c(k-1,t) - c(k,t) + [k = 1] for k >= 1; c(0,t) = 0; c(k,0) = 0"
    assert symlink.check(lines, claim="c(k,t) = 0")["claim"].status == "refuted"


@pytest.mark.parametrize(
    "lines",
    [
        "a(n) = a(n-1) + 1 for n >= 1; a(0) = 0; a(100) = 3",
        "a(n) = n a(n-1) + 1 for n >= 0; a(0) = 5",
        "u(i,j) = u(i-1,j) + u(i,j-1) for i >= 1, j >= 1; u(i,0) = 1; u(0,j) = 1; u(1,j) = 7 for j > 0",
        "(n-3) a(n) = a(n-1) for n >= 1",
        "a(n) = a(n-1)/(n-2) for n >= 1",
        "(1^n-1) u(n) = 3 u(n-1); u(0) = -1",
    ],
)
def test_a_line_that_cannot_hold_on_its_range_is_refused(lines):
    with pytest.raises(symlink.InputError):
        symlink.solve(lines)


def test_a_value_does_not_take_a_term_away_unseen():
    with pytest.raises(symlink.InputError, match="drops out"):
        symlink.solve("x u(n) = 3 u(n-1); u(0) = -1", parameters={"x": 0})


def test_lines_that_overlap_and_agree_are_kept():
    lines = (
        "u(i,j) = u(i-1,j) + u(i,j-1) for i >= 1, j >= 1; u(i,0) = 1; u(0,j) = 1; u(1,j) = j + 1 for j > 0"
    )
    assert symlink.solve(lines)["solution"].values[2, 2] == 6


def generated(seed):
    """Weights (slope, offset) by shift, a source, the first point of the range, and some values."""
    draw = random.Random(seed)
    first, top = draw.randint(0, 2), draw.randint(0, 1)
    weights = {top: (draw.randint(0, 1), draw.randint(1, 3))}
    weights[top - 1] = draw.choice([(1, -first), (-1, first), (0, -2), (1, 1 - first), (-1, -1)])
    source = (draw.randint(0, 2), first + draw.randint(0, 1))
    places = draw.sample(range(max(0, first + top - 1), first + 3), draw.choice([0, 1, 1, 2]))
    return weights, source, first, {place: draw.randint(0, 3) for place in places}


def test_a_solution_meets_the_text_at_every_stated_point():
    n, solved = Symbol("n"), 0
    for weights, (size, place), first, values in map(generated, range(60)):
        terms = " + ".join(
            f"({slope} n + {offset}) a(n + {shift})" for shift, (slope, offset) in weights.items()
        )
        lines = [
            f"{terms} = {size} [n = {place}] for n >= {first}",
            *(f"a({k}) = {v}" for k, v in values.items()),
        ]
        try:
            result = symlink.solve(*lines, digits=15)["solution"]
        except symlink.InputError:
            continue
        if result.status != "proved":
            continue
        solved += 1
        formula = result.expression.subs(dict.fromkeys(result.expression.free_symbols - {n}, 7))
        inside = {
            k: formula.subs(n, k).doit() for k in range(-2, 9) if all(c.subs(n, k) for c in result.conditions)
        }
        assert all(inside[k] == value for k, value in values.items()), lines
        for k in range(first, 7):
            needed = {
                k + shift: slope * k + offset
                for shift, (slope, offset) in weights.items()
                if slope * k + offset
            }
            assert k + max(weights) in inside, lines
            if needed.keys() <= inside.keys():  # otherwise the line only gives a term below the range
                assert sum(weight * inside[at] for at, weight in needed.items()) == size * (k == place), lines
    assert solved > 20
