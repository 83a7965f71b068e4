import pytest
from sympy import Symbol

import symlink

AT = {"n": 3, "t": "2/3", "lam": "3/2", "mu": "1/2", "N": 5}
RATES = ["lam > 0", "mu > 0"]
LAWS = {
    "Yule": (
        r"\dot{P}_n = \mu (n-1) P_{n-1} - \mu n P_n \\ P_n(0) = \delta_{n,1}",
        ["mu > 0"],
        "exp(-mu*t)*(1 - exp(-mu*t))**(n-1)",
    ),
    "Poisson, with its edge written out": (
        "P_n'(t) = -lam P_n(t) + lam P_{n-1}(t) for n >= 1; P_0'(t) = -lam P_0(t); "
        "P_0(0) = 1; P_n(0) = 0 for n > 0",
        ["lam > 0"],
        "exp(-lam*t)*(lam*t)**n/factorial(n)",
    ),
    "decay": (
        r"\partial_t P(n,t) = \mu (n+1) P(n+1,t) - \mu n P(n,t), 0 \le n \le N \\ P(N+1,t) = 0 \\ "
        r"P(n,0) = \delta_{n,N}",
        ["mu > 0"],
        "binomial(N,n)*exp(-mu*n*t)*(1 - exp(-mu*t))**(N-n)",
    ),
    "a rate that grows": (
        "dP(n,t)/dt = 2t (P(n-1,t) - P(n,t)) for n >= 0; P(-1,t) = 0; P(n,0) = delta(n,0)",
        [],
        "exp(-t**2)*t**(2*n)/factorial(n)",
    ),
    "a biased walk": (
        "dP(n,t)/dt = lam P(n-1,t) + mu P(n+1,t) - (lam+mu) P(n,t); P(n,0) = delta(n,0)",
        RATES,
        "exp(-(lam+mu)*t)*(lam/mu)**(n/2)*besseli(n, 2*sqrt(lam*mu)*t)",
    ),
    "birth and death": (
        "dP_n/dt = 2 (n-1) P_{n-1} + (n+1) P_{n+1} - 3 n P_n; P_n(0) = delta(n,1)",
        [],
        "exp(t)/(2*exp(t) - 1)**2*(2*(exp(t) - 1)/(2*exp(t) - 1))**(n-1)",
    ),
    "logistic growth": ("dx/dt = lam x (1 - x); x(0) = 1/4", ["lam > 0"], "1/(1 + 3*exp(-lam*t))"),
}


@pytest.mark.parametrize("name", LAWS)
def test_a_solution_is_proved_and_unique(name, solves):
    text, assume, known = LAWS[name]
    solves(text, assume, "solution", known, AT)


@pytest.mark.parametrize(("b", "known"), [(1, "t*exp(-t)"), (3, "(exp(-t) - exp(-3*t))/2")])
def test_a_chain_of_decays_has_a_case_for_equal_rates(b, known, solves):
    text = "dA/dt = -a A; dB/dt = a A - b B; A(0) = 1; B(0) = 0"
    solves(text, ["a > 0", "b > 0"], "B", known, {"a": 1, "b": b, "t": 2})


def test_two_states(solves):
    text = "P_0'(t) = -lam P_0(t) + mu P_1(t); P_1'(t) = lam P_0(t) - mu P_1(t); P_0(0) = 1; P_1(0) = 0"
    solves(text, RATES, "solution", "lam*(1 - exp(-(lam+mu)*t))/(lam+mu)", AT | {"n": 1})


def test_a_solution_that_blows_up_ends_there():
    assert (Symbol("t") < 1) in symlink.solve("dx/dt = x^2; x(0) = 1")["solution"].conditions


def test_the_time_can_be_set():
    result = symlink.solve(LAWS["a rate that grows"][0], parameters={"t": 2}, digits=10)["solution"]
    assert (result.status, result.unique) == ("proved", True)
    assert float(result.values[1,]) == pytest.approx(0.0732625556)
