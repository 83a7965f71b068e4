import pytest
from sympy import I, Product, Rational, S, cos, factorial, oo, pi, rf, sin, sinh, symbols

from symlink.kernel.certificates import Certificate, GammaQuotient, RunningProduct
from symlink.kernel.checker import prove
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Quantity
from symlink.kernel.regions.region import Region
from symlink.kernel.rules.products import value_of_product

k, n, x = symbols("k n x")
HALF = S.Half
WALLIS = Product(4 * k**2 / (4 * k**2 - 1), (k, 1, oo))
VIETE = sin(1) / (2 ** (k - 1) * sin(2 ** (1 - k)))


def running(before):
    return Certificate(products=(RunningProduct(k, S(before)),))


def quotient(above, below, paired=False):
    return Certificate(quotients=(GammaQuotient(tuple(map(S, above)), tuple(map(S, below)), paired),))


@pytest.mark.parametrize(
    ("total", "claim", "hints"),
    [
        (Product(k, (k, 1, n)), factorial(n), running(factorial(k - 1))),
        (Product(n + k, (k, 1, n)), factorial(2 * n) / factorial(n), running(rf(n + 1, k - 1))),
        (Product(cos(2**-k), (k, 1, n)), sin(1) / (2**n * sin(2**-n)), running(VIETE)),
        (Product(cos(2**-k), (k, 1, oo)), sin(1), running(VIETE)),
        (Product(1 + 3 ** -(2**k), (k, 0, oo)), 3 * HALF, running(3 * (1 - 3 ** -(2**k)) / 2)),
        (WALLIS, pi / 2, quotient((0, 0), (HALF, -HALF))),
        (
            Product((1 + 1 / k) ** (-1) ** (k + 1), (k, 1, oo)),
            pi / 2,
            quotient((1, 1), (HALF, 3 * HALF), True),
        ),
        (Product(1 + k**-2, (k, 1, oo)), sinh(pi) / pi, quotient((I, -I), (0, 0))),
        (Product(1 - k**-2, (k, 1, oo)), S.Zero, quotient((1, -1), (0, 0))),
    ],
)
def test_a_true_value_is_proved_and_its_neighbour_is_not(total, claim, hints):
    problem = Quantity(total, (n,), (n >= 0,))
    prove(problem, claim, hints)
    with pytest.raises(Unproved):
        prove(problem, claim + Rational(1, 10**30), hints)


@pytest.mark.parametrize(
    ("total", "hints", "reason"),
    [
        (Product(k, (k, 1, n)), running(2 * factorial(k - 1)), "does not reduce"),
        (Product(k, (k, 1, n)), running(1), "does not reduce"),
        (Product(k, (k, 3, n)), running(factorial(k - 1) / 2), "reversed"),
        (Product(1, (k, x, n)), running(1), "start at an integer"),
        (Product((k - 2) / (k - 3), (k, 1, n)), running((3 - k) / 2), "undefined"),
        (Product(cos(x / 2**k), (k, 1, n)), running(1 / (2**k * sin(2 * x / 2**k))), "may be 0"),
        (Product(cos(x / 2**k), (k, 1, n)), running(1 / sin(2 * x / 2**k)), "does not reduce"),
        (Product(-1, (k, 1, oo)), running((-1) ** (k - 1)), "no finite limit"),
        (Product(k / (k + 1), (k, 1, oo)), quotient((0,), (1,)), "no reduction"),
        (Product(-k, (k, 1, oo)), quotient((0,), ()), "as many constants"),
        (Product(-1, (k, 1, oo)), quotient((-2 * k,), (0,)), "as many constants"),
        (Product(-1, (k, 1, oo)), quotient((), ()), "does not reduce"),
        (Product(-1, (k, 1, oo)), quotient((), (), True), "does not reduce"),
        (Product((-2) ** (-1) ** k, (k, 1, oo)), quotient((), (), True), "does not reduce"),
        (Product(-1, (k, 1, oo)), Certificate(), "no hint"),
    ],
)
def test_a_false_hint_gives_no_value(total, hints, reason):
    with pytest.raises(Unproved, match=reason):
        value_of_product(total, Region([n], [n >= 0]), hints)
