import pytest
from sympy import Derivative, Function, KroneckerDelta, symbols

from symlink.kernel.problems import Recurrence
from symlink.syntax.posing import parse_problem

n, t, N = symbols("n t N")
P = Function("P")


@pytest.mark.parametrize(
    "line",
    [
        "diff(P(n,t), t) = -n P(n,t)",
        "dP(n,t)/dt = -n P(n,t)",
        "d/dt P(n,t) = -n P(n,t)",
        "dP_n/dt = -n P_n",
        "dP(n)/dt = -n P(n)",
        "∂P(n,t)/∂t = -n P(n,t)",
        "P_n'(t) = -n P_n(t)",
        "P'(n,t) = -n P(n,t)",
        "P_{n}'(t) = -n P_n(t)",
        r"\dot{P}_n = -n P_n",
        r"\dot P_n(t) = -n P_n(t)",
        r"\partial_t P(n,t) = -n P(n,t)",
        r"\frac{dP_n(t)}{dt} = -n P_n(t)",
        r"\frac{\mathrm{d} P_n}{\mathrm{d} t} = -n P_n",
        r"\frac{\partial P(n,t)}{\partial t} = -n P(n,t)",
    ],
)
def test_each_spelling_of_a_derivative(line):
    rate, start = parse_problem([line, "P(n,0) = delta(n,1)"]).problem.constraints
    assert (rate.left, rate.right) == (Derivative(P(n, t), t), -n * P(n, t))
    assert start.right == KroneckerDelta(n, 1)


@pytest.mark.parametrize("lines", ["a'(n) = 2 a'(n-1); a'(0) = 1", "x(n+1) = x(n) + dv/dt; x(0) = 0"])
def test_a_prime_or_a_d_may_be_part_of_a_name(lines):
    assert isinstance(parse_problem(lines).problem, Recurrence)


@pytest.mark.parametrize(
    ("lines", "domain"),
    [
        ("dP_n/dt = P_{n-1} - P_n; P_n(0) = [n = 0]", (n >= 0,)),
        ("dP_n/dt = (n-1) P_{n-1} - n P_n; P_n(0) = [n = 1]", (n >= 1,)),
        ("dP_n/dt = P_{n-1} + P_{n+1} - 2 P_n; P_n(0) = [n = 0]", ()),
        ("dP_n/dt = P_{n-1} + P_{n+1} - 2 P_n; P_0(t) = 0; P_n(0) = [n = 3]", (n >= 1,)),
        ("2 P(n) = P(n-1) + P(n+1); P(0) = 0; P(N) = 1", (n >= 0, n <= N)),
    ],
)
def test_a_range_that_is_not_stated(lines, domain):
    assert parse_problem(lines).problem.unknowns[0].domain == domain
