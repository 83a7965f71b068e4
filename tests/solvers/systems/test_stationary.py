import pytest
from sympy import Rational, Symbol

import symlink

TOTAL = "Sum(P(n), (n,0,oo)) = 1"
QUEUE = f"(lam+mu) P(n) = lam P(n-1) + mu P(n+1) for n >= 1; lam P(0) = mu P(1); {TOTAL}"
RATES = ["lam > 0", "mu > 0"]
LAWS = {
    "halving": (f"P(n+1) = P(n)/2; {TOTAL}", [], "2**(-n-1)", {"n": 5}),
    "discouraged arrivals": (
        f"(lam/(n+1) + mu) P(n) = lam P(n-1)/n + mu P(n+1) for n >= 1; lam P(0) = mu P(1); {TOTAL}",
        RATES,
        "exp(-lam/mu)*(lam/mu)**n/factorial(n)",
        {"n": 4, "lam": 3, "mu": 2},
    ),
    "Erlang's loss system": (
        "(a+n) P(n) = a P(n-1) + (n+1) P(n+1) for 0 < n < c; a P(0) = P(1); c P(c) = a P(c-1); "
        "Sum(P(n), (n,0,c)) = 1",
        ["a > 0"],
        "a**n/factorial(n)/Sum(a**j/factorial(j), (j,0,c))",
        {"n": 2, "a": 3, "c": 5},
    ),
    "two servers": (
        f"(a + Min(n,2)) P(n) = a P(n-1) + Min(n+1,2) P(n+1) for n >= 0; P(-1) = 0; {TOTAL}",
        ["0 < a < 2"],
        "2*(a/2)**n*(2-a)/(2+a)",
        {"n": 6, "a": "3/2"},
    ),
    "birth, death and immigration": (
        f"(nu + (lam+mu) n) P(n) = (nu + lam (n-1)) P(n-1) + mu (n+1) P(n+1); {TOTAL}",
        [*RATES, "nu > 0"],
        "rf(nu/lam,n)/factorial(n)*(lam/mu)**n*(1-lam/mu)**(nu/lam)",
        {"n": 3, "lam": 1, "mu": 3, "nu": "1/2"},
    ),
    "three states": (
        "p_0 = p_1/2; p_1 = p_0 + p_2; p_2 = p_1/2; p_0 + p_1 + p_2 = 1",
        [],
        "1/2",
        {"n": 1},
    ),
}


@pytest.mark.parametrize("name", LAWS)
def test_a_law_is_proved_and_unique(name, solves):
    text, assume, known, point = LAWS[name]
    solves(text, assume, "solution", known, point)


@pytest.mark.parametrize("lam", [1, 2, 3])
def test_a_finite_queue_has_a_case_for_equal_rates(lam, solves):
    text = (
        "(lam+mu) P(n) = lam P(n-1) + mu P(n+1) for 1 <= n <= K-1; lam P(0) = mu P(1); "
        "mu P(K) = lam P(K-1); Sum(P(n), (n,0,K)) = 1"
    )
    known = "(lam/mu)**n/Sum((lam/mu)**j, (j,0,K))"
    solves(text, RATES, "solution", known, {"n": 2, "lam": lam, "mu": 2, "K": 4})


def test_existence_is_a_condition_of_the_law():
    conditions = symlink.solve(QUEUE, assume=RATES)["solution"].conditions
    holds = [all(c.subs({"n": 0, "lam": lam, "mu": 2}) for c in conditions) for lam in (1, 2, 3)]
    assert holds == [True, False, False]


@pytest.mark.parametrize("lam", [2, 3])
def test_where_it_fails_there_is_no_law(lam, tmp_path):
    derivation = symlink.solve(QUEUE, parameters={"lam": lam, "mu": 2})
    assert derivation["solution"].status == "diverges"
    assert "no stationary law" in derivation["solution"].reason
    derivation.save(tmp_path / "none.json")
    assert symlink.verify(tmp_path / "none.json")["solution"].status == "diverges"


def test_a_mean_weight_is_found_with_its_law():
    found = symlink.solve(
        "n(k) = ((k-1) n(k-1) - k n(k))/mu + [k = 1] for k >= 1; mu = Sum(k n(k), (k,1,oo))"
    )
    assert found["mu"].expression == 2
    assert found["n"].expression.subs(Symbol("k"), 2) == Rational(1, 6)
