"""What people type or paste, and the slips that must not pass for another problem."""

import json
import sys

import pytest
from sympy import Rational, Symbol
from sympy.abc import i, j, k, t, x

import symlink
from symlink.errors import InputError
from symlink.networks.models.catalogue import load_model
from symlink.oracle import exact_table
from symlink.report.notation.decimals import decimal_text, float_of
from symlink.syntax.expressions.facts import parse_facts
from symlink.syntax.files.saved_expressions import read_expression
from symlink.syntax.problems.sums import parse_sum
from symlink.syntax.recurrences import reader
from symlink.syntax.recurrences.reader import parse_recurrence

INTERIOR = "l(i,j) = (l(i-1,j) + 2l(i,j-1))/3 for i, j > 1"
ROW = ["l(1,j) = (2^(1-j) + j l(1,j-1))/3 for j > 1", "l(1,1) = 0"]


@pytest.mark.parametrize(
    "lines",
    [
        [INTERIOR, *ROW, "l(i,1) = l(1,i)"],
        [INTERIOR, *ROW, "l(i,j) = l(j,i)"],
        [INTERIOR, "l(1,j) = j l(1,j-1)", "l(1,1) = 1", "l(1,4) = 7", "l(i,1) = l(1,i)"],
        [INTERIOR, "l(i,1) = i l(i-1,1) + 1 for i > 1", "l(1,1) = 2", "l(1,j) = l(j,1)"],
    ],
)
def test_a_mirrored_edge_is_spelt_out(lines, monkeypatch):
    problem = parse_recurrence(lines)
    monkeypatch.setattr(reader, "without_mirrors", lambda recurrence: recurrence)
    as_written = parse_recurrence(lines)
    assert problem != as_written
    assert exact_table(problem, 6) == exact_table(as_written, 6)


def test_an_edge_with_a_value_of_its_own_still_copies_the_other():
    table = exact_table(parse_recurrence([INTERIOR, *ROW, "l(3,1) = 7", "l(i,1) = l(1,i)"]), 5)
    assert (table[3, 1], table[4, 1]) == (7, table[1, 4])


def test_a_problem_with_a_mirrored_edge_is_solved():
    lines = "u(i,j) = u(i-1,j) + u(i,j-1)", "u(0,j) = 2u(0,j-1)", "u(0,0) = 1", "u(i,0) = u(0,i)"
    assert symlink.solve(*lines)["solution"].status == "proved"


@pytest.mark.parametrize(
    ("claim", "status"), [("(2/3)^(i+j)", "proved"), ("(2/3)^(i+j) + [i = 1]", "refuted")]
)
def test_a_lone_equation_reaches_below_its_range(claim, status):
    assert (
        symlink.check("l(i,j) = (l(i-1,j) + l(i,j-1))/3 for i, j > 1", claim=claim)["claim"].status == status
    )


def test_a_lone_equation_leaves_out_its_corner_and_starts_at_time_zero():
    assert (i + j >= 3) in parse_recurrence(["l(i,j) = l(i-1,j) + l(i,j-1) for i, j > 1"]).domain
    assert (t > 0) in parse_recurrence(["diff(c(k,t), t) = c(k-1,t)/t"]).domain


def test_a_subscript_before_a_name():
    assert parse_recurrence([r"_{cum}l_{i} &\approx& 2 {}_{cum}l_{i-1}", "_{cum}l_1 = 1"]).name == "l_cum"


@pytest.mark.parametrize(
    ("fact", "plain"),
    [
        ("x ∈ (0,1)", "0<x<1"),
        (r"x \in [0, \frac12)", "0<=x<1/2"),
        ("x in (-1, oo)", "x>-1"),
        ("0<x<∞", "x>0"),
    ],
)
def test_intervals(fact, plain):
    assert parse_facts([fact]) == parse_facts([plain])


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["a_n = 2a_n-1 + n", "a_0 = 1"], r"a_\{n-1\} or a_\{n\} - 1"),
        (["a(n) = a(n-1) + 3n2"], r"n\^2 or n\*2"),
        (["a(n) = a(n-1) + nC2"], r"C\(n,2\)"),
        (["a(n) = a(n-1) + 0,25"], "comma"),
        (["u(i,j) = u(i-1,j)", "i, j > 1"], "same text"),
    ],
)
def test_slips_in_a_recurrence(lines, message):
    with pytest.raises(InputError, match=message):
        parse_recurrence(lines)


def test_slips_in_a_sum():
    assert parse_sum("1/k^2", "k", 1, "Inf") == parse_sum("1/k^2", "k", 1, "oo")
    with pytest.raises(InputError, match="Did you mean 'k'"):
        parse_sum("k", "K", 1, "n")
    with pytest.raises(InputError, match="already a sum"):
        parse_sum(r"\sum_{k=1}^n k", "k", 1, "n")
    with pytest.raises(InputError, match="Did you mean 'lambda'"):
        parse_sum("lambda^k", "k", 1, "n", parse_facts(["lamda > 0"]))


def test_kernels_and_model_names():
    assert load_model(kernel="f(k) = k + 3").weight == load_model(kernel=r"$A_k \propto k+3$").weight == k + 3
    assert (Symbol("lam") > 2) in load_model("shifted", assume=["λ > 2"]).facts.relations
    with pytest.raises(InputError, match="Write k for K"):
        load_model(kernel="K + 3")
    with pytest.raises(InputError, match="Did you mean 'ba'"):
        load_model("Barabasi-Albert")


def test_numbers_longer_than_python_prints(tmp_path):
    limit = sys.get_int_max_str_digits()
    thirds = decimal_text(Rational(1, 3), 6000)
    assert thirds == "0." + "3" * 6000 == decimal_text(float_of(thirds, 6000), 6000)
    assert decimal_text(Rational(10**9000 - 1, 3).evalf(9001), 5) == "3.3333e+8999"
    assert read_expression("1" + "0" * 5000 + "*x") == 10**5000 * x
    symlink.solve("a(n) = 10^3000 a(n-1) + 10^3000", "a(0) = 1").save(tmp_path / "long.json")
    assert symlink.verify(tmp_path / "long.json")["solution"].status == "proved"
    assert sys.get_int_max_str_digits() == limit


def test_towers_end_without_a_fault():
    assert "Solution: unsolved" in symlink.solve("a(n) = exp(a(n-1)) + 1", "a(0) = 0").to_text()
    with pytest.raises(InputError, match="too large"):
        symlink.derive(kernel="k^10000")


@pytest.mark.parametrize("kernel", [r"\frac{k}{2}", r"k + \theta", r"k + \nu", r"k + \lambda"])
def test_latex_in_a_toml_file_needs_single_quotes(kernel, tmp_path):
    path = tmp_path / "model.toml"
    path.write_text(f'# "\\frac"\nkernel = "{kernel}"')
    with pytest.raises(InputError, match="line 2 has LaTeX in double quotes"):
        load_model(path)
    for written in (f"'{kernel}'", json.dumps(kernel)):
        path.write_text(f"kernel\N{NO-BREAK SPACE}= {written}", encoding="utf-8")
        assert load_model(path).weight == load_model(kernel=kernel).weight


@pytest.mark.parametrize(
    "edit", [{"indices": []}, {"rules": [{"where": ["True"], "pivot": "1", "right": "2"}]}]
)
def test_a_malformed_statement_is_refuted(edit, tmp_path):
    document = json.loads(symlink.solve("a(n) = 2a(n-1)", "a(0) = 1").to_json())
    document["problem"]["statements"]["solution"] |= edit
    (tmp_path / "edited.json").write_text(json.dumps(document))
    assert symlink.verify(tmp_path / "edited.json")["solution"].status == "refuted"
