"""The measure by which one form is shorter than another."""

from sympy import Expr, Rational, count_ops, rf


def size(expression: Expr) -> int:
    """Roughly the room that an expression takes on the page."""
    digits = sum(len(str(number)) - 2 for number in expression.atoms(Rational) if abs(number.p) > 999)
    unfamiliar = sum(2 for rising in expression.atoms(rf) if rising.args[0].is_Integer)
    return int(count_ops(expression)) + digits // 2 + unfamiliar


def length(expression: Expr) -> tuple[int, int]:
    """The size, and for a tie how large the numbers are."""
    return size(expression), sum(abs(number.p) + number.q for number in expression.atoms(Rational))
