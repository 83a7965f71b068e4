"""SymPy is the reference: each result must be the very expression that it builds."""

import pickle
import random

import pytest
from sympy import (
    Abs,
    Add,
    Dummy,
    E,
    Float,
    Function,
    I,
    Integral,
    Limit,
    Mul,
    Piecewise,
    Pow,
    Product,
    Rational,
    S,
    Sum,
    Symbol,
    beta,
    binomial,
    cos,
    exp,
    factorial,
    fibonacci,
    gamma,
    harmonic,
    log,
    oo,
    pi,
    rf,
    sin,
    sqrt,
    uppergamma,
    zoo,
)
from sympy.abc import k, n, x

from symlink.kernel.expressions.arithmetic import applied, minus, over, plus, raised, times
from symlink.kernel.expressions.parts import has_kind, parts_of, symbols_in

half, u = S.Half, Function("u")
ARGUMENTS = [n, k, n + 1, n - k, 2 * n + half, -n, n * k, 1 / (n + 1), *map(S, (0, 1, 2, 5, -1, half))]
COMMON = [*ARGUMENTS, x, 1 - x, Rational(-2, 3), x**n, 2**n, binomial(n, k), factorial(n), u(n), u(n - 1)]
RARE = [
    *(3**n, (-1) ** n, half**n, Rational(2, 3) ** k, (-2) ** n, 2 ** (n + 1), 0**n, (1 - x) ** (n - k)),
    *(sqrt(2), sqrt(6), sqrt(x), sqrt(x * n), 1 + sqrt(5), I, 1 + I, (-1) ** Rational(1, 3), pi, E, log(2)),
    *(
        exp(x),
        exp(-x),
        exp(2),
        exp(n - x),
        x**2,
        x / (1 + x),
        cos(x),
        Abs(x),
        Piecewise((n, n > 0), (1, True)),
        Sum(x**k, (k, 0, oo)),
    ),
    *(oo, zoo, S.NaN, Float(1.5), Dummy(), Symbol("p", positive=True), Symbol("j", even=True)),
    Mul(2, n + 1, evaluate=False),
]
OPERATIONS = [
    (plus, Add, 3),
    (plus, Add, 2),
    (times, Mul, 3),
    (times, Mul, 2),
    (minus, lambda a, b: a - b, 2),
    (over, lambda a, b: a / b, 2),
]


def compare_with_sympy(seed, rounds):
    chance, made = random.Random(seed), []

    def pick():
        return chance.choice(chance.choice([COMMON, COMMON, RARE, made[-30:] or COMMON]))

    for _ in range(rounds):
        ours, theirs, count = chance.choice(OPERATIONS)
        arguments = [pick() for _ in range(count)]
        if chance.random() < 0.25:
            ours, theirs, arguments = raised, Pow, [pick(), chance.choice([*ARGUMENTS, S(-2)])]
        expected = theirs(*arguments)
        assert ours(*arguments) == expected, (ours.__name__, arguments)
        if len(parts_of(expected, Add, Mul, Pow)) < 7:
            made.append(expected)


def test_arithmetic_gives_what_sympy_gives():
    compare_with_sympy(0, 2000)


@pytest.mark.parametrize(
    "head", [factorial, gamma, harmonic, fibonacci, exp, log, u, binomial, rf, beta, uppergamma]
)
def test_a_call_gives_what_sympy_gives(head):
    firsts = [(first,) for first in ARGUMENTS if first != -1] if head.nargs == {2} or head is beta else [()]
    for arguments in ((*first, last) for first in firsts for last in ARGUMENTS):
        if head is not beta or not all(part.is_number for part in arguments):
            made = applied(head, *arguments)
            assert made == head(*arguments) == pickle.loads(pickle.dumps(made))


@pytest.mark.parametrize("head", [cos, sin])
def test_a_wave_gives_what_sympy_gives(head):
    brackets = (
        1 - n,
        pi * (n - half),
        Mul(half, pi, -n - 1),
        Mul(2, pi, n + 1),
        Mul(2, x, 1 - n),
        n * (pi + x),
    )
    for angle in (n, n * x, 2 * pi * n / 3, 7 * pi * n, -pi * n, pi / 3, n * (x + 1), S.Zero, *brackets):
        assert applied(head, angle) == head(angle)


def test_whole_numbers_need_no_conversion():
    assert (plus(1, 2), times(2, n, 3), minus(0, n + 1), over(1, 2)) == (3, 6 * n, -n - 1, half)


@pytest.mark.parametrize(
    "expression",
    [
        *(*RARE, k * Sum(k * x, (k, 0, n)), Sum(k, (k, 0, k)), Product(k * x, (k, 0, n), (n, 1, x))),
        *(Limit(x / n, n, oo), Integral(x * k, x), u(n).diff(n)),
    ],
)
def test_the_parts_are_those_that_sympy_finds(expression):
    assert symbols_in(expression) == expression.free_symbols
    for kinds in [(Symbol,), (Function,), (Sum, Product), (Pow, Rational), (u,), (u, Sum), (Function("v"),)]:
        assert parts_of(expression, *kinds) == expression.atoms(*kinds)
        assert has_kind(expression, *kinds) == expression.has(*kinds)
