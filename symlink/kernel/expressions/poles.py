"""Whether a substitution has left a pole, a 0/0 or an infinity in an expression."""

from sympy import Basic, S


def is_undefined(expression: Basic) -> bool:
    """Whether it holds a pole or a 0/0. A signed infinity, such as the limit of a series, does not count."""
    return expression.has(S.NaN, S.ComplexInfinity)


def is_finite(expression: Basic) -> bool:
    """Whether it holds no pole, no 0/0 and no infinity of either sign."""
    return not expression.has(S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity)
