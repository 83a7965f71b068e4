"""The oracle's numbers: exact rationals where possible, and otherwise balls that enclose the true value.

Ball arithmetic runs at FLINT's working precision, which `working_precision` sets and restores.
"""

from __future__ import annotations

import math
from typing import Any

from flint import acb, arb, ctx, fmpq, fmpz
from mpmath import libmp, mp
from sympy import Expr, Float, I, Integer, Rational, S

from symlink.oracle.failure import Imprecise, Unable, Undefined

Value = Any  # int, fmpq, acb or POLE; they mix freely under + and *

EXACT_BITS = 60_000  # a rational that would grow longer becomes a ball
PRINTABLE_BITS = 14_000  # Python refuses to print longer integers
_EXPONENT_BITS = 1_000  # a tower such as 9^9^9^9 has an exponent too long to print
_BITS_PER_DIGIT = math.log2(10)


class _Pole:
    """Complex infinity, with SymPy's rules: its reciprocal is 0, and 0 times it has no value."""

    def __add__(self, other: Value) -> _Pole:
        if other is self:
            raise Undefined("two infinite terms are added")
        return self

    def __mul__(self, other: Value) -> _Pole:
        if other is not self and is_zero(other):
            raise Undefined("it is 0/0")
        return self

    __radd__ = __add__
    __rmul__ = __mul__


POLE: Value = _Pole()
working_precision = ctx.workprec


def bits_for(digits: int) -> int:
    return math.ceil(digits * _BITS_PER_DIGIT)


def finite(value: Value) -> Value:
    if value is POLE:
        raise Undefined("it has a pole")
    if type(value) is acb and not value.is_finite():
        raise Imprecise("a value cannot be told from a pole")
    return value


def plain(value: Value) -> Value:
    """The same number as an int or a rational, if it is known to be one."""
    if type(value) is acb:
        is_point = value.is_exact() and value.imag.is_zero() and value.is_finite()
        if not is_point or abs(value.real.man_exp()[1]) > EXACT_BITS:
            return value
        value = value.real.fmpq()
    return int(value.p) if type(value) is fmpq and value.q == 1 else value


def height(value: Value) -> int:
    """The length in bits of an exact number; 0 for a ball."""
    if type(value) is int:
        return value.bit_length()
    return value.height_bits() if type(value) is fmpq else 0


def manageable(value: Value) -> Value:
    return acb(value) + 0 if height(value) > EXACT_BITS else value


def magnitude(value: arb) -> float:
    """About the base-2 logarithm of the midpoint's size; minus infinity at 0."""
    mantissa, exponent = value.mid().man_exp()
    if mantissa == 0:
        return -math.inf
    return math.log2(abs(int(mantissa))) + max(-(10**15), min(int(exponent), 10**15))


def is_zero(value: Value) -> bool:
    if type(value) is acb and not value.is_zero() and value.contains(0):
        raise Imprecise("a value cannot be told from 0")
    return bool(value == 0)


def real(value: Value) -> Value:
    """A rational or a real ball, for a number that has to be real."""
    if type(finite(value)) is not acb:
        return value
    if not value.imag.contains(0):
        raise Undefined("a complex number stands where a real one must")
    return value.real


def sign(value: Value) -> int:
    if is_zero(value):
        return 0
    return 1 if real(value) > 0 else -1


def whole(value: Value) -> int:
    """An index, or a limit of a sum."""
    if type(value) is int or type(value := plain(finite(value))) is int:
        return value
    if type(value) is acb and value.contains_integer():
        raise Imprecise("an index cannot be told from a whole number")
    raise Undefined("an index is not a whole number")


def divide(top: Value, bottom: Value) -> Value:
    if type(top) is int and type(bottom) is int and bottom:
        return fmpq(top, bottom)
    if bottom is POLE:
        return top * 0
    if bottom == 0:
        return top * POLE
    if top is POLE:
        return POLE
    return top / bottom


def power(base: Value, exponent: Value) -> Value:
    """The principal value, with 0^0 = 1."""
    if type(exponent) is not int:
        exponent = plain(finite(exponent))
        if type(exponent) is not int:
            return _fractional_power(plain(base), exponent)
    if exponent <= 0:
        return divide(1, power(base, -exponent)) if exponent else 1
    if base is POLE:
        return POLE
    length = base.bit_length() if type(base) is int else height(base)
    if length == 1:
        return base if exponent % 2 else base * base
    longest = 2 * EXACT_BITS if type(base) is int else PRINTABLE_BITS + 8 * ctx.prec  # fractions cost gcds
    return (acb(base) if length * exponent > longest else base) ** exponent


def _fractional_power(base: Value, exponent: Value) -> Value:
    if base is POLE or base == 0:
        return POLE if (sign(exponent) > 0) == (base is POLE) else 0
    if base == 1:
        return 1
    if type(exponent) is fmpq and type(base) is not acb and base > 0 and exponent.q <= height(base):
        degree, ratio = int(exponent.q), fmpq(base)
        root = fmpq(fmpz(ratio.p).root(degree), fmpz(ratio.q).root(degree))
        if root**degree == ratio:
            return power(root, int(exponent.p))
    return acb(base) ** acb(exponent)


def from_rational(number: Rational) -> Value:
    return int(number.p) if number.q == 1 else fmpq(number.p, number.q)


def to_sympy(value: Value, digits: int = 15) -> Expr:
    """A Rational for an exact number, and the midpoint of a ball to `digits` digits."""
    if type(value) is int:
        return Integer(value)
    if type(value) is not acb:
        return Rational(int(value.numerator), int(value.denominator))
    real, imaginary = _to_float(value.real, digits), _to_float(value.imag, digits)
    return real if imaginary is S.Zero else real + I * imaginary


def _to_float(value: arb, digits: int) -> Expr:
    if value.contains(0):
        return S.Zero
    mantissa, exponent = map(int, value.mid().man_exp())
    if exponent.bit_length() > _EXPONENT_BITS:
        raise Unable("a value is too large or too small to write down")
    return Float(mp.make_mpf(libmp.from_man_exp(mantissa, exponent)), digits)
