"""Recurrences built from a random known solution are proved, and any disturbance is refused."""

from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sympy import Eq, Function, Rational, S, Sum, binomial, factorial, harmonic, rf, symbols

from symlink.kernel.certificates import Certificate, Induction, Telescoper
from symlink.kernel.checker import prove
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Quantity, Recurrence, Rule

n, k = symbols("n k")
u = Function("u")
small = st.integers(-4, 4)
positive = st.integers(1, 4)
fractions = st.builds(Rational, small.filter(bool), positive)
nudges = st.sampled_from([Rational(1, 10**90), Rational(-1, 7), S(3)])
few = settings(max_examples=25)


def terms_in(index):
    return st.one_of(
        st.builds(lambda a, b: a * index**2 + b, small, positive),
        st.builds(lambda ratio: ratio**index, fractions),
        st.builds(lambda a: 1 / (index + a), positive),
        st.builds(lambda a: factorial(index + a), positive),
        st.builds(lambda a: binomial(2 * index + a, index), positive),
        st.builds(lambda a: binomial(a, index), positive),
        st.builds(lambda a: rf(Rational(a, 3), index), positive),
        st.builds(lambda a: harmonic(a * index), st.integers(1, 2)),
    )


one_index = st.builds(lambda a, b, c, w: a * b + w * c, terms_in(n), terms_in(n), terms_in(n), small)
two_indices = st.builds(
    lambda a, b, c: a * b + c,
    terms_in(n),
    terms_in(k),
    st.sampled_from([S.Zero, binomial(n, k), binomial(n + k, k) / (n + 1), 1 / (n + k + 1)]),
)


def solved_by(solution, indices, steps, weights, pivot):
    """The recurrence with these coefficients whose forcing and boundary make `solution` its solution."""

    def back(expression, step):
        return expression.subs({i: i - s for i, s in zip(indices, step, strict=True)}, simultaneous=True)

    pairs = list(zip(steps, weights, strict=False))
    forcing = pivot * solution - sum(weight * back(solution, step) for step, weight in pairs)
    inside = Rule((), pivot, forcing + sum(weight * back(u(*indices), step) for step, weight in pairs))
    edges = [
        Rule((Eq(index, place),), S.One, solution.subs(index, place))
        for position, index in enumerate(indices)
        for place in range(max(step[position] for step, _ in pairs))
    ]
    return Recurrence("u", indices, tuple(index >= 0 for index in indices), (*edges, inside))


@st.composite
def known_problems(draw):
    indices = draw(st.sampled_from([(n,), (n, k)]))
    solution = draw(one_index if len(indices) == 1 else two_indices)
    steps = [(1,), (2,), (3,)] if len(indices) == 1 else [(1, 0), (0, 1), (1, 1)]
    linear = st.builds(lambda a, b: a * indices[-1] + b, small, positive)
    weights = draw(st.lists(linear, min_size=len(indices), max_size=3))
    return solved_by(solution, indices, steps, weights, sum(indices) + draw(positive)), solution


def with_rule(problem, position, **changes):
    rules = list(problem.rules)
    rules[position] = replace(rules[position], **changes)
    return replace(problem, rules=tuple(rules))


def refused(*arguments):
    with pytest.raises(Unproved):
        prove(*arguments)
    return True


@few
@given(known_problems())
def test_a_known_solution_is_proved(case):
    assert prove(*case).conditions == ()


@few
@given(known_problems(), nudges)
def test_a_disturbed_coefficient_is_refused(case, nudge):
    problem, solution = case
    assume(solution.subs({n: 3, k: 1}) != 0)
    assert refused(with_rule(problem, -1, pivot=problem.rules[-1].pivot + abs(nudge)), solution)


@few
@given(known_problems(), nudges, st.data())
def test_a_disturbed_boundary_is_refused(case, nudge, data):
    problem, solution = case
    edge = data.draw(st.integers(0, len(problem.rules) - 2))
    assert refused(with_rule(problem, edge, right=problem.rules[edge].right + nudge), solution)


@few
@given(known_problems(), nudges, st.integers(0, 60))
def test_a_change_at_one_far_point_is_refused(case, nudge, place):
    problem, solution = case
    point = dict.fromkeys(problem.indices, place)
    odd_one = Rule(tuple(Eq(i, place) for i in problem.indices), S.One, solution.subs(point) + nudge)
    assert refused(replace(problem, rules=(odd_one, *problem.rules)), solution)


@few
@given(known_problems(), nudges, st.integers(1, 45))
def test_a_claim_that_goes_wrong_late_is_refused(case, nudge, place):
    problem, solution = case
    assert refused(problem, solution + nudge * binomial(n, place))


@settings(max_examples=12)
@given(terms_in(k), terms_in(k), nudges)
def test_a_telescoper_proves_its_sum_and_no_disturbed_one_does(first, second, nudge):
    g = first * second
    assume(len({g.subs(k, place) for place in range(5, 9)}) > 1)
    problem = Quantity(Sum(g.subs(k, k + 1) - g, (k, 0, n)), (n,), (n >= 0,))
    value = g.subs(k, n + 1) - g.subs(k, 0)

    def hint(antidifference):
        return Certificate(telescopers=(Telescoper(k, antidifference),))

    assert prove(problem, value, hint(g)).conditions == ()
    assert refused(problem, value + nudge, hint(g))
    assert refused(problem, value, hint(g * (1 + nudge)))
    assert refused(problem, value * (1 + nudge), hint(g * (1 + nudge)))


@settings(max_examples=6)
@given(fractions.filter(lambda x: x != -1), nudges)
def test_an_induction_proves_its_sum_and_no_disturbed_one_does(x, nudge):
    problem = Quantity(Sum(binomial(n, k) * x**k, (k, 0, n)), (n,), (n >= 0,))

    right = -binomial(n, k - 1) * x**k

    def hints(ratio=1 + x, g=right, start=S.Zero):
        return Certificate((Telescoper(k, g),), (Induction(n, (-ratio, S.One), start),))

    assert prove(problem, (1 + x) ** n, hints()).conditions == ()
    assert refused(problem, (1 + nudge) * (1 + x) ** n, hints())
    assert refused(problem, (1 + nudge) * (1 + x) ** n, hints(start=S(-5)))
    assert refused(problem, (1 + x + nudge) ** n, hints(ratio=1 + x + nudge))
    assert refused(problem, (1 + x) ** n, hints(g=-binomial(n, k) * x**k))
