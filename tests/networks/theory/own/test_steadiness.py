import json
import re

import numpy as np
import pytest
from sympy import Rational, S, simplify, symbols

import symlink

k, p, r = symbols("k p r")

RANDOM = "X(k,t+1) = X(k,t) + (X(k-1,t) - X(k,t))/t"
BA = 4 / (k * (k + 1) * (k + 2))


@pytest.fixture
def derived(tmp_path):
    def derive(degrees, links=(), results=("degree_distribution",), **options):
        path = tmp_path / "model.toml"
        text = f"degree_distribution = {json.dumps(degrees)}\n"
        path.write_text(text + (f"link_space = {json.dumps(links)}" if links else ""))
        return symlink.derive(path, results=results, digits=15, timeout=None, **options)

    return derive


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (
            ["X(1,t+1) = X(1,t) + 1 - X(1,t)/10", "X(k,t+1) = X(k,t) + (X(k-1,t) - X(k,t))/10"],
            "no count grows",
        ),
        (
            ["X(1,t+1) = X(1,t) + 1 + 2 X(1,t)/t", "X(k,t+1) = X(k,t) + (X(k-1,t) + 2 X(k,t))/t"],
            "not attract",
        ),
        (["X(1,t+1) = X(1,t) - 1 + 2 X(1,t)/t", RANDOM], r"disturbance of c\(1\)"),
        (["X(1,t+1) = X(1,t) - 1 - X(1,t)/t", RANDOM], r"c\(1\) would be negative"),
        (["X(1,t+1) = t - 2 X(1,t)", RANDOM], "not attract"),
        (["dN(k,t)/dt = (N(k-1,t) + (k - 40) N(k,t)/20)/t + delta(k,1)"], "attracts only if"),
        (["dN(k,t)/dt = ((30 - k) N(k-1,t) - 40 N(k,t))/t + delta(k,1)"], "stay at or above 0"),
        (["dN(k,t)/dt = ((k-1)^2 N(k-1,t) - k^2 N(k,t))/t + delta(k,1)"], "infinite degree"),
        (["dN(k,t)/dt = (2 N(k-1,t) - N(k,t))/t + delta(k,1)"], "sums to oo"),
        (["dN(k,t)/dt = (N(k-1,t) + (k+1) N(k+1,t) - (k-1) N(k,t))/t + delta(k,1)"], "not attract"),
        (["c(1) = 1/2", "2 c(k) = c(k-1) for 2 <= k <= 30"], "sums to"),
        (["c(1) = 1", "c(k) = c(k-1)/2"], "sums to 2, not 1"),
        (["(t+1) p(k,t+1) = t p(k,t) + p(k-1,t) - p(k,t) + 3 delta(k,1)"], "sums to 3, not 1"),
    ],
)
def test_what_is_no_steady_state_says_why(derived, lines, words):
    result = derived(lines)["degree_distribution"]
    assert (result.status, result.expression, result.values) == ("unsolved", None, {})
    assert re.search(words, result.reason), result.reason


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["X(1,t+1) = X(1,t) + 2 - X(1,t)/t", RANDOM], 2**-k),
        (["dN(k,t)/dt = (N(k-1,t) - 2 N(k,t))/t + delta(k,1)"], 2 * 3**-k),
        (["dN_k/dt = ((k-1) N_{k-1} - k N_k)/(2t) + delta(k,1)", "N_k(1) = delta(k,1)"], BA),
        ([r"\dot N_k = ((k-1) N_{k-1} - k N_k)/M + \delta_{k,1}", "M = Sum(j N_j, (j,1,oo))"], BA),
        (["dn(k,t)/dt = 3((k-1) n(k-1,t) - k n(k,t))/M(t) + 3 delta(k,1)", "dM(t)/dt = 6"], BA),
        (["(n+1) p(k,n+1) = n p(k,n) + ((k-1) p(k-1,n) - k p(k,n))/2 + delta(k,1)"], BA),
        (["n(k) = ((k-1) n(k-1) - k n(k))/2 + [k = 1] for k >= 1"], BA),
        (
            [
                "dA(k,t)/dt = (A(k-1,t) - A(k,t))/t + delta(k,1)",
                "dB(k,t)/dt = 2(B(k-1,t) - B(k,t))/t + 3 delta(k,1)",
            ],
            (2**-k + Rational(2, 3) ** (k - 1)) / 4,
        ),
    ],
)
def test_the_counts_are_divided_by_their_own_total(derived, lines, expected):
    result = derived(lines)["degree_distribution"]
    assert result.status == "proved", result.reason
    assert [result.values[n,] for n in range(1, 8)] == [expected.subs(k, n) for n in range(1, 8)]


def test_the_links_are_divided_by_their_own_total(derived):
    found = derived(
        ["dN(k,t)/dt = (N(k-1,t) - N(k,t))/t + 5 delta(k,1)"],
        [
            "dE(i,j,t)/dt = (E(i-1,j,t) + E(i,j-1,t) - 2 E(i,j,t)"
            " + delta(i,1) N(j-1,t) + delta(j,1) N(i-1,t))/t"
        ],
        results=["link_space", "normalisation", "recovered_degrees"],
    )
    assert found["link_space"].values[1, 3] == Rational(1, 4) - Rational(1, 9)
    assert (found["normalisation"].value, found["recovered_degrees"].values[3,]) == (2, Rational(1, 8))


def test_nodes_may_lose_links(derived):
    lines = ["dN_k/dt = (N_{k-1} - N_k + (k+1) N_{k+1} - k N_k)/n + 3 delta(k,0)", "dn/dt = 3"]
    found = derived(lines)["degree_distribution"]
    # 3 (c - [k = 0]) = c(k-1) - c(k) + (k+1) c(k+1) - k c(k), cut off where it has faded.
    degrees = np.arange(30)
    matrix = np.diag(4.0 + degrees) - np.eye(30, k=-1) - np.diag(degrees[1:], 1)
    expected = np.linalg.solve(matrix, 3 * np.eye(30)[0])[:6]
    assert [float(found.values[n,]) for n in range(6)] == pytest.approx(expected, rel=1e-10)


def test_kinds_may_feed_each_other(derived):
    lines = [
        "dA(k,t)/dt = (A(k-1,t) - 2 A(k,t) + B(k,t))/t + 2 delta(k,1)",
        "dB(k,t)/dt = (B(k-1,t) - 2 B(k,t) + A(k,t))/t",
    ]
    found = derived(lines)["degree_distribution"]
    assert [float(found.values[n,]) for n in (1, 2, 5)] == pytest.approx([1 / 2, 1 / 4, 1 / 32], rel=1e-12)


def test_a_steady_link_space_must_sum_to_2(derived):
    links = ["l(1,1) = 0", "l(1,j) = (2 c(j-1) + l(1,j-1))/3", "l(i,j) = (l(i-1,j) + l(i,j-1))/3"]
    found = derived(["c(1) = 1/2", "c(k) = c(k-1)/2"], links, results=["degree_distribution", "link_space"])
    assert found["degree_distribution"].status == "proved"
    assert "sums to 4, not 2" in found["link_space"].reason


def test_parameters_get_the_conditions_that_a_steady_state_needs(derived):
    result = derived(["dN(k,t)/dt = (p N(k-1,t) - (p + r) N(k,t))/t + delta(k,1)"], assume=["r > 0"])
    result = result["degree_distribution"]
    assert any(condition.subs({p: -S.Half, r: 1}) is S.false for condition in result.conditions)
    assert simplify(result.expression.subs({k: 1}) - (1 + r) / (1 + p + r)) == 0
