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
    "constant": lambda: symlink.summation("1/k^2", "k", 1, "oo"),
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


def resealed(kind, edit):
    document = json.loads(DERIVATIONS[kind]().to_json())
    ((name, entry),) = document["results"].items()
    edit(entry)
    entry["certificate"]["digest"] = digest(document["problem"]["statements"][name], entry)
    return document, name


def last_digit(text):
    return text[:-2] + str((int(text[-2]) + 5) % 10) + text[-1]


FALSE_ENTRIES = {
    "latex": ("induction", lambda e: e.update(latex=r"\binom{2 n}{n} + 1")),
    "latex with a parameter": ("series", lambda e: e.update(latex=r"\frac{x}{1 - x}")),
    "finite latex": ("divergent", lambda e: e.update(latex="7")),
    "a whole value": ("induction", lambda e: e["values"].update({"3": "21"})),
    "a late digit": ("constant", lambda e: e.update(value=last_digit(e["value"]))),
    "too few digits": ("constant", lambda e: e.update(value="1.6")),
    "false further digits": ("constant", lambda e: e.update(value=e["value"] + "1234567")),
    "a far value": ("induction", lambda e: e["values"].update({"500": "1"})),
    "a value outside the domain": ("induction", lambda e: e["values"].update({"-1": "0"})),
    "a value off the powers": ("powers", lambda e: e["values"].update({"3": "4.75"})),
    "one value of a sequence": ("induction", lambda e: e.update(value="1")),
    "a value of a divergent sum": ("divergent", lambda e: e.update(value="1")),
    "a fraction": ("constant", lambda e: e.update(exact="5/3")),
    "variables": ("lattice", lambda e: e.update(variables=["k", "n"])),
    "no variables": ("recurrence", lambda e: e.pop("variables")),
    "a counterexample": ("constant", lambda e: e.update(counterexample={"at": {}, "expected": "1"})),
}


@pytest.mark.parametrize("name", FALSE_ENTRIES)
def test_a_false_entry_is_found_even_with_a_fresh_digest(name, tmp_path):
    document, result = resealed(*FALSE_ENTRIES[name])
    assert verdicts(document, tmp_path) == {result: "refuted"}


def not_checked(document, tmp_path):
    assert set(verdicts(document, tmp_path).values()) == {"proved"}
    verification = symlink.verify(tmp_path / "result.json", timeout=None)
    return json.loads(verification.to_json())["not_checked"], verification


def test_latex_that_is_printed_in_another_way_is_vouched_for(tmp_path):
    document, _ = resealed("induction", lambda e: e.update(latex=r"\frac{(2n)!}{n!\, n!}"))
    assert not [key for key in not_checked(document, tmp_path)[0] if key.startswith("results")]


@pytest.mark.parametrize(
    ("key", "value"),
    [("latex", r"\text{see above}"), ("reason", "it is prime"), ("error", "0.1"), ("new", 1)],
)
def test_what_cannot_be_checked_is_named_and_not_repeated(key, value, tmp_path):
    document, name = resealed("constant", lambda e: e.update({key: value}))
    keys, verification = not_checked(document, tmp_path)
    assert {"steps", f"results.{name}.{key}"} <= set(keys)
    assert f"'{key}' of {name}" in "".join(verification.steps[-1].reason)
    assert not verification[name].reason
