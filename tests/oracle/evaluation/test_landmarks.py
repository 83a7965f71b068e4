import pytest
from flint import fmpq
from sympy import Sum, binomial, floor, oo, rf
from sympy.abc import j, k, n, x

from symlink.oracle.evaluation.evaluator import Evaluator
from symlink.oracle.evaluation.landmarks import landmarks


@pytest.mark.parametrize(
    ("formula", "places"),
    [
        (1 / (n - 500), {500}),
        (1 / (x * n - 700), {200}),
        (floor(n / 1500), {1500}),
        (rf(n, 40 - 2 * n), {20, 40}),
        (Sum(1 / (k - 300), (k, 0, n)), {0, 300}),
        (Sum(1 / (x * k + n - 900), (k, n, oo)), {200}),
        (Sum(1 / (k * (n + 1) - 2 * n - 70), (k, 3, oo)), {-1, 67}),
        (Sum(Sum(binomial(j, 80), (j, 1, k)), (k, 1, 2 * n)), {0, 40}),
        (Sum(1 / (n - 300), (n, 0, 5)) + x, set()),
    ],
)
def test_a_landmark_lies_where_a_linear_part_turns(formula, places):
    assert landmarks((formula,), n, Evaluator({x: fmpq(7, 2)}))({}) == places


def test_landmarks_move_with_the_sample():
    found = [landmarks((1 / (n * x - 12),), n, Evaluator({x: value}))({}) for value in (3, fmpq(1, 2))]
    assert found == [{4}, {24}]
