import pytest
from sympy import Eq, Function, S, symbols

from symlink.kernel.problems import Recurrence, Rule

i, j, k = symbols("i j k")
c, l = Function("c"), Function("l")


@pytest.fixture(scope="session")
def growth():
    """The degree and link recurrences of a network in which a node of degree k gains links at `rate(k)`."""

    def recurrences(rate):
        first, later = Rule((Eq(k, 1),), 1 + rate(k), S.One), Rule((), 1 + rate(k), rate(k - 1) * c(k - 1))
        pivot = 1 + rate(i) + rate(j)
        rules = (
            Rule((Eq(i, 1), Eq(j, 1)), S.One, S.Zero),
            Rule((Eq(i, 1),), pivot, rate(j - 1) * (l(1, j - 1) + c(j - 1))),
            Rule((Eq(j, 1),), pivot, rate(i - 1) * (l(i - 1, j) + c(i - 1))),
            Rule((), pivot, rate(i - 1) * l(i - 1, j) + rate(j - 1) * l(i, j - 1)),
        )
        return Recurrence("c", (k,), (k >= 1,), (first, later)), Recurrence(
            "l", (i, j), (i >= 1, j >= 1), rules
        )

    return recurrences
