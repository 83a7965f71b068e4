import json

import mpmath
import pytest
from sympy import S, oo

import symlink

BALANCE = "3 P(n) = P(n-1) + 2 P(n+1) for n >= 1; P(0) = 2 P(1)"
QUEUE = f"{BALANCE}; Sum(P(n), (n,0,oo)) = 1"
FLOW = "dP(n,t)/dt = P(n-1,t) - P(n,t) for n >= 0"
POISSON = f"{FLOW}; P(-1,t) = 0; P(n,0) = delta(n,0)"
PAIR = "a(n+1) = a(n) + b(n); b(n+1) = a(n); a(0) = 1"


@pytest.mark.parametrize(
    ("lines", "claim"),
    [
        (QUEUE, "P(n) = 2^(-n-1)"),
        (POISSON, "P(n,t) = exp(-t) t^n/n!"),
        (f"{POISSON}; m(t) = Sum(n P(n,t), (n,0,oo))", "m(t) = t"),
        (f"{PAIR}; b(0) = 0", "a(n) = fibonacci(n+1); b(n) = fibonacci(n)"),
        (f"{PAIR}; b(0) = 0", "b(n) = fibonacci(n)"),
    ],
)
def test_a_true_claim_is_proved(lines, claim):
    assert symlink.check(lines, claim=claim)["claim"].status == "proved"


@pytest.mark.parametrize(
    ("lines", "claim", "expected", "claimed"),
    [
        (QUEUE, "P(n) = 2^(-n)", 1, 2),
        (QUEUE, "P(n) = 2^(-n-1) + 1", 1, oo),
        (POISSON, "P(n,t) = 2 exp(-t) t^n/n!", 1, 2),
        (f"{PAIR}; b(0) = 0", "a(n) = lucas(n+1); b(n) = lucas(n)", 0, 2),
    ],
)
def test_a_solution_of_the_equations_alone_is_refuted(lines, claim, expected, claimed):
    result = symlink.check(lines, claim=claim)["claim"]
    assert result.status == "refuted"
    assert (result.counterexample.expected, float(result.counterexample.claimed)) == (
        expected,
        float(claimed),
    )


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (BALANCE, "normalisation"),
        (f"{QUEUE}; P(0) = 1/3", "in conflict"),
        (f"{FLOW}; P(n,0) = delta(n,0)", r"needs P\(-1, t\)"),
        (f"{FLOW}; P(-1,t) = 0; P(0,0) = 1", r"no line gives P\(1, 0\)"),
        ("dx/dt = y(t); x(0) = 1; y(0) = 1", "derivative of y"),
        (PAIR, r"do not fix b\(0\)"),
        (f"{PAIR}; b(0) = 0; a(2) = 7", "contradict"),
        (f"{QUEUE}; m = Sum(n P(n), (n,-1,oo))", "outside the range"),
        ("N(k,t+1) = N(k,t) + N(k-1,t)/(t+1) for k >= 1; N(k,t) = t n(k)", "does not cancel"),
    ],
)
def test_a_missing_or_conflicting_condition_is_named(lines, words):
    with pytest.raises(symlink.InputError, match=words):
        symlink.solve(lines)


def test_with_no_closed_form_there_are_numbers_and_an_equation():
    lines = "2 P(n-1) + (n+3)(n+2)(n+1) P(n+3) + (n+1) P(n+1) = (2 + n + n(n-1)(n-2)) P(n) for n >= 0"
    found = symlink.solve(lines, "P(-1) = 0", "Sum(P(n), (n,0,oo)) = 1", digits=30, results=["mean"])
    law = found["solution"]
    p = [law.values[n,] for n in range(10)]
    assert (law.status, found["mean"].status) == ("approximation", "approximation")
    assert abs(6 * p[3] + p[1] - 2 * p[0]) < 1e-29
    assert law.errors[0,] < 1e-28
    assert abs(sum(n * each for n, each in enumerate(p)) - found["mean"].value) < 1e-7
    assert "The generating function" in [step.title for step in found.steps]


def test_a_non_linear_flow_is_stepped():
    found = symlink.solve("dx/dt = y; dy/dt = -sin(x); x(0) = 1; y(0) = 0", digits=15)
    reference = mpmath.odefun(lambda t, v: [v[1], -mpmath.sin(v[0])], 0, [1, 0])(2)[0]
    assert found["x"].status == "approximation"
    assert float(found["x"].values[2,]) == pytest.approx(float(reference), rel=1e-13)


@pytest.mark.parametrize("lines", [QUEUE, POISSON, f"{PAIR}; b(0) = 0"])
def test_a_saved_system_verifies(lines, tmp_path):
    symlink.solve(lines).save(path := tmp_path / "saved.json")
    assert all(entry["unique"] for entry in json.loads(path.read_text())["results"].values())
    assert {result.status for result in symlink.verify(path).results.values()} == {"proved"}


def test_a_claims_file_takes_a_system(tmp_path):
    (path := tmp_path / "queue.toml").write_text(
        f'[[claims]]\nlabel = "law"\nrecurrence = "{QUEUE}"\nclaim = "P(n) = 2^(-n-1)"\n'
    )
    assert symlink.check_claims(path)["law"].status == "proved"


def test_the_moments_of_linear_rates_need_no_law():
    lines = "a P(n-2) + b P(n-1) + (n+1) P(n+1) = (a + b + n) P(n) for n >= 0; P(n) = 0 for n < 0"
    asked = ("Sum(P(n), (n,0,oo)) = 1", "m = Sum(n P(n), (n,0,oo))", "v = Sum(n^2 P(n), (n,0,oo)) - m^2")
    found = symlink.solve(lines, *asked, assume=["a, b > 0"])
    assert [found[name].expression.subs({"a": 5, "b": 2}) for name in "mv"] == [12, 17]
    assert found["v"].status == "proved"


def test_a_line_may_use_the_total_that_another_gives():
    lines = ["P(n) = p P(n-1) for n >= 1", "P(0) = (1-p) Sum(P(n), (n,0,oo))", "Sum(P(n), (n,0,oo)) = 1"]
    result = symlink.solve(*lines, assume="0 < p < 1")["solution"]
    assert (result.status, result.expression.subs({"p": 0.5, "n": 2})) == ("proved", 0.125)


@pytest.mark.parametrize(
    ("start", "status"), [("0 < x_0", "proved"), ("x_0 < 0", "unsolved")], ids=["bounded", "blows up"]
)
def test_an_epidemic_is_proved_only_where_it_lasts(start, status):
    found = symlink.solve("dx/dt = b x (1 - x) - m x", "x(0) = x_0", assume=["b > m", "m > 0", start])
    assert found["solution"].status == status


WALK = "dP_n/dt = P_{n-1} - 2 P_n + P_{n+1} for n >= 1"


@pytest.mark.parametrize(
    ("lines", "right", "wrong"),
    [
        (
            f"{WALK}; P_0(t) = 0; P_n(0) = delta(n,3)",
            "P(n,t) = exp(-2t) (besseli(n-3, 2t) - besseli(n+3, 2t))",
            "P(n,t) = exp(-2t) besseli(n-3, 2t)",
        ),
        (
            f"{WALK}; dP_0/dt = P_1 - P_0; P_n(0) = delta(n,0)",
            "P(n,t) = exp(-2t) (besseli(n, 2t) + besseli(n+1, 2t))",
            "P(n,t) = exp(-2t) (besseli(n, 2t) - besseli(n+2, 2t))",
        ),
        (
            "dS/dt = -S Z; dZ/dt = S Z; S(0) = 1/2; Z(0) = 1/2",
            "S(t) = 1/(1 + exp(t))",
            "S(t) = 1/(1 + exp(2t))",
        ),
    ],
    ids=["absorbing wall", "reflecting wall", "conserved total"],
)
def test_a_claim_in_time_is_told_from_its_neighbour(lines, right, wrong):
    assert {result.status for result in symlink.solve(lines).results.values()} == {"proved"}
    verdicts = [symlink.check(lines, claim=claim)["claim"].status for claim in (right, wrong)]
    assert verdicts == ["proved", "refuted"]


def test_clusters_of_the_product_kernel_keep_their_mass_only_until_they_gel():
    lines = r"dc_k/dt = \sum_{i+j=k} i j c_i c_j/2 - k c_k \sum_i i c_i; c_k(0) = \delta_{k,1}"
    result = symlink.solve(lines)["solution"]
    assert result.status == "proved"
    assert "t <= 1" in map(str, result.conditions)


def test_the_tree_series_is_not_continued_past_its_branch_point():
    assert symlink.summation("k^(k-1) (2 exp(-2))^k/k!", "k", 1, "oo")["sum"].status != "proved"
    assert symlink.summation("k^(k-2) exp(-k)/k!", "k", 1, "oo")["sum"].expression == 1 / S(2)


def test_a_tail_may_be_an_incomplete_gamma_function_beside_a_plain_term():
    balance = "(k+6) c(k) = (k+1) c(k+1) + 4 c(k-1) + 2 delta(k,2) for k >= 1"
    result = symlink.solve(balance, "6 c(0) = c(1)", "Sum(c(k), (k,0,oo)) = 1")["solution"]
    assert result.status == "proved"
    assert float(result.expression.subs("k", 1)) == pytest.approx(0.1263747317705578)
