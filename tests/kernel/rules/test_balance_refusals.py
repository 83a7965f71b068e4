"""False moments of balances, and balances to which the theorem does not apply."""

from dataclasses import replace

import pytest
from sympy import Function, KroneckerDelta, Limit, S, Sum, oo, sin, sqrt, symbols

from symlink.kernel.checker import prove
from symlink.kernel.problems import Balance, Facts, Quantity

i, j, k = symbols("i j k")
c, u, v = symbols("c u v", cls=Function)

# Each solves its equation: 2^-k, with mean 2; and 4/(k(k+1)(k+2)), with mean 2 and no second moment.
HALVES = Balance("c", (k,), S.One, S.One, S.Zero, S.One, KroneckerDelta(k, 1), S.One)
HEAVY = replace(HALVES, up=k / 2)


def changed(balance=HALVES, **entries):
    return replace(
        balance, **{key: value if key in ("name", "indices") else S(value) for key, value in entries.items()}
    )


def moment(weight=k, balance=HALVES, *more, facts=()):
    return Quantity(Sum(weight * c(k), (k, 1, oo)), facts=Facts(facts), balances=(balance, *more))


def over(expression, balance=HALVES):
    return Quantity(expression, balances=(balance,))


def pairs(source):
    return moment(k, HALVES, changed(name="u", indices=(i, j), source=source))


def fed(source):
    return moment(k, HALVES, changed(name="v", source=source))


MEAN, TOTAL = moment().expression, moment(1).expression
EDGE = KroneckerDelta(i, 1) * KroneckerDelta(j, 1)
FALSE = {
    "a wrong mean": ("does not solve", moment(), 3),
    "a finite mean called infinite": ("not shown to diverge", moment(), oo),
    "a finite mean called minus infinity": ("one side is infinite", moment(), -oo),
    "a moment at the edge of convergence": ("does not converge", moment(k**2, HEAVY), 1),
    "a moment summed formally": ("converges only if", moment(k, changed(up=2 * k)), -1),
    "a weight with a pole": ("short polynomial", moment(1 / k), 1),
    "a pole that cancels": ("may be undefined", moment((k**2 - 3 * k) / (k - 3)), 2),
    "a fact on the index": ("no fact speaks", moment(facts=(k > 5,)), 3),
    "one name twice": ("distinct names", moment(k, HALVES, HEAVY), 3),
    "a quadratic rate": ("must be linear", moment(k, changed(up=k**2)), 3),
    "a jump off the edge": ("below the lowest", moment(k, changed(down=k)), 1),
    "a negative rate": ("may be negative", moment(k, changed(up=-1)), 0),
    "no decay": ("decay", moment(k, changed(decay=-1, total=1)), 0),
    "a wrong total": ("does not sum to", moment(1, changed(total=2)), 2),
    "a source everywhere": ("one delta or one sequence", moment(k, changed(source=1)), 2),
    "a negative source": ("may be negative", fed(2 * KroneckerDelta(k, 1) - KroneckerDelta(k, 2)), 3),
    "a source that does not factor": ("product of factors", pairs((i + j) * EDGE / 2), 3),
    "a term in the weight": ("not a constant", fed(KroneckerDelta(k, 1) * c(1) ** 2), 3),
    "a source below the edge": ("lie in the range", moment(k, changed(source=KroneckerDelta(k, 0))), 1),
    "a source from nowhere": ("earlier sequence", fed(u(k)), 3),
    "a source that skips a term": ("leaves out", fed(c(k + 1)), 3),
    "a part of the sum": ("the whole of one sequence", over(Sum(c(k), (k, 2, oo))), 1),
    "a division by 0": ("is undefined", over(1 / (MEAN - 2 * TOTAL)), 0),
    "a root of a sum": ("not a whole power", over(sqrt(MEAN)), 2),
    "a function of a sum": ("only a rational function", over(sin(MEAN)), 2),
    "a tail that is not there": (
        "reach high indices",
        over(Limit(k * (1 - c(k) / c(k - 1)), k, oo), changed(up=0)),
        oo,
    ),
    "another limit": ("the one limit", over(Limit(c(k), k, oo), HEAVY), 3),
}


@pytest.mark.parametrize("name", FALSE)
def test_is_refused(name, refused):
    reason, problem, claim = FALSE[name]
    refused(reason, problem, S(claim))


def test_the_honest_counterparts_are_proved():
    assert prove(moment(), S(2)).conditions == prove(moment(k**2, HEAVY), oo).conditions == ()
