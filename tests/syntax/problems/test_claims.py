import pytest
from sympy import Eq, I, Piecewise, Symbol, exp
from sympy.abc import i, j, n

from symlink.errors import InputError
from symlink.syntax.expressions.facts import parse_settings
from symlink.syntax.problems.claims import parse_claim
from symlink.syntax.recurrences.reader import parse_recurrence

DOUBLING = parse_recurrence("a(n) = 2a(n-1); a(0) = 1")
PATHS = parse_recurrence("u(i,j) = u(i-1,j) + u(i,j-1); u(i,1) = 1; u(1,j) = 1")


@pytest.mark.parametrize(
    "claim",
    [
        "a(n) = 2^n",
        "2^n",
        "a_k = 2^k",
        "a(n+1) = 2^(n+1)",
        "a(n) = 2^n for n >= 0",
        "a(n) = 2a(n-1) = 2^n",
        "a(n) = g(n); g(k) = 2^k",
        2**n,
        Eq(DOUBLING.unknown, 2**n),
    ],
    ids=str,
)
def test_spellings(claim):
    assert parse_claim(claim, DOUBLING)[0] == 2**n


def test_a_first_value_named_after_its_term():
    problem = parse_recurrence("x(n+1) = 2x(n); x(0) = x_0")
    assert parse_claim("x_n = x_0 2^n", problem)[0] == Symbol("x_0") * 2**n


def test_indices_are_matched_by_place():
    assert parse_claim("u(j,i) = j + 2i", PATHS)[0] == i + 2 * j


def test_several_lines_are_cases():
    assert parse_claim("a(n) = n for n > 0; a(0) = 5", DOUBLING)[0] == Piecewise((5, Eq(n, 0)), (n, True))


def test_a_claim_about_a_part_says_which():
    assert parse_claim("u(2,j) = j", PATHS) == (j, (Eq(i, 2),))
    assert parse_claim("u(1,j) = 1; u(2,j) = j", PATHS) == (
        Piecewise((1, Eq(i, 1)), (j, True)),
        (i <= 2,),
    )


def test_letters_are_constants_unless_the_problem_has_them():
    assert parse_claim("a(n) = i^n", DOUBLING)[0] == I**n
    assert parse_claim("I^n + e", DOUBLING)[0] == I**n + exp(1)
    assert parse_claim("I^n", parse_recurrence("a(n) = I a(n-1); a(0) = 1"))[0] == Symbol("I") ** n


def test_a_parameter_of_the_claim_alone_can_be_set():
    values = parse_settings({"w": 3})
    problem = parse_recurrence("a(n) = 2a(n-1); a(0) = 1", values=values, claim="w 2^n")
    assert parse_claim("w 2^n", problem, values)[0] == 3 * 2**n


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("b(n) = 2^n", "about b"),
        ("a(n,k) = 2^n", r"about a\(n, k\)"),
        ("2^k", "does not use the index"),
        ("a(k) = 2^n", "has no value"),
        ("a(n) = 2a(n-1)", "closed form"),
        ("a(2n) = 4^n", "only some"),
        ("a(n) = 2^n; a(n) = 3^n", "same terms"),
        ("a(0) = 1; a(2) = 4", "gaps"),
        ("", "empty"),
    ],
)
def test_refusal(claim, message):
    with pytest.raises(InputError, match=message):
        parse_claim(claim, DOUBLING)
