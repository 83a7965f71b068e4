"""The shorthand of papers reads as the problem that is written out in full."""

import pytest
from sympy import Rational, Symbol, symbols

import symlink
from symlink.syntax.posing import parse_problem

TOTAL = "Sum(P(n), (n,0,oo)) = 1"
POISSON = "dP(n,t)/dt = a P(n-1,t) - a P(n,t); P(n,0) = delta(n,0)"
CUTS = f"b (n+1) P(n+1) = a P(n); {TOTAL}"
START = "c(k,0) = delta(k,1)"


@pytest.mark.parametrize(
    ("short", "full"),
    [
        (f"T^-(n+1) P(n+1) = T^+(n) P(n); T^+(n) = a; T^-(n) = b n; {TOTAL}", CUTS),
        (f"W_-(n+1) P(n+1) = W_+(n) P(n); W_+(n) = a; W_{{-}}(n) = b n; {TOTAL}", CUTS),
        (f"T_{{n+1}}^{{-}} P_{{n+1}} = T_n^+ P_n; T_n^+ = a; T^-_n = b n; {TOTAL}", CUTS),
        (f"b_{{n+1}} P_{{n+1}} = a_n P_n; a_n = a; b_n = n b; {TOTAL}", CUTS),
        (r"b (n+1) P_{n+1} = a P_n; \sum_n P_n = 1", CUTS),
        (r"\dot P_n = a P_{n-1} - a P_n; P_n(0) = \delta_{n0}", POISSON),
        ("dP(n,t)/dt = a P(n-1,t) - a P(n,t); P(n,t=0) = delta(n,0)", POISSON),
        ("dP(n,t|0,0)/dt = a P(n-1,t|0,0) - a P(n,t|0,0); P(n,0|0,0) = delta(n,0)", POISSON),
        (
            r"n P_n = P_{n-1}, \quad 2 \le n \le 9; \sum_n P_n = 1",
            "n P(n) = P(n-1) for 2 <= n <= 9; Sum(P(n), (n,1,9)) = 1",
        ),
        (r"C_{n+1} = \sum_{i+j=n} C_i C_j; C_0 = 1", "C(n+1) = Sum(C(i) C(n-i), (i,0,n)); C(0) = 1"),
        (
            r"dc_k/dt = \sum_{i+j=k} c_i c_j - 2 c_k N; N = \sum_j c_j; c_k(0) = \delta_{k1}",
            f"dc(k,t)/dt = Sum(c(i,t) c(k-i,t), (i,1,k-1)) - 2 c(k,t) Sum(c(j,t), (j,1,oo)); {START}",
        ),
        (r"d\langle n \rangle/dt = -\langle n \rangle; ⟨n⟩(0) = 1", "dn_mean/dt = -n_mean; n_mean(0) = 1"),
    ],
)
def test_shorthand_is_the_problem_in_full(short, full):
    assert parse_problem(short).problem == parse_problem(full).problem


def test_a_negative_power_is_no_name():
    result = symlink.solve("a(n+1) = x^-(n) a(n)", "a(0) = 1", assume="x > 0")["solution"]
    assert result.expression.subs({Symbol("n"): 3, Symbol("x"): 2}) == Rational(1, 8)


def test_a_delta_of_the_argument_in_brackets_is_no_parameter():
    walk = r"P_N(x) = \frac12 P_{N-1}(x-1) + \frac12 P_{N-1}(x+1); P_0(x) = \delta_{x,0}"
    formula = symlink.solve(walk)["solution"].expression
    assert formula.subs(dict(zip(symbols("N x"), (4, 2), strict=True))) == Rational(1, 4)


def test_a_node_may_be_born_at_its_own_time():
    result = symlink.solve(
        r"\frac{\partial k_i}{\partial t} = \frac{k_i}{2t}; k_i(t_i) = m", assume="t_i > 0"
    )
    assert result["solution"].expression.subs(dict(zip(symbols("m t t_i"), (3, 8, 2), strict=True))) == 6


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("x''(t) + x(t) = 0; x(0) = 1", "Only first derivatives"),
        (r"\frac{d^2 x}{dt^2} = -x; x(0) = 1", "Only first derivatives"),
        ("dk_i/dt = k_i/t; k_i(i) = 1", "start at different times"),
        ("dP(n,t|m)/dt = P(n,t|m+1) - P(n,t|m); P(n,0|m) = delta(n,m)", "differ after the bar"),
        ("P_N(x) = P_{N-1}(x) + f_x; P_0(x) = 0", "f looks like a second unknown"),
        (f"P(n+1) = P(n)/2; {TOTAL}; a^(2) = b", "has no unknown"),
    ],
)
def test_what_cannot_be_read_is_refused(lines, words):
    with pytest.raises(symlink.InputError, match=words):
        symlink.solve(lines)
