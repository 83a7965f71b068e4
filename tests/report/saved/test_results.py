import json
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Eq, Float, Function, I, Rational, S, Sum, Symbol, oo
from sympy.abc import k, m, n, t

from symlink import InputError
from symlink.kernel.certificates import Certificate, Induction, Lemma, SeriesReduction, StandardTerm
from symlink.kernel.problems import Constraint, Equations, Facts, Problem, Quantity
from symlink.records.results import Counterexample
from symlink.report.derivation import Derivation
from symlink.report.notation.decimals import decimal_text
from symlink.report.result import Result
from symlink.report.saved.codec import decode, encode
from symlink.report.saved.results import read_results

a = Function("a")


def entry_of(result):
    return json.loads(Derivation("", (), {"it": result}).to_json())["results"]["it"]


def places(item):
    """Each (container, key) in a JSON value."""
    for key in list(item) if isinstance(item, dict) else range(len(item)) if isinstance(item, list) else ():
        yield item, key
        yield from places(item[key])


def test_the_document_keeps_the_contract(derivation):
    document = json.loads(replace(derivation, details={"nodes": 34}).to_json())
    assert list(document) == ["schema", "problem", "nodes", "steps", "results"]
    assert document["problem"]["command"] == "solve"
    assert document["steps"][0]["reason"] == "Each term doubles a(n-1)."
    entry = document["results"]["solution"]
    assert set(entry.pop("certificate")) == {"claim", "hints", "digest"}
    assert entry == {
        "status": "proved",
        "expression": "2**n - 1",
        "variables": ["n"],
        "conditions": ["n >= 0"],
        "latex": "2^{n} - 1",
        "numeric": {"digits": 50, "points": 40},
        "values": {str(index): str(2**index - 1) for index in range(10)},
    }


def test_an_error_has_the_shape_of_its_value():
    scalar = entry_of(Result("measured", value=S.Zero, error=Float(0.01)))
    indexed = entry_of(Result("measured", values={(1, 2): Float(0.5)}, errors={(1, 2): Float(0.25)}))
    assert (scalar["value"], scalar["error"]) == ("0", "0.01")
    assert (indexed["values"], indexed["error"]) == ({"1,2": "0.5"}, {"1,2": "0.25"})


def test_fractions_are_kept_where_no_expression_gives_them():
    entry = entry_of(Result("unsolved", values={(0,): S.One, (1,): Rational(1, 3), (2,): S(3) ** -20000}))
    assert entry["exact"] == {"0": "1", "1": "1/3"} and entry["values"]["1"] == "0." + "3" * 50


def test_a_counterexample_is_exact():
    example = Counterexample({n: S(3), m: S.Half}, S.One, 1 + S(10) ** -90)
    document = json.loads(Derivation("", (), {"claim": Result("refuted", counterexample=example)}).to_json())
    assert document["results"]["claim"]["counterexample"]["at"] == {"n": 3, "m": "1/2"}
    assert read_results(document)["claim"].result.counterexample == example


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (Rational(2, 3), "0.6666666667"),
        (S(10) ** 30 + 1, "1" + "0" * 29 + "1"),
        (S(10) ** 5000, "1.0e+5000"),
        (Rational(1, 3 * 10**20), "3.333333333e-21"),
        (Float("0.12345", 4), "0.1235"),
        (S.Half - I, "0.5 - 1.0*I"),
    ],
    ids=range(6),
)
def test_decimals(number, text):
    assert decimal_text(number, 10) == text


def test_problems_and_certificates_come_back_equal(proved):
    lam, c = Symbol("lambda"), Function("S")
    problems = [
        proved.problem,
        Quantity(Sum(a(k) / lam, (k, 1, oo)), facts=Facts((lam > 0,), (m,)), given=(proved.problem,)),
        Equations("S", (k,), (k >= 0,), (Constraint((Eq(k, 0),), c(k, t).diff(t), -c(k, t)),), times=(t,)),
    ]
    certificate = Certificate(
        inductions=(Induction(n, (n + 1, S(-2)), S.Zero),),
        series=(SeriesReduction(k, S.One, 1 / k, (StandardTerm("zeta", (S(2),), S.Half),)),),
        lemmas=(Lemma(a(n), 2**n, proved.certificate),),
    )
    for kind, item in [*((Problem, problem) for problem in problems), (Certificate, certificate)]:
        assert decode(kind, json.loads(json.dumps(encode(item))), "it") == item


def test_a_missing_field_takes_its_default():
    assert decode(Problem, {"kind": "quantity", "expression": "n"}, "it") == Quantity(n)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"expression": "n"}, "it.kind must be one of"),
        ({"kind": "quantity"}, "lacks the entry 'expression'"),
        ({"kind": "quantity", "expression": "n", "extra": 1}, "unknown entry 'extra'"),
        ({"kind": "quantity", "expression": "n > 0"}, "must be an expression"),
        ({"kind": "quantity", "expression": "n", "domain": ["n"]}, r"it.domain\[0\] must be a condition"),
        ({"kind": "quantity", "expression": "n", "indices": ["n + 1"]}, "must be a name"),
        ({"kind": "quantity", "expression": "__import__('os').getcwd()"}, "cannot be read"),
        (
            {"kind": "recurrence", "name": "a", "indices": [], "domain": [], "rules": [], "scale": True},
            "integer",
        ),
    ],
)
def test_malformed_problems_are_refused(data, message):
    with pytest.raises(InputError, match=message):
        decode(Problem, data, "it")


def test_a_saved_result_comes_back_intact(derivation, proved):
    saved = read_results(json.loads(derivation.to_json()))["solution"]
    assert not saved.damage and saved.result == proved


def test_every_edit_and_every_deletion_shows(derivation):
    document = json.loads(derivation.to_json())
    parts = [document["results"]["solution"], document["problem"]["statements"]["solution"]]
    for container, key in [place for part in parts for place in places(part)]:
        original = container.copy()
        container[key] = container[key] + 1 if isinstance(container[key], int) else "3*n"
        assert read_results(document)["solution"].damage, key
        del container[key]
        assert read_results(document)["solution"].damage, key
        container.clear()
        container.update(original) if isinstance(container, dict) else container.extend(original)
    assert not read_results(document)["solution"].damage


@pytest.mark.parametrize(
    "document",
    [
        [],
        {},
        {"schema": 1, "results": {}},
        {"schema": 1, "results": {"a": {}}},
        {"schema": 2, "results": {"a": {}}},
    ],
)
def test_what_is_no_result_is_bad_input(document):
    with pytest.raises(InputError):
        read_results(document)


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=6) | st.just("1e999999999"),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["kind", "at", "1"]), inner),
    max_leaves=3,
)


@settings(max_examples=60)
@given(data=st.data(), junk=JSON)
def test_junk_anywhere_in_a_result_is_damage(derivation, data, junk):
    document = json.loads(derivation.to_json())
    found = [*places(document["results"]), *places(document["problem"]["statements"])]
    container, key = found[data.draw(st.integers(0, len(found) - 1))]
    is_same = json.dumps(container[key]) == json.dumps(junk)
    container[key] = junk
    assert bool(read_results(document)["solution"].damage) != is_same
