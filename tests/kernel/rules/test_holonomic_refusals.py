"""False sums over a sequence that is known by its recurrence, with false or unfit hints."""

import pytest
from sympy import Abs, Eq, Function, Ne, S, Sum, exp, oo, symbols

from symlink.kernel.certificates import Certificate, GeneratingFunction
from symlink.kernel.checker import prove
from symlink.kernel.problems import Facts, Quantity, Recurrence, Rule

k, m, n, w, x = symbols("k m n w x")
a = Function("a")


def sequence(right, pivot=1, *earlier, domain=(n >= 0,), name="a"):
    rules = (*earlier, Rule((Eq(n, 0),), S.One, S.One), Rule((), S(pivot), S(right)))
    return Recurrence(name, (n,), domain, rules)


def total(*given, term=None, lower=0, facts=Facts()):  # noqa: B008
    return Quantity(Sum(a(k) if term is None else term, (k, lower, oo)), facts=facts, given=given)


def by_series(formula, radius, variable=w):
    return Certificate(
        first_terms=(1,), generating_functions=(GeneratingFunction(variable, formula, S(radius)),)
    )


HALVES, DOUBLES = sequence(a(n - 1), 2), sequence(2 * a(n - 1))
BY_FLOW = Certificate(first_terms=(1,))
GEOMETRIC = by_series(2 / (2 - w), 2)
WHOLE_M = Facts(integers=(m,))

FALSE = {
    "a quadratic rate": ("do not close", total(sequence(n**2 * a(n - 1), (n + 1) ** 2 + 1)), 1, BY_FLOW),
    "signs that alternate": ("may be negative", total(sequence(-a(n - 1))), S.Half, BY_FLOW),
    "terms that grow": ("converges only if", total(DOUBLES), -1, BY_FLOW),
    "a power in the weight": ("only moments", total(HALVES, term=3**k * a(k)), 2, BY_FLOW),
    "two sequences": ("one sequence", total(HALVES, sequence(1, name="b")), 3, BY_FLOW),
    "a last term": ("no end", total(sequence(a(n - 1), 2, domain=(n >= 0, n <= 5))), 2, BY_FLOW),
    "a source": ("homogeneous", total(sequence(a(n - 1) + 1, 2)), 2, BY_FLOW),
    "a function of a term": (
        "inside a function",
        total(HALVES, term=a(k) ** 2 / (a(k) + 1) + a(k) / (a(k) + 1)),
        3,
        BY_FLOW,
    ),
    "a first term that a parameter picks": (
        "parameters decide",
        total(sequence(a(n - 1), 2, Rule((Eq(n, 0), m > 0), S.One, S(5))), facts=WHOLE_M),
        10,
        BY_FLOW,
    ),
    "every other term": ("no polynomial times a power", total(HALVES, term=a(2 * k)), 2, BY_FLOW),
    "a late start": ("among the first terms", total(HALVES, lower=5), 1, BY_FLOW),
    "factorial growth": ("outgrows", total(sequence(n * a(n - 1))), 1, by_series(exp(w), oo)),
    "a variable in use": ("of its own", total(HALVES, term=x**k * a(k)), 2, by_series(2 / (2 - x), 2, x)),
    "too large a radius": ("have the radius", total(DOUBLES), -1, by_series(1 / (1 - 2 * w), 2)),
    "a kink": ("analytic", total(HALVES, term=(-1) ** k * a(k)), 2, by_series(2 / (2 - Abs(w)), 2)),
    "other first terms": ("first terms of the generating", total(HALVES), 4, by_series(4 / (2 - w), 2)),
    "another fifth term": (
        "first terms of the generating",
        total(HALVES),
        3,
        Certificate(first_terms=(6,)) + by_series(2 / (2 - w) + w**4, 2),
    ),
    "other later terms": ("does not reduce", total(HALVES), 3, by_series(2 / (2 - w) + w**9, 2)),
    "a point outside the disc": ("shown to converge", total(HALVES, term=3**k * a(k)), -2, GEOMETRIC),
}


@pytest.mark.parametrize("name", FALSE)
def test_is_refused(name, refused):
    reason, problem, claim, certificate = FALSE[name]
    refused(reason, problem, S(claim), certificate)


@pytest.mark.parametrize("certificate", [BY_FLOW, GEOMETRIC])
def test_the_honest_counterpart_is_proved(certificate):
    assert prove(total(HALVES), S(2), certificate).conditions == ()


def test_a_condition_covers_every_index_even_if_a_parameter_has_its_name():
    given = sequence((n + x) * a(n - 1), 2 * (n + x))
    conditions = prove(total(given, facts=Facts(integers=(n,))), S(2), GEOMETRIC).conditions
    assert conditions and Ne(n + x, 0) not in conditions
