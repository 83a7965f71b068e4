"""A recurrence on powers is restated whole, or not at all."""

import pytest
from sympy import Eq, Function, Piecewise, Rational, S, Sum, log, symbols

import symlink
from symlink.algebra.levels import prove_as_stated
from symlink.kernel.checker import prove
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Facts, Recurrence, Rule

k, m, n = symbols("k m n")
a = Function("a")


def halving(right, first=1, domain=(n >= 1,), scale=2, facts=Facts()):  # noqa: B008
    rules = (Rule((Eq(n, 1),), S.One, S(first)), Rule((), S.One, right))
    return Recurrence("a", (n,), domain, rules, facts, scale)


def test_a_term_at_a_fixed_place_is_restated_too():
    problem = halving(a(n / 2) + a(1), first=3)
    proof = prove_as_stated(problem, 3 + 3 * log(n) / log(2))
    assert Eq(n, 2 ** symbols("t")) in proof.shown


def test_a_late_source_that_is_fed_by_the_first_term_is_not_lost():
    lines = ("a(n) = a(n/2) + a(1)*[n > 2^200] for n > 2", "a(1)=1", "a(2)=0")
    assert symlink.check(*lines, claim="a(n) = [n<2]", timeout=None)["claim"].status in (
        "refuted",
        "unsolved",
    )


FALSE = {
    "a term off the powers": (halving(a(n / 2) + a(3)), 1),
    "a term below the start": (halving(a(n / 2) + a(Rational(1, 2))), 1 + log(n) / log(2)),
    "a step by another base": (halving(a(n / 3)), 1),
    "a step by subtraction": (halving(a(n / 2 - 1)), 1),
    "a bound index": (halving(Sum(a(k), (k, 0, 0))), 1),
    "a pole that cancels": (halving(a(n / 2) * (log(n) - log(2)) / log(n / 2)), 1),
    "a start that is a parameter": (halving(a(n / 2), domain=(n >= m,), facts=Facts((m >= 1,), (m,))), 1),
    "a base of 0": (halving(a(n / 2), scale=0), 1),
    "a threshold between powers": (halving(a(n / 2) + Piecewise((1, n > 5), (0, True))), 1),
}


@pytest.mark.parametrize("name", FALSE)
def test_is_refused(name):
    problem, claim = FALSE[name]
    with pytest.raises(Unproved):
        prove_as_stated(problem, S(claim))


def test_the_kernel_does_not_take_powers_for_all_integers():
    with pytest.raises(Unproved, match="restated"):
        prove(halving(a(n - 1)), S.One)
