"""False claims that a careless checker would accept, each with the reason for which it is refused."""

import pytest
from sympy import (
    Eq,
    Function,
    KroneckerDelta,
    Max,
    Mod,
    Ne,
    Piecewise,
    Product,
    S,
    Sum,
    Symbol,
    Tuple,
    binomial,
    floor,
    oo,
    sqrt,
    symbols,
)

from symlink.kernel.certificates import Certificate, Coincidence, Lemma, SeriesReduction, StandardTerm
from symlink.kernel.checker import prove
from symlink.kernel.problems import Facts, Quantity, Recurrence, Rule
from symlink.kernel.regions.region import Region

j, k, m, n, x, y = symbols("j k m n x y")
a, b = Function("a"), Function("b")
FROM_5 = Facts((n >= 5,))


def sequence(first, right, name="a", facts=Facts(), pivot=1):  # noqa: B008
    rules = (Rule((Eq(n, 0),), S.One, S(first)), Rule((), S(pivot), S(right)))
    return Recurrence(name, (n,), (n >= 0,), rules, facts)


def in_n(expression, *given, facts=Facts()):  # noqa: B008
    return Quantity(expression, (n,), (n >= 0,), facts, given)


def lemmas(*pairs):
    return Certificate(lemmas=tuple(Lemma(term, S(formula), Certificate()) for term, formula in pairs))


def geometric(ratio):
    term = StandardTerm("negative binomial", (S.One, ratio), S.One)
    return Certificate(series=(SeriesReduction(k, S.Zero, S.Zero, (term,)),))


DOUBLING = sequence(1, 2 * a(n - 1))
ZEROS = sequence(0, a(n - 1))
HALVES = Sum(S.Half**k, (k, 0, oo))
HARMONIC = Sum(1 / k, (k, 1, oo))
POSITIVE = Symbol("p", positive=True)
ODD_BINOMIAL = 1 / binomial(-1 - Mod(n, 2), k, evaluate=False)

FALSE = {
    "a fact on the index": ("does not reduce", sequence(1, 2 * a(n - 1), facts=FROM_5), 7 * 2**n),
    "a fact on the index, in a lemma": (
        "does not reduce",
        in_n(a(n), DOUBLING, facts=FROM_5),
        7 * 2**n,
        lemmas((a(n), 7 * 2**n)),
    ),
    "a fact on a parameter that is named like the index": (
        "does not reduce",
        Quantity(a(n), facts=Facts((n >= 5,), (n,)), given=(DOUBLING,)),
        7 * 2**n,
        lemmas((a(n), 7 * 2**n)),
    ),
    "a binomial with a negative top": (
        "does not reduce",
        Quantity(ODD_BINOMIAL, (n, k), (n >= 0, k >= 0)),
        S.Zero,
    ),
    "a claim that is no formula": ("mentions a sequence", DOUBLING, 3 * a(n - 1)),
    "an assumption that is no fact": ("SymPy assumption", Quantity(sqrt(POSITIVE**2)), POSITIVE),
    "the larger of two complex numbers": ("may be undefined", Quantity(Max(sqrt(x), 1)), Max(sqrt(x), 1)),
    "one index twice": ("named twice", Quantity(n, (n, n)), S.Zero),
    "powers taken for all integers": (
        "restated",
        Recurrence("a", (n,), (n >= 0,), ZEROS.rules, scale=2),
        S.One,
    ),
    "conditions that nothing meets": (
        "no point meets",
        Quantity(a(n), (n,), (n >= 0, Eq(x, 0)), given=(sequence(1, x * a(n - 1), pivot=x),)),
        S.One,
        lemmas((a(n), 1)),
    ),
    "a number too large to check": ("too high a degree", Quantity((x + 1) ** 30000), x**30000 + 1),
    "a divisor that is 0": (
        "denominator is zero",
        Quantity(x, facts=Facts((1 / (x * (x + 1) - x**2 - x) > 0,))),
        S.One,
    ),
    "a finite sum called infinite": ("only an infinite sum", in_n(Sum(k, (k, 0, n))), oo),
    "the wrong infinity": ("in another way", Quantity(HARMONIC), -oo),
    "a pole that a branch cancels": (
        "may be undefined",
        in_n(HALVES + Piecewise((1, n > 0), (0, True)) / n),
        2 + Piecewise((1 / n, n > 0), (0, True)),
        geometric(S.Half),
    ),
    "a divergent series that a branch cancels": (
        "the reduction starts",
        in_n(HALVES + KroneckerDelta(n, -1) * HARMONIC),
        S(2),
        geometric(S.Half),
    ),
    "an inner series that a case cancels": (
        "drops out of one case",
        Quantity(Sum(n * HARMONIC, (j, 0, 3)), (n,), (n >= 0, n <= 0)),
        S.Zero,
    ),
    "a divergent series that a lemma cancels": (
        "no reduction",
        in_n(a(n) * HARMONIC, ZEROS),
        S.Zero,
        lemmas((a(n), 0)),
    ),
    "an undefined sequence that a lemma cancels": (
        "no closed form",
        in_n(a(n) * b(n), ZEROS, sequence(1, b(n - 1), "b", pivot=n - 3)),
        S.Zero,
        lemmas((a(n), 0)),
    ),
    "a pole that a lemma cancels in another sequence": (
        "may be undefined",
        in_n(b(n), ZEROS, sequence(1, b(n - 1) + a(n) / (n - 3), "b")),
        S.One,
        lemmas((a(n), 0), (b(n), 1)),
    ),
    "a second lemma on one sequence": (
        "out of place",
        in_n(a(n), ZEROS),
        S.One,
        lemmas((a(n), 0), (a(n), 1)),
    ),
    "a lemma at another index": (
        "out of place",
        in_n(a(n), DOUBLING),
        2 ** (n - 1),
        lemmas((a(n + 1), 2**n)),
    ),
    "a condition on half of an index": (
        "whose meaning has changed",
        Quantity((2 + x + floor(m / 2)) / (HALVES + x + floor(m / 2)), facts=Facts(integers=(m,))),
        S.One,
        geometric(S.Half),
    ),
    "a rule in another sequence": ("its own term", sequence(1, b(n - 1)), S.One),
    "a term inside a term": ("not a plain term", sequence(1, a(a(n - 1))), S(2)),
    "a coincidence in another index": (
        "indices of the problem",
        ZEROS,
        n,
        Certificate(coincidences=(Coincidence(Recurrence("a", (k,), (), (Rule((), S.One, n),)), n),)),
    ),
    "a rule whose range has a hole": (
        "may be undefined",
        Recurrence("a", (n,), (n >= 0,), (Rule((1 / (n - 3) > 0,), S.One, n), Rule((), S.One, n))),
        n,
    ),
}


@pytest.mark.parametrize("name", FALSE)
def test_is_refused(name, refused):
    refused(*FALSE[name])


def test_the_true_claim_is_proved_in_spite_of_a_fact_on_the_index():
    assert prove(sequence(1, 2 * a(n - 1), facts=FROM_5), 2**n).conditions == ()
    assert prove(in_n(a(n), DOUBLING, facts=FROM_5), 2**n, lemmas((a(n), 2**n))).conditions == ()


def test_a_quotient_of_terms_needs_its_divisor():
    scaled = sequence(x, 2 * a(n - 1))
    problem = in_n(b(n), scaled, sequence(2, a(n) / a(n - 1), "b"))
    assert prove(problem, S(2), lemmas((a(n), x * 2**n), (b(n), 2))).conditions == (Ne(x, 0),)


def test_an_endless_product_may_be_0():
    assert not Region().nonzero(Product(S.Half, Tuple(k, -oo, 0)))
