"""Files as earlier releases wrote them. They are never regenerated: each later release must open them."""

import json
from pathlib import Path

import pytest
from sympy import Rational

import symlink

FORMAT_1 = Path(__file__).parent / "format_1"


@pytest.mark.parametrize("path", sorted(FORMAT_1.glob("*.json")), ids=lambda path: path.stem)
def test_saved_results_verify(path):
    saved = json.loads(path.read_text(encoding="utf-8"))["results"]
    verified = symlink.verify(path, timeout=None).results
    assert {name: result.status for name, result in verified.items()} == {
        name: entry["status"] for name, entry in saved.items() if entry["status"] != "unsolved"
    }


def test_a_model_file_is_derived():
    degrees = symlink.derive(FORMAT_1 / "model.toml", parameters={"w": 1})["degree_distribution"]
    assert degrees.values[3,] == Rational(1, 8)


def test_a_claims_file_is_checked():
    results = symlink.check_claims(FORMAT_1 / "claims.toml").results
    assert [result.status for result in results.values()] == ["proved", "refuted"]


def test_a_file_of_events_is_derived():
    mean = symlink.derive(FORMAT_1 / "events.toml", results=["mean_degree"])["mean_degree"]
    assert mean.expression == Rational(56, 15)
