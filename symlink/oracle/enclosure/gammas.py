"""The gamma function and its relatives at a large positive argument.

In Stirling's series, and in that of Euler and Maclaurin for a sum of x^-s, the remainder is no larger than
the first term that is left out.
"""

import math
from collections.abc import Callable

import sympy
from flint import acb, arb, fmpq
from sympy import Expr, S

from symlink.oracle.arithmetic import functions
from symlink.oracle.arithmetic.numbers import Value, divide, magnitude, power
from symlink.oracle.enclosure.elementary import exponential, logarithm, raise_to
from symlink.oracle.enclosure.expansions import Expansion, around_zero, bound
from symlink.oracle.enclosure.scales import LOOSE, ONE, Beyond, K, Scale, ratio
from symlink.oracle.failure import Unable

_MOST_ORDERS = 60


def _bernoulli_series(x: Expansion, weight: Callable[[int], Value]) -> Expansion:
    """The sum of weight(n) B(n) x^(1-n) over even n from 2."""
    if not x.is_real or x.sign() != 1:
        raise Unable("the argument of a gamma function is not shown to be positive")
    term = raise_to(x, S.NegativeOne)
    total, square = x.like(0), term * term
    for n in range(2, 2 * _MOST_ORDERS + 1, 2):
        coefficient = weight(n) * fmpq.bernoulli(n)
        if n == 2 * _MOST_ORDERS or (n > 2 and magnitude(bound(coefficient) * term.reach()) < -x.far.bits):
            break
        total += term.scaled(coefficient)
        term = term.times(square, beside=-magnitude(bound(weight(n + 2) * fmpq.bernoulli(n + 2))))
    return total + term.scaled(around_zero(bound(coefficient), is_real=True), LOOSE)


def gamma_power(far: Beyond, slope: Expr, shift: Expr, exponent: Expr) -> Expansion:
    """gamma(slope k + shift)^exponent, for a rational slope."""
    a, b, p = map(far.value, (slope, shift, exponent))
    if a <= 0:
        if not (slope.is_Integer and exponent.is_Integer and (far.is_whole or a == 0)):
            raise Unable("a gamma function passes by its poles")
        if a == 0:
            return Expansion(far, [(ONE, power(functions.on_numbers(sympy.gamma)(b), p))])
        sine = divide(functions.cosine_of_turns(b - fmpq(1, 2)), acb.pi())  # Euler's reflection formula
        mirrored = gamma_power(far, -slope, 1 - shift, -exponent)
        return mirrored.scaled(power(sine, -p), Scale(base=S.NegativeOne ** (slope * exponent)))
    x = Expansion(far, [(K, a), (ONE, b)])
    excess = (x - fmpq(1, 2)) * logarithm(x.scaled(divide(1, a), ratio(ONE, K))) - b
    series = exponential((excess + _bernoulli_series(x, lambda n: fmpq(1, n * (n - 1)))).scaled(p))
    constant = power(acb(2 * arb.pi()).sqrt() * power(a, b - fmpq(1, 2)), p)
    times = slope * exponent
    return series.scaled(
        constant, Scale(times, slope**times * sympy.exp(-times), (shift - S.Half) * exponent)
    )


def hurwitz(order: Expr, x: Expansion) -> Expansion:
    """zeta(order, x); for order 1 its finite part, which is -digamma(x)."""
    s = x.far.value(order)
    if not x.far.real(order) > -2:
        raise Unable("the order of a harmonic number is too low")
    series = _bernoulli_series(
        x, lambda n: divide(functions.on_numbers(sympy.rf)(s, n - 1), math.factorial(n))
    )
    corrections = (series + fmpq(1, 2)) * raise_to(x, -order)
    return corrections + (-logarithm(x) if s == 1 else raise_to(x, 1 - order).scaled(divide(1, s - 1)))
