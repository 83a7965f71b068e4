"""Hypergeometric terms, their readable forms, and Gosper's algorithm."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Mul, Rational, S, binomial, factorial, gamma, harmonic, rf, sqrt, symbols

from symlink.algebra.hypergeometric import similar_terms, term_ratio
from symlink.forms.products import term_from_ratio
from symlink.forms.terms import tidy
from symlink.forms.terms.merged_powers import with_powers_merged
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.expressions.terms import Term
from symlink.kernel.regions.region import Region
from symlink.solvers.sums import closed_sum
from symlink.solvers.sums.definite.zeilberger import applied_to, certified_operator, telescoping_part
from symlink.solvers.sums.indefinite.partial_fractions import partial_fractions

a, k, m, n = symbols("a k m n")
NATURALS = Region([m, n], [m >= 0, n >= 0, a > 0])
SMALL = st.integers(0, 2)
LINEAR = st.builds(lambda p, q, r: p * n + q * m + r, st.integers(1, 2), st.integers(0, 1), SMALL)
FACTORS = st.one_of(
    LINEAR,
    LINEAR.map(lambda e: 1 / (e + 1)),
    LINEAR.map(factorial),
    LINEAR.map(lambda e: 1 / factorial(e - 2)),
    LINEAR.map(lambda e: gamma(e + S.Half)),
    LINEAR.map(lambda e: Rational(-2, 3) ** e),
    st.builds(lambda top, low, r: binomial(top, low - r), LINEAR, st.sampled_from([n, m, n - m]), SMALL),
    st.builds(rf, st.sampled_from([a, -a, -m, m + 1, S.Half]), LINEAR),
)
TERMS = st.lists(FACTORS, min_size=1, max_size=3).map(lambda factors: Mul(*factors))


@settings(max_examples=40)
@given(TERMS, SMALL)
def test_tidying_keeps_every_value(term, weight):
    expression = term - weight * term.subs(n, n + 1)
    tidied = tidy(expression, NATURALS)
    for size, other in [(0, 0), (0, 2), (1, 0), (1, 1), (3, 1)]:
        point = {n: S(size), m: S(other), a: Rational(2, 7)}
        assert (tidied.xreplace(point) - expression.xreplace(point)).expand() == 0


def test_a_divisor_with_a_root_cancels_against_the_rational_part():
    divisor = a + sqrt(a**2 + 1)
    term = Term(divisor * (n + 1), {divisor: -1, factorial(n): -1})
    assert with_powers_merged(term, NATURALS) == (n + 1) / factorial(n)


@pytest.mark.parametrize(
    ("ratio", "term"),
    [
        ((4 * n + 2) / (n + 2), binomial(2 * n, n) / (n + 1)),
        (3 * (3 * n + 1) * (3 * n + 2) / (n + 1) ** 2, factorial(3 * n) / factorial(n) ** 3),
        ((a - n) / (n + 1), binomial(a, n)),
        ((2 - n) / (n + 1), binomial(2, n)),
        ((n + 101) / (n + 204), rf(101, n) / rf(204, n)),
        ((n + a) / (n + 2 * a), rf(a, n) / rf(2 * a, n)),
        (2 * (n**2 + 1) / (n**2 + 2 * n + 2), 2**n / (n**2 + 1)),
    ],
)
def test_a_term_and_its_ratio_give_each_other(ratio, term):
    assert term_from_ratio(ratio, n, 0, NATURALS) == term
    assert (term_ratio(term, n) - ratio).cancel() == 0


@pytest.mark.parametrize(
    ("term", "absorbed"),
    [
        (binomial(n, m) / (n - m + 1), binomial(n + 1, m) / (n + 1)),
        ((2 * n + 1) * (n + 1) * factorial(2 * n), factorial(2 * n + 2) / 2),
        ((n**2 + 1) * factorial(n**2), factorial(n**2 + 1)),
        (a * (n + 1) * gamma(a * n + a), gamma(a * n + a + 1)),
        ((a * n + 1) * gamma(n + 1 / a) / a, gamma(n + 1 + 1 / a)),
    ],
)
def test_factors_move_into_the_arguments(term, absorbed):
    assert tidy(term, NATURALS) == absorbed


@pytest.mark.parametrize("term", [2**k + 1, harmonic(k), k**k, 2 ** (k**2), factorial(k / 2)])
def test_other_terms_have_no_ratio(term):
    assert term_ratio(term, k) is None


def test_rising_factorials_cancel_when_their_fractional_starts_differ_by_one():
    quotient = rf((a + 1) / (1 - a), n) / rf(2 * a / (1 - a), n)
    assert tidy(quotient, NATURALS.given(a < 1)) == (2 * a + n - a * n) / (2 * a)


def test_similar_terms_are_added():
    terms = similar_terms(
        2 ** (k + n + 1) - 2 ** (k + n) + 4**k * factorial(k) - 2 ** (2 * k) * gamma(k + 1) + k, k
    )
    assert sorted(term.subs({k: 3, n: 2}) for term in terms) == [3, 32]


@pytest.mark.parametrize(
    "post", [binomial(2 * k, k) / (k + a), a**k * (k**2 + 1), rf(a, k) / factorial(k + 3), 1 / (k * (k + 9))]
)
def test_gosper_recovers_an_antidifference(post):
    found = telescoping_part(post.subs(k, k + 1) - post, k)[0]
    assert len({(found - post).subs({k: point, a: Rational(2, 7)}) for point in range(1, 5)}) == 1


@pytest.mark.parametrize("term", [1 / k, factorial(k), binomial(n, k), 2**k / k])
def test_gosper_knows_when_there_is_none(term):
    assert telescoping_part(term, k)[1]


@pytest.mark.parametrize(
    "term",
    [
        k * binomial(n, k) ** 2 * a**k,
        binomial(n, k) * (1 + 2**n) + binomial(n, k) ** 2 / (k + 1),
        binomial(n, k) * harmonic(k),
    ],
)
def test_zeilbergers_certificate_is_an_antidifference_of_the_image(term):
    operator, post = certified_operator(term, k, n)
    image = applied_to(operator, term, n)
    for point in ({n: S(9), a: Rational(2, 7)}, {n: S(12), a: S(3)}):
        before, after = (post.xreplace(point | {k: S(place)}) for place in (3, 4))
        assert after - before == image.xreplace(point | {k: S(3)}) != 0


@pytest.mark.parametrize(
    "rational", [(k**5 + a) / ((2 * k + 1) ** 2 * (a * k + n)), (k + n) / (k * (3 * k**2 + k + a) ** 2)]
)
def test_partial_fractions_add_up(rational):
    whole, fractions = partial_fractions(rational, k)
    assert cancelled(whole + sum(weight * each.at(k) for each, weight in fractions.items()) - rational) == 0


def test_closed_sum_gives_an_expression_or_none():
    assert closed_sum(1 / k, k, m + 1, n, NATURALS) == harmonic(n) - harmonic(m)
    assert closed_sum(k**k, k, S.One, n, NATURALS) is None
