"""Series over a sequence that an answer keeps."""

import pytest
from sympy import Eq, Function, KroneckerDelta, Ne, S, Sum, factorial, oo, symbols

from symlink.kernel.certificates import Certificate, Lemma
from symlink.kernel.checker import prove
from symlink.kernel.problems import Facts, Quantity, Recurrence, Rule

j, n, x = symbols("j n x")
a = Function("a")


def powers(ratio):
    rules = (Rule((Eq(j, 1),), S.One, S(ratio)), Rule((), S.One, ratio * a(j - 1)))
    return Recurrence("a", (j,), (j >= 1,), rules), Certificate(
        lemmas=(Lemma(a(j), S(ratio) ** j, Certificate()),)
    )


def series(term, lower=1):
    return Sum(term, (j, lower, oo))


HALVES, HINTS = powers(S.Half)


def test_a_factor_may_move_into_the_terms():
    problem = Quantity(1 + 2 * series(a(j) / j**7), given=(HALVES,))
    assert prove(problem, 1 + Sum(2 ** (1 - n) / n**7, (n, 1, oo)), HINTS).conditions == ()


def test_a_factor_that_may_vanish_gives_a_condition():
    problem = Quantity(series(a(j) / j**7), given=(HALVES,))
    assert prove(problem, x * series(2**-j / (x * j**7)), HINTS).conditions == (Ne(x, 0),)


FALSE = {
    "other terms": ("does not reduce", a(j) / j**7, series(2**-j / j**6)),
    "another rest": ("does not reduce", a(j) / j**7, series(2**-j / j**7) + 1),
    "another start": ("one place", a(j) / j**7, series(2**-j / j**7, 2)),
    "a weight that grows": (
        "not shown to converge",
        factorial(j) * a(j) / j,
        series(factorial(j) / (2**j * j)),
    ),
    "a free term": ("not shown to converge", (a(j) + 1) / j, series((2**-j + 1) / j)),
    "a pole": ("undefined", a(j) / j**7, series((j**2 - 3 * j) / (2**j * j**8 * (j - 3)))),
}


@pytest.mark.parametrize("name", FALSE)
def test_is_refused(name, refused):
    reason, term, claim = FALSE[name]
    refused(reason, Quantity(series(term), given=(HALVES,)), claim, HINTS)


def test_a_divergent_series_is_not_kept(refused):
    doubling, hints = powers(2)
    refused("converges only if", Quantity(series(a(j) / j), given=(doubling,)), series(2**j / j), hints)


def test_a_zero_factor_does_not_hide_a_divergent_series(refused):
    problem = Quantity(n * series(a(j) / j), (n,), (n >= 0,), Facts(), (HALVES,))
    claim = n * series(2**-j / j + KroneckerDelta(n, 0))
    refused("undefined", problem, claim, HINTS)
