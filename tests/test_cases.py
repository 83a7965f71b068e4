"""Recurrences and sums from bug reports, test suites and textbooks, graded as a reader of the JSON would."""

import json
from pathlib import Path

import pytest
from sympy import Product, Sum, Symbol, sympify

import symlink

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "cases"
FILES = [FOLDER / name for name in ("problems.json", "harder-problems.json")]
CASES = [case for file in FILES if file.exists() for case in json.loads(file.read_text(encoding="utf-8"))]


@pytest.mark.parametrize("case", CASES, ids=[case["id"] for case in CASES])
def test_a_case_is_proved_and_right_on_plain_substitution(case):
    command = {"solve": symlink.solve, "sum": symlink.summation}[case["command"]]
    document = json.loads(command(*case["arguments"], assume=case["assume"], timeout=None).to_json())
    (result,) = document["results"].values()
    assert result["status"] == "proved"
    expression = sympify(result["expression"])
    assert not (case["closed_form"] and expression.has(Sum, Product))
    for point in case["points"]:
        at = {Symbol(name): sympify(value) for name, value in point["at"].items()}
        expected = sympify(point["value"], rational=True)
        assert abs(expression.subs(at).doit().evalf(60) - expected) <= 1e-35 * (abs(expected) or 1)
