"""The grader of benchmarks/cases.py, on a few cases whose grades are known."""

import json
import shutil
import sys
import time
from importlib import import_module
from pathlib import Path

import pytest
from sympy import Piecewise, Sum, exp, harmonic, hyper, polygamma
from sympy.abc import j, k, n, x

pytestmark = [
    pytest.mark.skipif(sys.platform == "win32", reason="the benchmarks fork"),
    pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning"),
]

TRIANGLE = {
    "id": "triangle",
    "command": "sum",
    "arguments": ["k", "k", "1", "n"],
    "assume": ["n >= 0"],
    "closed_form": True,
    "points": [{"at": {"n": "1"}, "value": "1"}, {"at": {"n": "4"}, "value": "10"}],
}
HANOI = TRIANGLE | {
    "id": "hanoi",
    "command": "solve",
    "arguments": ["a(n) = 2 a(n-1) + 1", "a(0) = 0"],
    "assume": [],
    "points": [{"at": {"n": "5"}, "value": "31"}],
}


@pytest.fixture
def cases(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).resolve().parents[1] / "benchmarks")
    return import_module("cases")


@pytest.mark.parametrize(
    ("formula", "grade"),
    [
        (n * (n + 1) / 2, "closed form"),
        (Piecewise((n * (n + 1) / 2, n > 0), (Sum(k, (k, 1, n)), True)), "closed form"),
        (n + Sum(k, (k, 0, n - 1)), "keeps a sum"),
        (n * (n + 1) / 2 + (n - 1) / 10**20, "wrong"),
        ((n**3 - n) / (2 * n - 2), "wrong"),
        (Sum(k, (k, 1, n)), "no answer"),
        (x * n, "no answer"),
    ],
)
def test_grades(cases, formula, grade):
    answer = import_module("posing").Answer(formula)
    assert cases.graded(lambda case: answer, TRIANGLE, 60).name == grade


def test_a_system_that_hangs_gives_no_answer(cases):
    assert cases.graded(lambda case: time.sleep(600), TRIANGLE, 0.1) == ("no answer", "out of time")


def test_maxima_syntax_is_read(cases):
    reply = "psi[0](x)+'sum(%e^%j,%j,0,n)+gen_harmonic_number(2,n)+%f[1,1]([1],[n+2],x)"
    expected = polygamma(0, x) + Sum(exp(j), (j, 0, n)) + harmonic(n, 2) + hyper([1], [n + 2], x)
    assert import_module("maxima").read_reply(reply) == expected


def test_every_system_solves_easy_cases(cases, tmp_path, monkeypatch, capsys):
    (tmp_path / "cases.json").write_text(json.dumps([TRIANGLE, HANOI]))
    monkeypatch.setattr(sys, "argv", ["cases.py", str(tmp_path / "cases.json")])
    cases.main()
    table = capsys.readouterr().out
    assert "| symlink | 2 | 2 | 0 | 0 | 0 | 2 |" in table
    assert "| SymPy | 2 | 2 | 0 | 0 | 0 |  |" in table
    assert ("| Maxima | 2 | 2 | 0 | 0 | 0 |  |" in table) == bool(shutil.which("maxima"))
