"""Numbers as decimal strings, with no more digits than are known."""

from decimal import Decimal

from mpmath.libmp import prec_to_dps, to_str
from sympy import Expr, Float

DEFAULT_DIGITS = 50
_LONGEST_INTEGER_BITS = 13_000  # what `int` will read back: 4300 digits


def integer_text(number: int) -> str:
    """All the digits of an integer; `str` refuses those with more than 4300."""
    return str(Decimal(number))


def known_digits(number: Expr, most: int) -> int:
    """`most`, or fewer if the number was computed to fewer digits."""
    return min([most, *(prec_to_dps(part._prec) for part in number.atoms(Float))])


def float_text(number: Float) -> str:
    """All the digits that a Float holds, less its trailing zeros."""
    return _rounded(number, prec_to_dps(number._prec))


def decimal_text(number: Expr, digits: int) -> str:
    """An integer in full, and any other number to at most `digits` significant digits.

    >>> from sympy import Rational
    >>> decimal_text(Rational(2, 15), 5), decimal_text(Rational(1, 4), 5), decimal_text(Float(0.1), 50)
    ('0.13333', '0.25', '0.1')
    """
    if number.is_Integer and number.p.bit_length() <= _LONGEST_INTEGER_BITS:
        return str(number)
    digits = known_digits(number, digits)
    real, imaginary = number.evalf(digits + 5, maxn=10 * digits + 100).as_real_imag()
    if imaginary == 0 or not number.is_finite and number.is_Atom:
        return _rounded(real if imaginary == 0 else number, digits)
    return f"{_rounded(real, digits)} + {_rounded(imaginary, digits)}*I".replace("+ -", "- ")


def _rounded(number: Expr, digits: int) -> str:
    return (
        to_str(number._mpf_, digits, min_fixed=-6, max_fixed=digits + 1) if number.is_Float else str(number)
    )
