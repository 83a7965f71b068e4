"""Certificates and problems built to smuggle a false claim past the checker."""

import pytest
from sympy import Eq, Function, Piecewise, Rational, S, Sum, binomial, oo, symbols

from symlink.kernel.certificates import Certificate, Coincidence, Induction, Lemma, Telescoper
from symlink.kernel.checker import prove
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Facts, Quantity, Recurrence, Rule

n, k, x = symbols("n k x")
a = Function("a")
ONES = Quantity(Sum(1, (k, 0, n)), (n,), (n >= 0,))


def sequence(*rules, domain=(n >= 0,), facts=()):
    return Recurrence("a", (n,), domain, tuple(Rule(w, S(p), S(r)) for w, p, r in rules), Facts(facts))


def start(value):
    return (Eq(n, 0),), 1, value


CONSTANT = sequence(start(1), ((), 1, a(n - 1)))
HEAVY = sequence(start(1), ((), n + 2, n * a(n - 1)))  # 2/((n+1)(n+2)): its mean diverges


def moment(power, given):
    return Quantity(Sum(n**power * a(n), (n, 0, oo)), given=(given,))


def lemmas(*values):
    return Certificate(
        lemmas=tuple(Lemma(Function(f"a_{q}")(), S(v), Certificate()) for q, v in enumerate(values))
    )


ATTACKS = {
    "all coefficients zero": (
        ONES,
        n + 1 + binomial(n, 3),
        Certificate(inductions=(Induction(n, (S(0), S(0)), S(0)),)),
    ),
    "leading coefficient vanishes": (
        Quantity(S.Zero, (n,), (n >= 0,)),
        binomial(n, 3),
        Certificate(inductions=(Induction(n, (-n - 1, n - 2), S(0)),)),
    ),
    "leading coefficient vanishes at the last step": (
        Quantity(S.Zero, (n,), (n >= 0, n <= x), Facts((x >= 0,), (x,))),
        Piecewise((1, Eq(n, x) & (n > 0)), (0, True)),
        Certificate(inductions=(Induction(n, (S(0), x - n - 1), S(0)),)),
    ),
    "a part of the region with no proof": (
        Quantity(S.Zero, (n,), (n >= 0,)),
        binomial(n, 3),
        Certificate(inductions=(Induction(n, (S(1),), S(3)), Induction(n, (-n - 1, n - 2), S(3)))),
    ),
    "a limit taken for real": (
        Quantity(Sum(1, (k, 0, x)), facts=Facts((x >= 0,), (x,))),
        x + 1,
        Certificate((Telescoper(k, k),), reals=(x,)),
    ),
    "induction with no start": (
        Quantity(S.Zero, (n,)),
        2**n,
        Certificate(inductions=(Induction(n, (S(-2), S(1)), n - 1),)),
    ),
    "negative margins": (ONES, n + 2, Certificate((Telescoper(k, k, head=-1),))),
    "telescoper with a jump": (
        ONES,
        n + 2,
        Certificate((Telescoper(k, Piecewise((k, k < 1), (k + 1, True))),)),
    ),
    "pole inside the range": (
        Quantity(Sum(1 / ((k - 3) * (k - 2)), (k, 0, n)), (n,), (n >= 5,)),
        -1 / (n - 2) - Rational(1, 3),
        Certificate((Telescoper(k, -1 / (k - 3)),)),
    ),
    "continuity across a jump": (
        Quantity(Sum(Piecewise((2, Eq(x * (k + 1), 0)), (1, True)), (k, 0, n)), (n,), (n >= 0,)),
        n + 1,
        Certificate((Telescoper(k, k + 1 / x),)),
    ),
    "false lemma": (ONES, n, Certificate(lemmas=(Lemma(ONES.expression, n, Certificate()),))),
    "false coincidence": (
        CONSTANT,
        S(2),
        Certificate(coincidences=(Coincidence(sequence(((), 1, 2)), S(1)),)),
    ),
    "geometric series outside its range": (
        Quantity(Sum(2**k, (k, 0, oo))),
        S(-1),
        Certificate((Telescoper(k, 2**k),)),
    ),
    "moment that diverges": (moment(1, HEAVY), S(-1), lemmas(2, -1)),
    "growing sequence summed formally": (
        moment(0, sequence(start(1), ((), 1, 2 * a(n - 1)))),
        S(-1),
        lemmas(-1),
    ),
    "alternating sequence summed formally": (
        moment(0, sequence(start(1), ((), 1, -a(n - 1)))),
        S.Half,
        lemmas(S.Half),
    ),
    "convergent moment called divergent": (moment(0, HEAVY), oo, Certificate()),
    "rule that refers forwards": (sequence(start(1), ((), 1, a(n + 1))), S(1), Certificate()),
    "rule that refers to itself": (sequence(start(1), ((), 1, a(n))), S(1), Certificate()),
    "no first value": (sequence(((), 1, a(n - 1))), S(1), Certificate()),
    "no lowest index": (sequence(((), 1, a(n - 1)), domain=()), S(1), Certificate()),
    "gap between rules": (sequence(start(1), ((n > 1,), 1, a(n - 1))), S(1), Certificate()),
    "contradictory facts": (
        sequence(start(1), ((), 1, x * a(n - 1)), facts=(x > 1, x < 0)),
        S(7),
        Certificate(),
    ),
}


@pytest.mark.parametrize("name", ATTACKS)
def test_is_refused(name):
    with pytest.raises(Unproved):
        prove(*ATTACKS[name])


def test_the_honest_counterparts_are_proved():
    assert prove(ONES, n + 1, Certificate((Telescoper(k, k),))).conditions == ()
    assert prove(moment(0, HEAVY), S(2), lemmas(2)).conditions == ()
    assert prove(moment(1, HEAVY), oo).conditions == ()


def test_a_condition_on_the_index_cannot_hide_the_first_value():
    with pytest.raises(Unproved):
        prove(CONSTANT, S(5), conditions=(n > 3,))
