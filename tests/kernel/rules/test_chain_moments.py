from dataclasses import replace

import pytest
from sympy import Function, S, Sum, exp, oo, symbols

from symlink.kernel.certificates import Certificate
from symlink.kernel.checker import prove
from symlink.syntax.posing import parse_problem

n, t = symbols("n t")
P = Function("P")
START = "for n >= 0; P(-1,t) = 0; P(n,0) = [n = 2]"
DECAY = f"dP(n,t)/dt = (n+1) P(n+1,t) - n P(n,t) {START}"
TOTAL = "for n >= 0; P(-1) = 0; Sum(P(n), (n,0,oo)) = 1"


def mean_of(text, weight=n, beside=0):
    system = parse_problem(text).problem
    subject = Sum(weight * system.subject, (n, 0, oo)) + beside
    return replace(system, subject=subject, indices=(), domain=system.period)


def test_a_mean_is_proved_from_its_equation():
    assert prove(mean_of(DECAY), 2 * exp(-t), Certificate(modes=(2 * exp(-t),))).conditions == ()


@pytest.mark.parametrize(
    ("reason", "problem", "mean"),
    [
        ("does not reduce to 0", mean_of(DECAY), 3 * exp(-t)),
        ("does not reduce to 0", mean_of(DECAY), 2 * exp(-2 * t)),
        ("loses nothing", mean_of(f"dP(n,t)/dt = -P(n,t) {START}"), S(2)),
        ("not linear", mean_of(f"dP(n,t)/dt = (n+1)^2 P(n+1,t) - n^2 P(n,t) {START}"), S(2)),
        ("start in one state", mean_of(DECAY.replace("[n = 2]", "2 [n = 2]")), 2 * exp(-t)),
        ("needs other moments", mean_of(DECAY, n**2), 2 * exp(-t)),
        ("is no moment", mean_of(DECAY, P(n, t)), 2 * exp(-t)),
        ("more than moments", mean_of(DECAY, n, P(0, t)), 2 * exp(-t)),
        ("to be smooth", mean_of(DECAY), 2 * exp(-abs(t - 1))),
        ("to be finite", mean_of(f"(2n-1) P(n-1) + (n+1) P(n+1) = (3n+1) P(n) {TOTAL}"), S.NegativeOne),
    ],
)
def test_refusal(reason, problem, mean, refused):
    refused(reason, problem, mean, Certificate(modes=(mean,)))


def test_a_claim_with_a_pole_at_some_time_is_refused(refused):
    mean = 2 * exp(-t)
    claim = mean * (t**2 - 1) / ((t - 1) * (t + 1))
    refused("undefined at some time", mean_of(DECAY), claim, Certificate(modes=(mean,)))
