from itertools import product

from sympy import Rational, S
from sympy.abc import k, n

from symlink.solvers.sums.indefinite.gosper import telescope


def test_the_early_refusal_loses_no_antidifference():
    """A target of 2 takes the long way."""
    tops = [S.One, k + 1, k - n, (k + 2) ** 2, (k + Rational(1, 2)) * (k + n), (k + n) * (k - n + 1)]
    bottoms = [
        S.One,
        k + 1,
        k + Rational(7, 2),
        (k + Rational(3, 2)) ** 2,
        (k + Rational(1, 3)) * (k + Rational(2, 3)),
    ]
    outcomes = set()
    for top, bottom, scale in product(tops, bottoms, (1, -1, n)):
        early, full = (telescope(scale * top / bottom, S(target), (), k) is None for target in (1, 2))
        assert early == full, (top, bottom, scale)
        outcomes.add(full)
    assert outcomes == {True, False}
