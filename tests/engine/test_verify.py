import json
import subprocess
import sys

import pytest

import symlink
from symlink.report.saved.results import digest

DERIVATIONS = {
    "recurrence": lambda: symlink.solve("(n+x) a(n) = n a(n-1) + 1", "a(0) = 1"),
    "general": lambda: symlink.solve("a(n) = a(n-1) + a(n-2) + a(n-3)"),
    "powers": lambda: symlink.solve("a(n) = 2 a(n/2) + n", "a(1) = 0"),
    "lattice": lambda: symlink.solve("a(n,k) = a(n-1,k) + a(n,k-1) + a(n-1,k-1)", "a(n,0) = 1", "a(0,k) = 1"),
    "induction": lambda: symlink.summation("C(n,k)^2", "k", 0, "n", assume=["n >= 0"]),
    "series": lambda: symlink.summation("k x^k", "k", 0, "oo"),
    "divergent": lambda: symlink.summation("1/k", "k", 1, "oo"),
    "reserved names": lambda: symlink.solve("S(n) = lambda S(n-1) + I", "S(0) = N"),
    "model": lambda: symlink.derive("ra", parameters={"m": 2}, timeout=None),
}


def verdicts(document, tmp_path):
    path = tmp_path / "result.json"
    path.write_text(json.dumps(document))
    return {name: result.status for name, result in symlink.verify(path, timeout=None).results.items()}


@pytest.mark.parametrize("kind", DERIVATIONS)
def test_a_saved_result_is_proved_again(kind, tmp_path):
    document = json.loads(DERIVATIONS[kind]().to_json())
    certified = {n: e["status"] for n, e in document["results"].items() if "certificate" in e}
    assert certified and verdicts(document, tmp_path) == certified


def wrong_expression(entry):
    entry["expression"] = entry["certificate"]["claim"] = f"({entry['expression']})*(1 + 10**-60)"


def no_hints(entry):
    entry["certificate"]["hints"] = {}


def no_conditions(entry):
    entry["conditions"] = []


@pytest.mark.parametrize("kind", ["lattice", "induction", "series"])
@pytest.mark.parametrize("edit", [wrong_expression, no_hints, no_conditions])
def test_an_edit_fails_the_proof_even_with_a_fresh_digest(kind, edit, tmp_path):
    document = json.loads(DERIVATIONS[kind]().to_json())
    ((name, entry),) = document["results"].items()
    edit(entry)
    entry["certificate"]["digest"] = digest(document["problem"]["statements"][name], entry)
    assert verdicts(document, tmp_path) == {name: "refuted"}


def test_verifying_imports_no_solver(tmp_path):
    DERIVATIONS["induction"]().save(tmp_path / "result.json")
    code = (
        "import sys, symlink; print(symlink.verify(sys.argv[1])['sum'].status, "
        "[name for name in sys.modules if name.startswith('symlink.solvers')])"
    )
    run = subprocess.run(
        [sys.executable, "-c", code, tmp_path / "result.json"], capture_output=True, text=True
    )
    assert run.stdout.strip() == "proved []"
