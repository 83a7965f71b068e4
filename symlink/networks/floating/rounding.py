"""A number cut to the digits that its error leaves sure."""

from decimal import Decimal

from mpmath import floor, log10, mpf
from sympy import Expr, Float, Integer


def rounded(value: Expr | float, error: Expr | float, digits: int) -> tuple[Expr, Expr]:
    """At most `digits` digits, within one unit of the last, and an error that covers the rounding too.

    >>> rounded(0.123456, 2e-5, 50)
    (0.1235, 7.7e-5)
    """
    size, doubt = abs(mpf(Float(value))), mpf(Float(error))
    leading = int(floor(log10(size))) if size else 0
    kept = min(digits, leading - int(floor(log10(2 * doubt)))) if doubt else digits
    if kept < 1 or not size:
        return Integer(0), Float(1.1 * (size + doubt), 2) if doubt else Integer(0)
    shown = Decimal(str(Float(value, kept + 20)))
    return Float(f"{shown:.{kept - 1}e}", kept), Float(1.1 * (doubt + mpf(10) ** (leading - kept + 1) / 2), 2)
