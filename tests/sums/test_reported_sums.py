"""Sums from public bug reports and textbooks."""

import json

from sympy import Product, Sum, Symbol, sympify

import symlink


def test_every_reported_sum_is_proved_and_right(shared):
    cases = [
        case for case in json.loads((shared / "cases/problems.json").read_text()) if case["command"] == "sum"
    ]
    assert cases
    for case in cases:
        result = symlink.summation(*case["arguments"], assume=case["assume"])["sum"]
        assert result.status == "proved", case["id"]
        assert not result.expression.has(Sum, Product), case["id"]
        for point in case["points"]:
            value = result.expression.subs({Symbol(name): sympify(at) for name, at in point["at"].items()})
            assert abs((value - sympify(point["value"])).n(50)) < 1e-35, case["id"]
