"""Numbers as decimal strings, with no more digits than are known."""

from decimal import Decimal

from mpmath.libmp import dps_to_prec, from_int, ften, mpf_mul, mpf_pos, mpf_pow_int, prec_to_dps, to_str
from sympy import Expr, Float

DEFAULT_DIGITS = 50
_GUARD_DIGITS = 10
_LONGEST_BITS = 13_000  # `int` reads at most 4300 digits


def integer_text(number: int) -> str:
    """All the digits of an integer; `str` refuses those with more than 4300."""
    return str(Decimal(number))


def is_short_fraction(number: Expr) -> bool:
    """Whether a number is rational, and short enough for Python to read back."""
    return bool(number.is_Rational and max(number.p.bit_length(), number.q.bit_length()) <= _LONGEST_BITS)


def known_digits(number: Expr, most: int) -> int:
    """`most`, or fewer if the number was computed to fewer digits."""
    return min([most, *(prec_to_dps(part._prec) for part in number.atoms(Float))])


def float_text(number: Float) -> str:
    """All the digits that a Float holds, less its trailing zeros."""
    return _text(number, prec_to_dps(number._prec))


def float_of(text: str, digits: int) -> Float:
    """A decimal string as a Float. `Float(text)` would work out 1e999999999 in full, and `int` is limited."""
    bits = dps_to_prec(digits)
    mantissa, _, exponent = text.partition("e")
    whole, _, fraction = mantissa.partition(".")
    scale = mpf_pow_int(ften, int(exponent or 0) - len(fraction), dps_to_prec(digits + 2 * _GUARD_DIGITS))
    return Float(mpf_mul(from_int(int(Decimal(whole + fraction))), scale, bits, "n"), precision=bits)


def rounded(number: Expr, digits: int) -> Expr:
    """A number to `digits` digits, the last of them right; `evalf(digits)` rounds twice."""
    value = number.evalf(digits + _GUARD_DIGITS, maxn=10 * digits + 100)
    return value.xreplace({part: float_of(_text(part, digits), digits) for part in value.atoms(Float)})


def decimal_text(number: Expr, digits: int) -> str:
    """An integer in full, and any other number to at most `digits` significant digits.

    >>> from sympy import Rational
    >>> decimal_text(Rational(2, 15), 5), decimal_text(Rational(1, 4), 5), decimal_text(Float(0.1), 50)
    ('0.13333', '0.25', '0.1')
    """
    if number.is_Integer and is_short_fraction(number):
        return str(number)
    if number.is_Float:  # a graph may have a million of these
        return _text(number, min(digits, prec_to_dps(number._prec)))
    value = rounded(number, known_digits(number, digits))
    return float_text(value) if value.is_Float else str(value)


def _text(number: Float, digits: int) -> str:
    cut = mpf_pos(number._mpf_, dps_to_prec(digits + _GUARD_DIGITS))  # mpmath gives all the rest to `str`
    return to_str(cut, digits, min_fixed=-6, max_fixed=digits + 1)
