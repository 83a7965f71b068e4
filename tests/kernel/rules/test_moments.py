"""Sums of sequences to which the theorem on moments does not apply. No claim here is true."""

import pytest
from sympy import Eq, Function, S, Sum, oo, symbols

from symlink.kernel.certificates import Certificate, Lemma
from symlink.kernel.problems import Quantity, Recurrence, Rule

i, j, m = symbols("i j m")
a, b, u = symbols("a b u", cls=Function)


def sequence(right, *earlier, pivot=2, domain=(j >= 0,), name="a", start=0):
    rules = (Rule((Eq(j, start),), S.One, S.One), *earlier, Rule((), S(pivot), right))
    return Recurrence(name, (j,), domain, rules)


def table(right, pivot=4):
    rules = (Rule((Eq(j, 0),), S.One, S.One), Rule((Eq(i, 0),), S(2), u(i, j - 1)), Rule((), S(pivot), right))
    return Recurrence("u", (i, j), (i >= 0, j >= 0), rules)


def total(*given, term=None, lower=0):
    return Quantity(Sum(a(j) if term is None else term, (j, lower, oo)), given=given)


HALVES = sequence(a(j - 1))
FALSE = {
    "a square": ("linear recurrence", total(sequence(a(j - 1) ** 2))),
    "a rate with a pole": ("not a polynomial", total(sequence(a(j - 1) / (j + 1), pivot=2 + 1 / (j + 2)))),
    "an upper end": ("one lower bound", total(sequence(a(j - 1), domain=(j >= 0, j**2 >= 0)))),
    "negative indices": ("at or above 0", total(sequence(a(j - 1), domain=(j >= -3,), start=-3), lower=-3)),
    "an unknown sequence": ("not defined before", total(HALVES, term=b(j))),
    "every other term": ("does not run along", total(HALVES, term=a(2 * j))),
    "a start that moves": (
        "near the edge",
        Quantity(Sum(a(j), (j, i, oo)), (i,), (i >= 0,), given=(HALVES,)),
    ),
    "a quadratic rate": ("rate is linear", total(sequence(j**2 * a(j - 1), pivot=(j + 1) ** 2 + 1))),
    "one name twice": ("distinct plain names", total(HALVES, sequence(a(j - 1), pivot=3))),
    "an exception inside": (
        "one rule on each edge",
        total(sequence(a(j - 1), Rule((Eq(j, 9),), S.One, S(5)))),
    ),
    "a constant source": ("cannot sum", total(sequence(a(j - 1) + 1))),
    "a higher moment": ("a higher one", total(table(u(i, j - 1) + j * u(i - 1, j)), term=u(1, j))),
    "a pole that cancels": ("may be undefined", total(HALVES, term=a(j) * (j**2 - 3 * j) / (j * (j - 3)))),
}


@pytest.mark.parametrize("name", FALSE)
def test_is_refused(name, refused):
    reason, problem = FALSE[name]
    claim = S(2) if name == "a pole that cancels" else S(-1)
    refused(reason, problem, claim, Certificate(lemmas=(Lemma(Function("a_0")(), claim, Certificate()),)))
