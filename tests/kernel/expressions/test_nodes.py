"""Equal expressions share a node, and no answer depends on when nodes are forgotten."""

import pickle

import pytest
from sympy import Add, Dummy, Float, Function, Integer, Rational, Symbol, Tuple, binomial, srepr
from sympy.abc import k, n
from sympy.core.function import UndefinedFunction

import symlink
from symlink.forms.terms import tidy
from symlink.kernel.expressions import nodes
from symlink.kernel.expressions.arithmetic import plus
from symlink.kernel.expressions.nodes import node_of, nodes_of
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.regions.region import Region

DISTINCT = [
    *(Integer(2), Float(2), Float(2, 30), Rational(1, 2), Tuple(1, 2), n + 2, n + Float(2)),
    *(n, Dummy("n"), Symbol("n", positive=True), Function("a")(n - 1), Function("a")(n - 2)),
    *(Function("a", positive=True)(n - 1), Function("binomial")(n, k), binomial(n, k)),
]


def test_expressions_share_a_node_only_if_they_are_equal():
    assert len(set(nodes_of(DISTINCT))) == len(DISTINCT)
    for expression in DISTINCT:
        first, second = nodes_of([expression, pickle.loads(pickle.dumps(expression))])
        assert first is second and srepr(first.expression) == srepr(expression)


def test_two_classes_of_one_sequence_give_like_terms():
    assert plus(UndefinedFunction("a")(n), UndefinedFunction("a")(n)) == 2 * Function("a")(n)


def test_the_address_of_a_dropped_copy_does_not_pass_to_another_expression():
    pairs = [(Symbol(f"s{number}"), k) for number in range(200)]
    for pair in pairs * 2:
        assert symbols_in(Add(*pair, evaluate=False)) == set(pair)


def test_old_nodes_are_forgotten(monkeypatch):
    monkeypatch.setattr(nodes, "_MOST_NODES", 100)
    first = node_of(n + k)
    assert [plus(n, step) for step in range(300)] == [n + step for step in range(300)]
    assert node_of(n + k) is not first


def test_a_form_does_not_depend_on_what_was_forgotten():
    for lowest in (0, 1):
        nodes.forget()
        assert tidy(binomial(n, k) + binomial(n, k + 1), Region([n, k], [n >= lowest])) == binomial(
            n + 1, k + 1
        )


@pytest.mark.parametrize("most", [60, 173])
def test_a_proof_survives_forgetting_at_any_moment(monkeypatch, most):
    monkeypatch.setattr(nodes, "_MOST_NODES", most)
    j = Symbol(f"j{most}")
    result = symlink.summation(j * binomial(n, j) ** 2, j, 0, n + 1, assume=["n >= 1"])["sum"]
    assert result.status == "proved"
    assert [result.expression.subs(n, value) for value in (1, 2, 3, 4)] == [1, 6, 30, 140]
