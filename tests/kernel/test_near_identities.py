"""Identities that hold only in a part of the plane are proved nowhere else."""

from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Abs, Add, Max, Rational, Sum, binomial, factorial, ff, floor, harmonic, rf, sqrt, symbols

from symlink.kernel.checker import prove
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Quantity

n, k, r = symbols("n k r")
NEARLY_EQUAL = [
    lambda a, b: (binomial(a, b), binomial(a, a - b)),
    lambda a, b: (binomial(a, b), factorial(a) / factorial(b) / factorial(a - b)),
    lambda a, b: (b * binomial(a, b), a * binomial(a - 1, b - 1)),
    lambda a, b: (binomial(a, b), a / b * binomial(a - 1, b - 1)),
    lambda a, b: (binomial(a, b), (-1) ** b * binomial(b - a - 1, b)),
    lambda a, b: (rf(a, b), factorial(a + b - 1) / factorial(a - 1)),
    lambda a, b: (ff(a, b), factorial(b) * binomial(a, b)),
    lambda a, b: (binomial(2 * a, a), 4**a * rf(Rational(1, 2), a) / factorial(a)),
    lambda a, b: (harmonic(a + 1), harmonic(a) + 1 / (a + 1)),
    lambda a, b: (a ** (b + 1), a * a**b + binomial(0, b + 5)),
    lambda a, b: (sqrt(a**2 * b**2), Abs(a) * b),
    lambda a, b: (floor(a / 2) + floor((a + b) / 2), a + floor(b / 2)),
    lambda a, b: (Max(a, b), a),
    lambda a, b: (
        Sum(binomial(a, r), (r, 0, b + 1)),
        Sum(binomial(a, r), (r, 1, b)) + 1 + binomial(a, b + 1),
    ),
]
small = st.integers(-2, 2)
forms = st.builds(lambda a, b, c: a * n + b * k + c, small, small, small).filter(
    lambda form: form.free_symbols
)


def plain_value(expression, point):
    def added(total):
        lower, upper = (end.xreplace(point) for end in total.limits[0][1:])
        return Add(*(total.function.xreplace({**point, r: Rational(x)}) for x in range(lower, upper + 1)))

    return expression.xreplace({**point, **{total: added(total) for total in expression.atoms(Sum)}})


@settings(max_examples=150)
@given(st.sampled_from(NEARLY_EQUAL), forms, forms, st.lists(forms, max_size=2), small, small)
def test_whatever_is_proved_holds_at_every_point(pair, a, b, faces, a_from, b_from):
    left, right = pair(a, b)
    domain = (a >= a_from, b >= b_from, *(face >= 0 for face in faces))
    try:
        prove(Quantity(left, (n, k), domain), right)
    except Unproved:
        return
    for place in product(map(Rational, range(-4, 5)), repeat=2):
        point = dict(zip((n, k), place, strict=True))
        if all(bound.xreplace(point) for bound in domain):
            assert plain_value(left, point).is_finite and plain_value(left, point) == plain_value(
                right, point
            )
