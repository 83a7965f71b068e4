"""The master equations of the literature, typed as they stand."""

import json
from pathlib import Path

import pytest
from sympy import N, Rational, Symbol

import symlink

FILE = Path(__file__).resolve().parents[2] / "shared" / "cases" / "master-equations.json"
CASES = json.loads(FILE.read_text()) if FILE.exists() else []
OPEN = {"callaway-comp"}


@pytest.mark.skipif(not CASES, reason="the shared cases are absent")
@pytest.mark.parametrize("case", CASES or [{"id": "none"}], ids=lambda case: case["id"])
def test_a_case_is_proved_and_right_at_its_points(case):
    if case["id"] in OPEN:
        pytest.skip("no closed form is found for it")
    found = symlink.solve(*case["arguments"], assume=case["assume"], timeout=None).results
    result = found.get(case["result"]) or found["solution"]
    assert result.status == "proved"
    for point in case["points"]:
        at = {Symbol(name): Rational(value) for name, value in point["at"].items()}
        value, wanted = N(result.expression.subs(at, simultaneous=True).doit(), 30), Rational(point["value"])
        assert abs(value - wanted) <= abs(wanted) / 10**20
