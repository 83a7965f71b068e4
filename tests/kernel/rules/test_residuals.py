"""Formulas that are no solution, or not every solution, of some equations."""

import pytest
from sympy import Abs, Derivative, Function, Lambda, Piecewise, RootSum, S, Sum, pi, sin, symbols

from symlink.kernel.checker import prove
from symlink.kernel.problems import Constraint, Equations

n, r, t, C0, C1 = symbols("n r t C0 C1")
a = Function("a")


def general(left, right, where=(n >= 1,), domain=(n >= 0,), more=()):
    return Equations("a", (n,), domain, (Constraint(where, S(left), S(right)), *more), general=True)


def in_time(left, right):
    return Equations("a", (n,), (n >= 0,), (Constraint((), left, S(right)),), times=(t,))


FALSE = {
    "a derivative in the index": (
        "in an integer",
        in_time(Derivative(a(n, t), n), pi * (-1) ** n),
        sin(pi * n),
    ),
    "a kink": ("need not have a derivative", in_time(Derivative(a(n, t), t, 2), 0), Abs(t)),
    "a pole on both sides": ("may be undefined", general(a(n) + 1 / (n - 3), a(n - 1) + 1 / (n - 3)), C0),
    "two equations": (
        "one index and one equation",
        general(a(n), a(n - 2), (n >= 2,), more=(Constraint((n >= 3,), a(n), a(n - 2)),)),
        C0,
    ),
    "a term under a sum": ("constant shifts", general(Sum(a(n), (n, 0, 0)), 0, ()), S.Zero),
    "a late start": ("does not fix", general(a(n), a(n - 1), (n >= 5,)), C0),
    "a last term that is free": (
        "does not fix",
        general(a(n - 1), a(n - 2), (n >= 2,), (n >= 0, n <= 9)),
        C0,
    ),
    "two terms with one value": (
        "does not fix",
        general(Piecewise((a(n), a(n) < 5), (a(n) - 5, True)), 0, ()),
        S.Zero,
    ),
    "constants that skip values": (
        "linear in 1 constants",
        general(a(n), a(n - 1)),
        Piecewise((C0, C0 > 0), (C0 - 1, True)),
    ),
    "too few constants": ("linear in 2 constants", general(a(n), a(n - 2), (n >= 2,)), C0),
    "constants that are one": ("may be undefined", general(a(n), a(n - 2), (n >= 2,)), C0 + C1),
    "a sum over roots that is one constant": (
        "no rational value",
        general(a(n), a(n - 2), (n >= 2,)),
        (C0 + C1) * RootSum(r**3 - r - 1, Lambda(r, pi * r**2 + r), auto=False),
    ),
}


@pytest.mark.parametrize("name", FALSE)
def test_is_refused(name, refused):
    refused(*FALSE[name])


def test_the_honest_counterpart_is_proved():
    assert prove(general(a(n), a(n - 2), (n >= 2,)), C0 + C1 * (-1) ** n).conditions == ()
