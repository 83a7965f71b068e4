import math

import pytest
from flint import acb, fmpq
from mpmath import libmp

from symlink.oracle.arithmetic.numbers import working_precision
from symlink.oracle.evaluation.evaluator import Evaluator
from symlink.oracle.failure import Imprecise, Meter
from symlink.oracle.iteration.floating import FloatingIteration, _rounded
from symlink.oracle.iteration.terms import Iteration
from symlink.syntax.recurrences.reader import parse_recurrence


@pytest.mark.parametrize(
    "lines",
    [
        "(n+1) a(n) = x a(n-1) - a(n-2)/3 + 2^-n; a(0) = 1; a(1) = pi",
        "a(n) = a(n-1)/(1 + a(n-1)^2); a(0) = x",
        "a(n) = Sum(a(k) a(n-1-k), (k,0,n-1)); a(0) = x",
        "a(n) = sqrt(5 - n) a(n-1) + a(0); a(0) = x",  # it turns complex at n = 6
    ],
)
def test_floats_follow_the_balls(lines):
    problem = parse_recurrence(lines.split("; "))
    sample = dict.fromkeys(
        problem.rules[-1].right.free_symbols | problem.rules[0].right.free_symbols, fmpq(3, 7)
    )
    with working_precision(200):
        floats, balls = (
            FloatingIteration(problem, sample, Meter(math.inf)),
            Iteration(problem, Evaluator(sample)),
        )
        for n in (3, 20, 2):
            assert abs(floats.ball((n,)) / acb(balls((n,))) - 1) < 1e-50


def test_a_divisor_that_is_rounded_to_zero_decides_nothing():
    problem = parse_recurrence(["a(n) = 1/(a(n-1) - 1)", "a(0) = 1 + 10^-100"])
    with working_precision(200), pytest.raises(Imprecise):
        FloatingIteration(problem, {}, Meter(math.inf)).ball((1,))


@pytest.mark.parametrize(("top", "bottom"), [(1, 3), (-22, 7), (5, 8), (-(3**200), 7), (0, 5), (1, 3**200)])
def test_a_coefficient_is_rounded_as_mpmath_rounds_it(top, bottom):
    assert _rounded(top, bottom, 100) == libmp.from_rational(top, bottom, 100, "n")
