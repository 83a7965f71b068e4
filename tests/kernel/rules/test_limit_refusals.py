"""False limits and false expansions, each refused at another place."""

import pytest
from sympy import (
    Function,
    I,
    Limit,
    Mod,
    Piecewise,
    S,
    Sum,
    exp,
    floor,
    hyper,
    lerchphi,
    log,
    oo,
    polygamma,
    sin,
    sqrt,
    symbols,
    tanh,
)

from symlink.kernel.checker import prove
from symlink.kernel.failure import Unproved
from symlink.kernel.growth.expander import Expander
from symlink.kernel.growth.expansions import Expansion, Term
from symlink.kernel.obligations import Obligations
from symlink.kernel.problems import Facts, Quantity
from symlink.kernel.regions.region import Region

a, b, k, n, x = symbols("a b k n x")


def limit(function, *facts):
    return Quantity(Limit(function, x, oo), facts=Facts(facts))


def expansion(function, remainder, *domain):
    return Quantity(function, (n,), domain or (n >= 1,), remainder=S(remainder))


HIDDEN_ZERO = S("sin(1)**2 + cos(1)**2 - 1")
FALSE = {
    "a wrong infinity": ("and not", limit(x), -oo),
    "a wave": ("it oscillates", limit(sin(x)), 0),
    "a sequence": ("mentions a sequence", limit(Function("u")(x)), 0),
    "a limit under a sum": ("inside a sum", Quantity(Sum(Limit(k / (k + x), x, oo), (k, 1, oo))), 1),
    "both sides": ("one side only", Quantity(Limit(1 / x, x, 0, "+-")), oo),
    "the reciprocal of infinity": ("not finite", Quantity(1 / Limit(x, x, oo)), 1),
    "a sum of unknown growth": ("growth of Sum", limit(Sum(1 / k, (k, 1, x))), 0),
    "a leading constant of 0": ("may be 0", limit(a**3 * x + log(x), a**3 <= 0, a**3 >= 0), -oo),
    "a complex comparison": ("not known to be real", limit(Piecewise((1, x * sqrt(a) > 1), (0, True))), 1),
    "the sign of a wave": ("oscillate", limit(sin(x) ** x), 0),
    "a complex constant": ("not known to be real", limit(log(I * x) - log(x)), 0),
    "a divisor that is a wave": ("close to 0", limit(1 / (x * sin(x))), 0),
    "a complex exponent": ("exponent I is not known", limit(x**I), 1),
    "a power of a sign": (
        "oscillate",
        Quantity(Limit(((-1) ** n * n + 1) ** k, n, oo), (n, k), (k >= 1,)),
        oo,
    ),
    "the logarithm of a negative": ("not positive", limit(log(-x) - log(x)), 0),
    "a wave in the exponent": ("exponent oscillates", limit(exp(x * sin(x))), oo),
    "a pole at 0": ("0 is raised", limit((x * (x + 1) - x**2 - x) ** (-x)), 0),
    "a complex rate": ("the rate", limit(exp(I * x)), 1),
    "no branch": ("may be undefined", limit(Piecewise((1, x < 5))), 1),
    "a rest that does not fall": ("oscillate", limit(Mod(x, 2)), 0),
    "an undecided exponent": ("rises or falls", limit(x**HIDDEN_ZERO), 0),
    "a fractional order": ("polygamma", limit(polygamma(a, x)), 1),
    "a growing argument": ("hypergeometric", limit(hyper([1], [2], x)), 1),
    "a divisor that is only bounded": ("oscillate", limit(1 / Mod(x, 2)), 1),
    "many cases": ("too many cases", limit(1 / x + sum(abs(p) for p in symbols("p:20"))), 0),
    "a divergent Lerch series": ("from -1 up to 1", limit(x * lerchphi(1, 2, x) * x), 0),
    "no index": ("needs a formula in an index", Quantity(x, remainder=S.One), 0),
    "a bounded index": ("cannot grow", expansion(n, 1, n >= 1, n <= 5), 7),
    "a remainder that is 0 at times": ("positive terms", expansion(S.One, sin(n)), 0),
    "a missing term": ("not within", expansion(n + sqrt(n), 1), n),
    "a hidden term": ("oscillate", expansion(Mod(n, 2), 1 / n), 0),
}


@pytest.mark.parametrize("name", FALSE)
def test_is_refused(name, refused):
    reason, problem, claim = FALSE[name]
    refused(reason, problem, S(claim))


def test_a_power_series_needs_a_small_argument(refused):
    refused("oscillate", lambda _: S.One, 3, by=Expansion(Region(), [Term(S(2))]).series)


def test_an_expansion_needs_a_branch_that_lasts(refused):
    expander = Expander(x, Region(), Obligations(Quantity(x)), 2)
    refused("no branch", Piecewise((1, x < 5)), by=expander.of)


@pytest.mark.parametrize(
    ("problem", "claim"),
    [
        (limit(1 + x**a, a <= 0), 2),
        (limit(1 + Piecewise((1, a > 0), (0, True)) / a + 1 / x, a <= 0, a >= 0), 1),
        (Quantity(floor(Limit(tanh(200) + 1 / x, x, oo), evaluate=False)), 1),
    ],
)
def test_nothing_hides_behind_a_bounded_term_a_branch_or_a_floor(problem, claim):
    with pytest.raises(Unproved):
        prove(problem, S(claim))
