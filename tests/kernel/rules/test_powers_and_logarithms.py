"""Identities that need a logarithm, a power or a relation between atoms, each beside a false one."""

import pytest
from sympy import I, factorial, fibonacci, log, pi, rf, sqrt, symbols

from symlink.kernel.identity import is_zero
from symlink.kernel.regions.region import Region

k, n, q, x = symbols("k n q x")
COUNTS = Region([k, n], [k >= 1, n >= 1])
PAIRS = {
    "tower": (x ** (2 ** (n + 1)) - x ** (2 * 2**n), x ** (2 ** (n + 1)) - x ** (2**n)),
    "exponents add": (
        2 ** fibonacci(n + 2) - 2 ** fibonacci(n + 1) * 2 ** fibonacci(n),
        2 ** fibonacci(n + 2) + 2 ** fibonacci(n + 1) * 2 ** fibonacci(n),
    ),
    "radicands": (sqrt(2 ** (n + 1) - 9) - sqrt(2 * 2**n - 9), sqrt(2 ** (n + 1) - 9) + sqrt(2 * 2**n - 9)),
    "squares": (
        sqrt(2 ** (n + 2) + 4) - 2 * sqrt(2**n + 1),
        sqrt(x**2 * (2 ** (n + 2) + 4)) - 2 * x * sqrt(2**n + 1),
    ),
    "nested roots": (
        sqrt(2 * k + 1 - 2 * sqrt(k**2 + k)) - sqrt(k + 1) + sqrt(k),
        sqrt(2 * k + 1 - 2 * sqrt(k**2 + k)) + sqrt(k + 1) - sqrt(k),
    ),
    "nested roots in either order": (
        sqrt(2 * k + n - 2 * sqrt(k) * sqrt(k + n)) - sqrt(k + n) + sqrt(k),
        sqrt(k + n - 2 * sqrt(k) * sqrt(n)) - sqrt(n) + sqrt(k),
    ),
    "nested roots that may not be real": (
        sqrt(k + sqrt(k**2 - 1)) - (sqrt(k + 1) + sqrt(k - 1)) / sqrt(2),
        sqrt(x + sqrt(x**2 - 1)) - (sqrt(x + 1) + sqrt(x - 1)) / sqrt(2),
    ),
    "logarithms": (
        log(rf(n, k + 1)) - log(rf(n, k)) - log(n + k),
        log(rf(n, k + 1)) - log(rf(n, k)) - log(n + k) + 2 * pi * I,
    ),
    "signs under logarithms": (
        log(factorial(n + 20)) - log(factorial(n + 19)) - log(n + 20),
        log(x**2) - 2 * log(x),
    ),
    "conjugates": (
        fibonacci(n + 1) * fibonacci(n - 1) - fibonacci(n) ** 2 - (-1) ** n,
        (1 - sqrt(2)) ** n * (1 + sqrt(2)) ** n - 1,
    ),
    "algebraic shift": (
        rf(sqrt(x), n + 1) - (sqrt(x) + n) * rf(sqrt(x), n),
        rf(sqrt(x**2), n) - rf(x, n),
    ),
}


@pytest.mark.parametrize(("true", "false"), PAIRS.values(), ids=PAIRS)
def test_the_true_identity_alone_is_proved(true, false):
    assert is_zero(true, COUNTS)
    assert not is_zero(false, COUNTS)


@pytest.mark.parametrize(
    ("value", "facts", "is_nonzero"),
    [
        (1 - q**n, (q > 1,), True),
        (1 - q**n, (q > -1, q < 1), True),
        (1 + q**n, (q > -1,), True),
        (1 - q**n, (q < 0,), False),
        (1 - q ** (n - 1), (q > -1, q < 1), False),
        (q - q ** (n + 1), (q > -1, q < 1), False),
        (2 - q**n, (q > 1,), False),
    ],
)
def test_a_power_is_1_only_at_the_ends(value, facts, is_nonzero):
    assert COUNTS.given(*facts).nonzero(value) is is_nonzero
