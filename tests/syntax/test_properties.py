from contextlib import suppress

import sympy as sp
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from symlink.errors import InputError
from symlink.kernel.problems import Equations, Facts, Recurrence
from symlink.syntax.expressions.facts import parse_facts
from symlink.syntax.expressions.formulas import parse_expression
from symlink.syntax.files.saved_expressions import read_expression, write_expression
from symlink.syntax.problems.claims import parse_claim
from symlink.syntax.recurrences.reader import parse_recurrence

DOUBLING = parse_recurrence("a(n) = 2a(n-1); a(0) = 1")


def expressions(names, functions):
    def compounds(parts):
        return st.one_of(
            st.builds(sp.Add, parts, parts),
            st.builds(sp.Mul, parts, parts),
            st.builds(
                sp.Pow, parts, st.sampled_from([-2, -1, 2, sp.S.Half, sp.Symbol("n"), -sp.Symbol("k")])
            ),
            st.builds(lambda function, part: function(part), st.sampled_from(functions), parts),
            st.builds(sp.binomial, parts, st.just(sp.Symbol("k"))),
        )

    numbers = st.fractions(-5, 5, max_denominator=6).map(sp.Rational)
    leaves = st.one_of(st.sampled_from([sp.pi, *map(sp.Symbol, names)]), numbers)
    return st.recursive(leaves, compounds, max_leaves=7).filter(lambda e: not e.has(sp.nan, sp.zoo, sp.oo))


def same(first, second):
    """Equal but for a number that is multiplied into a bracket."""
    return first == second or sp.expand_mul(first) == sp.expand_mul(second)


@given(expressions(["n", "x", "lambda", "E", "I", "S", "gamma", "x_0"], [sp.exp, sp.gamma, sp.Function("N")]))
@settings(max_examples=150)
def test_saved_expressions_read_back(expression):
    assert same(read_expression(write_expression(expression)), expression)


@given(expressions(["n", "x", "lambda", "N", "beta"], [sp.exp, sp.log, sp.factorial, sp.cos]), st.booleans())
@settings(max_examples=150)
def test_printed_and_typeset_expressions_parse_back(expression, typeset):
    assume(not expression.has(sp.I))
    text = f"${sp.latex(expression)}$" if typeset else str(expression)
    assert same(parse_expression(text, answer=True), expression)


VOCABULARY = r"""
    a(n) a(n-1) a(0) a_n a_{n+1} u(i,j) u(i,0) a u n k x e 0 1 2 99 . 0.5 + - * / ^ _ ! = = = < >= , ; ( ) [ ]
    { } | & ~ % ' ² ₙ λ √ ∞ for in integer and ... \\ \frac \sum \choose \left \right \quad \text{ $
    \begin{cases} \end{cases} \langle \rangle Sum( Piecewise( RootSum( Lambda( hyper( diff( Eq( log C( floor(
"""
FRAGMENTS = VOCABULARY.split()
SOUP = st.lists(st.sampled_from([*FRAGMENTS, " ", "  ", "\n"]), max_size=12).map("".join)
WELL_FORMED = [
    "a(n) = 2a(n-1) + n for n > 0; a(0) = 1",
    "u(i,j) = u(i-1,j) + u(i,j-1); u(i,0) = 1; u(i,i) = x",
    r"a_n = \sum_{k=0}^{n-1} \frac{a_k}{k!}, \quad a_0 = 1",
    "a(n) = Piecewise((1, n < 2), (2a(n/2), True))",
    "0 < x < 1, n integer",
]


@st.composite
def damaged(draw):
    text = draw(st.sampled_from(WELL_FORMED))
    start = draw(st.integers(0, len(text)))
    return text[:start] + draw(st.sampled_from(["", *FRAGMENTS])) + text[start + draw(st.integers(0, 3)) :]


@given(st.one_of(st.text(max_size=20), SOUP, damaged()))
@settings(max_examples=500)
def test_any_text_gives_a_result_or_an_input_error(text):
    readers = [
        (parse_expression, sp.Expr),
        (read_expression, sp.Basic),
        (parse_facts, Facts),
        (parse_recurrence, Recurrence | Equations),
        (lambda claim: parse_claim(claim, DOUBLING)[0], sp.Expr),
    ]
    for read, kind in readers:
        with suppress(InputError):
            assert isinstance(read(text), kind)
