import pytest
from sympy import Ne, Rational, Sum, Symbol, binomial, exp, oo, pi
from sympy.abc import k, m, n, x, y

from symlink.errors import InputError
from symlink.kernel.problems import Facts, Quantity
from symlink.syntax.expressions.facts import parse_facts, parse_settings
from symlink.syntax.problems.sums import parse_sum


@pytest.mark.parametrize(
    ("fact", "relations", "integers"),
    [
        ("0 < x < 1", {x > 0, x < 1}, ()),
        ("x, y ≥ 0.5", {x >= Rational(1, 2), y >= Rational(1, 2)}, ()),
        ("x != 1 and |y| < pi", {Ne(x, 1), abs(y) < pi}, ()),
        ("n, m integers", set(), (n, m)),
        ("n is a non-negative integer", {n >= 0}, (n,)),
        (r"n \in \mathbb{Z}", set(), (n,)),
        ("lambda > E", {Symbol("lambda") > Symbol("E")}, ()),
        (Symbol("n", integer=True) > 2, {n > 2}, (n,)),
    ],
)
def test_fact(fact, relations, integers):
    facts = parse_facts([fact])
    assert (set(facts.relations), facts.integers) == (relations, integers)


@pytest.mark.parametrize(
    ("facts", "message"),
    [
        (["x > 1", "x < 0"], "contradict"),
        (["0 < n < 1", "n integer"], "contradict"),
        (["1 > 2"], "is false"),
        (["n intger"], "Did you mean 'integer'"),
        (["x + 1"], "Write a relation"),
        (["x < 0 or x > 1"], "neither"),
        ([""], "empty"),
    ],
)
def test_bad_facts(facts, message):
    with pytest.raises(InputError, match=message):
        parse_facts(facts)


def test_settings_are_exact():
    assert parse_settings({"x": 0.1, y: "1/e", "pi": 1}) == {x: Rational(1, 10), y: exp(-1), Symbol("pi"): 1}


@pytest.mark.parametrize(
    "values", [{"x": "y"}, {"x": "1/0"}, {"x": "oo"}, {"x": "sqrt(-1)"}, {"x+1": 1}, [1]]
)
def test_bad_settings(values):
    with pytest.raises(InputError):
        parse_settings(values)


def test_symbols_in_the_limits_are_integers():
    expected = Quantity(Sum(binomial(n, k) * x**k, (k, m, 2 * n)), facts=Facts((x > 0,), (m, n)))
    assert parse_sum("C(n,k) x^k", "k", "m", "2n", parse_facts(["x > 0", "k integer"])) == expected


def test_values_reach_the_term_and_the_limits():
    problem = parse_sum("x^k", k, "n", "∞", values=parse_settings({"x": 0.5, "n": 2}))
    assert problem == Quantity(Sum(Rational(1, 2) ** k, (k, 2, oo)))


def test_a_far_limit_suits_a_polynomial_term():
    assert parse_sum("k^2", "k", 1, "10^30").expression == Sum(k**2, (k, 1, 10**30))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("k", "k+1", 1, "n"), "must be a name"),
        (("k", "k", 1, "k"), "cannot depend on its index"),
        (("k", "k", 0.5, "n"), "lower limit must be an integer"),
        (("k", "k", 1, "n/2"), "floor"),
        (("k", "k", "oo", 1), "lower limit"),
        (("f(k+1)", "k", 1, "n"), "nothing defines it"),
        (("x_k", "k", 1, "n"), "nothing defines it"),
        (("nk", "k", 1, "n"), r"n\*k"),
        (("3^k", "k", 1, "10^9"), "too large"),
    ],
)
def test_bad_sums(arguments, message):
    with pytest.raises(InputError, match=message):
        parse_sum(*arguments)
