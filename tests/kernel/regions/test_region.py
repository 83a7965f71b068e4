"""What a region says it has proved must hold at its points."""

from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import And, Eq, Ne, Rational, Sum, exp, factorial, floor, sqrt, symbols

from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import substitute

n, k, x = symbols("n k x")
POINTS = [
    {n: a, k: b, x: c}
    for a, b, c in product(range(-2, 4), range(-2, 3), map(Rational, ("-1", "0", "1/2", "1", "3")))
]
small = st.integers(-2, 2)
linear = st.builds(lambda a, b, c, d: a * n + b * k + c * x + d, small, small, small, small)
relations = st.builds(
    lambda form, kind: kind(form, 0),
    linear,
    st.sampled_from([Eq, Ne, *[lambda a, b: a > b, lambda a, b: a >= b] * 2]),
)
expressions = st.one_of(
    linear,
    st.builds(lambda a, b, c: a * b + c, linear, linear, linear),
    st.builds(lambda a, b: floor(a / 2) + b, linear, linear),
    st.builds(lambda a, b: 2**a + b, linear, small),
)


def inside(region, point):
    return all(relation.xreplace(point) for relation in region.relations())


@settings(max_examples=60)
@given(st.lists(relations, min_size=1, max_size=4), expressions)
def test_proved_signs_hold_at_every_point(facts, expression):
    region = Region([n, k], facts)
    values = [Rational(0) + expression.xreplace(point) for point in POINTS if inside(region, point)]
    assert not (region.is_empty() and values)
    assert not region.positive(expression) or all(value > 0 for value in values)
    assert not region.nonnegative(expression) or all(value >= 0 for value in values)
    assert not region.nonzero(expression) or all(value != 0 for value in values)


@settings(max_examples=25)
@given(st.lists(relations, max_size=2), st.lists(relations, min_size=1, max_size=2))
def test_where_and_without_share_out_each_point_once(facts, tests):
    region = Region([n, k], facts)
    pieces = region.where(And(*tests)) + region.without(tests)
    for point in POINTS:
        assert sum(inside(piece, point) for piece in pieces) == inside(region, point)


def test_signs_that_the_models_need():
    region = Region([k, n], [n >= 1, k >= n, x > -n])
    assert region.positive(n * (k + x) / (2 * n + x))
    assert region.positive(k**2 - 5 * k + 7) and region.positive(1 - exp(-k)) and region.nonzero(k**2 - 2)
    assert not region.nonzero(k - 3) and not region.positive(sqrt(x) + 1)
    assert not region.nonzero(1 / factorial(k - 3))


def test_substitution_does_not_capture_a_bound_variable():
    assert substitute(Sum(k * n, (k, 1, 3)), {n: k}).doit() == 6 * k


@settings(max_examples=60)
@given(st.lists(relations, min_size=1, max_size=4), linear)
def test_bounds_hold_at_every_point(facts, expression):
    region = Region([n, k], facts)
    low, high = region.bounds(expression + Rational(0))
    for value in (Rational(0) + expression.xreplace(point) for point in POINTS if inside(region, point)):
        assert (low is None or low <= value) and (high is None or value <= high)


def test_a_bound_is_strict_only_if_a_fact_is():
    closed, half_open = Region([n], [n >= 1, x >= 0]), Region([n], [n >= 1, x > 0])
    assert closed.nonnegative(2 * n + x - 2) and not closed.positive(2 * n + x - 2)
    assert half_open.positive(2 * n + x - 2) and not half_open.nonnegative(2 * n - x)
