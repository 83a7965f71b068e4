"""Each refusal of the checker for systems, reached by a false claim or a malformed problem."""

from dataclasses import replace

import pytest
from sympy import Abs, Derivative, Function, Piecewise, S, Sum, exp, factorial, hyper, oo, symbols

from symlink.kernel.certificates import Certificate, Lemma
from symlink.kernel.checker import prove
from symlink.kernel.problems import Constraint, Facts
from symlink.syntax.expressions.facts import parse_facts
from symlink.syntax.posing import parse_problem

n, j, t, x, N = symbols("n j t x N")
P = Function("P")
HALF = S.Half


def system(text, *assume):
    return parse_problem(text, parse_facts(assume)).problem


def lemmas(*pairs):
    return Certificate(lemmas=tuple(Lemma(subject, value, Certificate()) for subject, value in pairs))


HALVING = system("P(n+1) = P(n)/2; Sum(P(n), (n,0,oo)) = 1")
PAIR = system("a(n+1) = b(n); b(n+1) = a(n); a(0) = 1; b(0) = 1")
DECAY = system("dx/dt = -x; x(0) = 1")
POISSON = system("(n+1) P(n+1) = P(n); Sum(P(n), (n,0,oo)) = 1")
WEIGHTS = Sum(1 / factorial(j), (j, 0, oo))


def with_line(problem, left, right, *where):
    return replace(problem, constraints=(*problem.constraints, Constraint(where, left, S(right))))


def test_a_total_may_be_named_by_its_own_series_or_by_its_function():
    assert prove(POISSON, 1 / factorial(n) / WEIGHTS).unique
    named = hyper([], [], 1)
    assert prove(POISSON, 1 / factorial(n) / named, lemmas((WEIGHTS, named))).unique


@pytest.mark.parametrize(
    ("reason", "problem", "claim", "hints"),
    [
        ("about one of the unknowns", replace(HALVING, domain=(n >= 5,)), HALF**n, ()),
        ("no formula for b", PAIR, S.One, ()),
        ("does not reduce to 0", PAIR, S.One, [(Function("b")(n), S(2))]),
        ("more than its arguments", DECAY, exp(-t), None),
        ("no case of the formula", HALVING, Piecewise((HALF ** (n + 1), x > 0)), ()),
        ("the value of Sum", HALVING, HALF**n, [(Sum(HALF**n, (n, 0, oo)), S.One)]),
        ("continuous in t", DECAY, exp(-t) * Piecewise((1, t < 1), (2, True)), ()),
        ("continuous in t", DECAY, exp(-Abs(t - 1) - 1), ()),
        (
            "may lie outside the range",
            with_line(PAIR, Function("a")(-1), 1),
            S.One,
            [(Function("b")(n), S.One)],
        ),
        ("not a plain term", with_line(DECAY, P(t), 1), exp(-t), ()),
        ("a derivative needs a time", with_line(HALVING, Derivative(P(n), x), 0), S.One, ()),
        ("needs a start", replace(DECAY, start=t), exp(-t), ()),
        ("not one end of a period", replace(DECAY, facts=Facts((t**2 < 2,))), exp(-t), ()),
        ("start may not meet", replace(DECAY, facts=Facts((t > 5,))), 7 * exp(-t), ()),
        ("is not a constant", POISSON, Sum(HALF**j / (n + 1 + j), (j, 0, oo)), ()),
        ("no rational ratio", POISSON, 1 / Sum(exp(-(j**2)), (j, 0, oo)), ()),
        ("not shown to be positive", POISSON, 1 / Sum((-HALF) ** j, (j, 0, oo)), ()),
        ("ratio test", system("P(n+1) = 2 P(n); Sum(P(n), (n,0,oo)) = 1"), 2**n / Sum(2**j, (j, 0, oo)), ()),
        ("does not reduce to 0", POISSON, 1 / factorial(n) / hyper([], [], 2), [(WEIGHTS, hyper([], [], 2))]),
        ("may be a pole", POISSON, 1 / hyper([], [x], 1), [(WEIGHTS, hyper([], [x], 1))]),
        ("depends on the index", POISSON, 1 / hyper([], [], j), [(WEIGHTS, hyper([], [], j))]),
        ("parameters alone", replace(DECAY, running=(n,), facts=Facts((n > 5,))), 2 * exp(-t), ()),
        (
            "the value of its series",
            PAIR,
            (WEIGHTS**2 - x**2) / (WEIGHTS - x) - WEIGHTS - x + 1,
            [(Function("b")(n), S.One)],
        ),
        (
            "an infinite total",
            system("P(n+1) = P(n); Sum((n+1) P(n)/(n+x), (n,0,oo)) = 1"),
            S.NaN,
            [(P(n), S.One)],
        ),
        ("up to a factor", PAIR, S.NaN, [(Function("a")(n), S.One), (Function("b")(n), S.One)]),
        ("may be undefined or 0", HALVING, S.NaN, [(P(n), x * HALF**n)]),
        ("diverge", HALVING, S.NaN, [(P(n), HALF**n)]),
    ],
)
def test_refusal(reason, problem, claim, hints, refused):
    if hints is None:
        problem, claim = replace(problem, running=(n,)), claim + n
    refused(reason, problem, claim, lemmas(*hints or ()))


def test_a_solution_does_not_pass_through_its_pole(refused):
    refused("undefined", system("dx/dt = x^2; x(0) = 1"), 1 / (1 - t))


@pytest.mark.parametrize(
    ("text", "assume", "claim"),
    [
        ("dx/dt = 2 sqrt(x); x(0) = 0", (), S.Zero),
        ("a(k+1) + a(k-1) = 0 for 0 < k < 2 N; a(0) = 0; a(2 N) = 0", ("N positive integer",), S.Zero),
        ("P(n+2) = P(n) for 0 <= n <= 3; Sum(P(n), (n,0,5)) = 6", (), S.One),
    ],
)
def test_one_of_several_solutions_is_not_called_unique(text, assume, claim):
    assert prove(system(text, *assume), claim).unique is False
