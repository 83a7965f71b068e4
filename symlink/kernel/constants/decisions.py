"""What is certain of a constant. A ball shows that it is not 0, and only exact algebra shows that it is.

>>> from sympy import log, tanh
>>> floor_of(tanh(200)), floor_of(log(1000) / log(10)), sign_of(log(6) - log(2) - log(3))
(0, 3, 0)
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import takewhile
from math import gcd
from typing import Any

import sympy
from sympy import Add, Basic, Dummy, Expr, Integer, Rational, log, minimal_polynomial, multiplicity
from sympy.polys.polyerrors import BasePolynomialError

from symlink.kernel.constants.balls import SPECIAL, Ball, enclosure
from symlink.kernel.expressions.parts import has_kind, symbols_in
from symlink.kernel.expressions.polynomials import cancelled, indeterminates

FIRST_BITS = 128
_MORE_BITS = (512, 2048)
_MOST_BITS = (8192, 65536)  # for elementary functions alone
_SLOW = (*SPECIAL, sympy.CRootOf)
_BITS_OF_BOUNDS = 80
_LARGEST_EXPONENT = 4000  # of 2; exact bounds beyond it would be enormous


def is_constant(expression: Expr) -> bool:
    return (
        not symbols_in(expression)
        and expression.is_number
        and not has_kind(expression, sympy.Sum, sympy.Product)
    )


def _balls(number: Expr) -> Iterator[Ball]:
    """Ever narrower balls."""
    for bits in (FIRST_BITS, *_MORE_BITS, *(() if number.has(*_SLOW) else _MOST_BITS)):
        if (ball := enclosure(number, bits)) is not None:
            yield ball


def _coprime_base(numbers: list[int]) -> list[int]:
    """Coprime integers of which each of the numbers is a product. Unlike primes, they are quickly found."""
    base: list[int] = []
    while numbers:
        number = numbers.pop()
        shared = next((other for other in base if gcd(number, other) > 1), None)
        if shared is not None:
            base.remove(shared)
            common = gcd(number, shared)
            numbers += [number // common, shared // common, common]
        elif number > 1:
            base.append(number)
    return base


def _cancels(number: Expr) -> bool:
    """Whether it is 0 as a rational function of its parts, once logarithms of fractions are taken apart."""
    logarithms = [p for p in indeterminates([number]) if isinstance(p, log) and p.args[0].is_Rational]
    fractions = {part: part.args[0] for part in logarithms if part.args[0] > 0}
    base = {b: Dummy() for b in _coprime_base([n for f in fractions.values() for n in (f.p, f.q)])}
    apart = {
        part: Add(*((multiplicity(b, f.p) - multiplicity(b, f.q)) * name for b, name in base.items()))
        for part, f in fractions.items()
    }
    return cancelled(number.xreplace(apart)) == 0


def is_algebraic_zero(number: Expr) -> bool:
    """Whether no ball tells it from 0, and it is built from radicals and has the minimal polynomial x."""
    if is_nonzero(number):
        return False
    x = Dummy()
    try:
        return minimal_polynomial(number, x) == x
    except (BasePolynomialError, NotImplementedError):
        return False


def _real_balls(number: Expr) -> Iterator[Any]:
    """A wide ball may leave a branch cut in doubt, as for acos(tanh(100))."""
    for ball in takewhile(lambda ball: ball.imag.contains(0), _balls(number)):
        if ball.imag.is_zero():
            yield ball.real


@lru_cache(maxsize=4096)
def is_nonzero(number: Expr) -> bool:
    return any(not ball.contains(0) for ball in _balls(number))


def is_finite_constant(number: Basic) -> bool:
    return bool(number.is_number) and next(_balls(number), None) is not None


def is_not_real(number: Expr) -> bool:
    return any(not ball.imag.contains(0) for ball in _balls(number))


@lru_cache(maxsize=4096)
def sign_of(number: Expr) -> int | None:
    """1, 0 or -1; None if that is not certain, or the number may not be real."""
    if number.is_Rational:
        return (number.p > 0) - (number.p < 0)
    first = next(_balls(number), None)
    if first is None:
        return None
    if first.contains(0) and (first.is_zero() or _cancels(number)):
        return 0
    if not is_nonzero(number):
        return 0 if is_algebraic_zero(number) else None
    return next((1 if ball > 0 else -1 for ball in _real_balls(number) if not ball.contains(0)), None)


@lru_cache(maxsize=4096)
def floor_of(number: Expr) -> Integer | None:
    if number.is_Rational:
        return Integer(number.p // number.q)
    middle = next((ball.mid() for ball in _real_balls(number) if ball.rad() < 0.25), None)
    if middle is None or middle.man_exp()[1] > _MOST_BITS[-1]:
        return None
    nearest = Integer(round(_fraction(middle)) if abs(middle) > 0.25 else 0)
    side = sign_of(number - nearest)
    return None if side is None else nearest - int(side < 0)


def _fraction(exact: Any) -> Fraction:
    mantissa, exponent = map(int, exact.man_exp())
    return mantissa * Fraction(2) ** exponent


@lru_cache(maxsize=4096)
def strict_bounds(number: Expr) -> tuple[Rational | None, Rational | None] | None:
    """Fractions below and above a number, where they are to hand; None if it may not be real."""
    if next(_real_balls(number), None) is None:
        return None
    if not (side := sign_of(number)):
        return None, None
    ball = next((b for b in _real_balls(number) if b.rel_accuracy_bits() > _BITS_OF_BOUNDS), None)
    mantissa, exponent = (0, 0) if ball is None else map(int, ball.mid().man_exp())
    if ball is None or abs(mantissa.bit_length() + exponent) > _LARGEST_EXPONENT:
        return (Integer(0), None) if side > 0 else (None, Integer(0))
    step = Fraction(2) ** (mantissa.bit_length() + exponent - _BITS_OF_BOUNDS)
    middle, radius = _fraction(ball.mid()), _fraction(ball.rad())
    return Rational(((middle - radius) // step - 1) * step), Rational(((middle + radius) // step + 1) * step)
