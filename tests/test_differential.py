"""A short run of benchmarks/differential.py: random problems against plain Fractions at special values."""

from collections import Counter
from dataclasses import replace
from importlib import import_module
from itertools import islice
from pathlib import Path

import pytest
from sympy import Piecewise, S
from sympy.abc import n, x

import symlink


@pytest.fixture
def differential(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).resolve().parents[1] / "benchmarks")
    return import_module("differential")


def test_random_problems_get_no_wrong_answer(differential):
    grades = {problem: differential.graded(problem) for problem in islice(differential.problems(seed=3), 50)}
    assert {str(problem): grade.fault for problem, grade in grades.items() if grade.fault} == {}
    proved = Counter(
        problem.kind for problem, grade in grades.items() if grade.name == "proved" and grade.points
    )
    assert proved.keys() == differential.SHAPES.keys()
    assert proved.total() > 35


@pytest.mark.parametrize(
    ("formula", "grade"),
    [
        (Piecewise((n, x - 1 <= 0), ((x**n - 1) / (x - 1), True)), "wrong"),
        ((x**n - 1) / (x - 1), "wrong"),
        (Piecewise((n, (x - 1) ** 2 <= 0), ((x**n - 1) / (x - 1), True)), "proved"),
    ],
)
def test_the_grader_tells_a_wrong_formula(differential, formula, grade):
    problem = import_module("random_problems").Problem("recurrence", ("(1)*u(n) = x*u(n-1) + 1", "u(0) = 0"))
    result = replace(symlink.solve(*problem.arguments, timeout=None)["solution"], expression=formula)
    assert differential.compared(problem, result).name == grade


def test_the_grader_tells_a_missing_condition(differential):
    problem = import_module("random_problems").Problem("series", ("x^k", "k", "0", "oo"))
    result = symlink.summation(*problem.arguments, timeout=None)["sum"]
    assert differential.compared(problem, result).name == "proved"
    assert differential.compared(problem, replace(result, conditions=(x < S.One,))).name == "wrong"


def test_an_equation_whose_own_term_drops_out_is_refused():
    with pytest.raises(symlink.InputError, match="comes to 0"):
        symlink.solve("(1^n-1) u(n) = x u(n-1)", "u(0) = 1")
