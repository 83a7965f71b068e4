import pytest
from sympy import Rational, S, Sum, factorial, symbols

from symlink.kernel.certificates import AbelTerm, Certificate, Telescoper
from symlink.kernel.checker import prove
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Quantity
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range
from symlink.kernel.rules.abel import abel_value, tree_term, without_abel_term

k, n = symbols("k n")
TREES = Sum(k ** (k - 1) * (n - k) ** (n - k - 1) / (factorial(k) * factorial(n - k)), (k, 1, n - 1))


def hints(*constants):
    return Certificate((Telescoper(k, S.Zero, abel=AbelTerm(*map(S, constants))),))


@pytest.mark.parametrize("size", range(-1, 6))
def test_the_theorem_holds_term_by_term(size):
    x, y, a, b = Rational(2, 7), S(-3), S(5), S(11)
    terms = ((a + b * i) * tree_term(x, S(i)) * tree_term(y, S(size - i)) for i in range(size + 1))
    assert sum(terms) == abel_value(AbelTerm(x, y, a, b), S(size))


def test_trees_are_counted_and_no_other_count_is_proved():
    problem, count = Quantity(TREES, (n,), (n >= 1,)), 2 * (n - 1) * n ** (n - 2) / factorial(n)
    prove(problem, count, hints(1, 1, 1, 0))
    with pytest.raises(Unproved):
        prove(problem, 2 * count, hints(1, 1, 2, 0))


@pytest.mark.parametrize(
    ("term", "claim", "constants"),
    [
        (S.Zero, (n + 1) ** (n - 1) / factorial(n), (0, 1, 1, 0)),
        (k * tree_term(S.One, k) * tree_term(S.One, n - k), S.Zero, (1, 1, k, 0)),
    ],
    ids=["x is 0", "a constant holds the index"],
)
def test_a_hint_outside_the_theorem_is_refused(term, claim, constants):
    for index in (k, symbols("x1")):
        certificate = hints(*(S(c).subs(k, index) for c in constants))
        total = Sum(term + 1, (k, 0, n)) - Sum(1, (k, 0, n))
        with pytest.raises(Unproved):
            prove(Quantity(total, (n,), (n >= 0,)), claim, certificate)


def test_a_sum_of_zeros_gets_no_value_from_the_theorem(refused):
    hint = AbelTerm(S.Zero, S.One, S.One, S.Zero)
    refused("not to be 0", Range(S.Zero, k, S.Zero, n), hint, Region([n], [n >= 0]), by=without_abel_term)
