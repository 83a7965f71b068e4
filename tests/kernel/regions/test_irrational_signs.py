import pytest
from sympy import sin, sqrt, symbols

from symlink.kernel.failure import Unproved
from symlink.kernel.regions.region import Region
from symlink.kernel.rules.limits import limit_along_integers

n, x = symbols("n x")
ROOT = sqrt(2)
WHOLE = Region([n], [n >= 0])


@pytest.mark.parametrize(
    ("value", "facts", "is_positive"),
    [
        (2 - x**2, (x > -ROOT, x < ROOT), True),
        (2 - x**2, (x >= -ROOT, x < ROOT), False),
        (2 - x**2, (x < ROOT,), False),
        (x**2 - 2, (x > ROOT,), True),
        (x**2 - 2, (x > -ROOT,), False),
        (x**2 - 1, (x > -ROOT, x < ROOT), False),
        (2 - ROOT * x, (x < ROOT,), True),
        (2 - ROOT * x, (x > -ROOT,), False),
    ],
)
def test_a_sign_between_irrational_ends(value, facts, is_positive):
    assert Region([], facts).positive(value) == is_positive


def test_a_power_of_a_negative_number_may_have_either_sign():
    assert WHOLE.nonzero((1 + ROOT) ** (n + 1) - (1 - ROOT) ** (n + 1))
    assert not WHOLE.nonzero((-2) ** n + 2**n) and not WHOLE.nonzero((-2) ** n + 8)


def test_the_sine_of_a_whole_part_of_an_angle():
    given = WHOLE.given(sin(x) > 0)
    assert given.nonzero(sin(x / 2**n))
    assert not given.nonzero(sin(x * 2**n)) and not WHOLE.nonzero(sin(x / 2**n))


@pytest.mark.parametrize("power", [x**n, x**2**n])
def test_a_power_vanishes_only_inside_the_unit_interval(power):
    assert limit_along_integers(1 / (1 - power), n, Region([], [x > -1, x < 1])) == 1
    with pytest.raises(Unproved):
        limit_along_integers(power, n, Region([], [x > -1, x <= 1]))
