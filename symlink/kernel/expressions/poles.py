"""Whether a substitution has left a pole, a 0/0 or an infinity in an expression."""

from sympy import Basic, S, factorial, gamma

from symlink.kernel.expressions.parts import has_kind

UNDEFINED = frozenset(map(type, (S.NaN, S.ComplexInfinity)))
INFINITE = frozenset(map(type, (S.Infinity, S.NegativeInfinity)))


def is_undefined(expression: Basic) -> bool:
    """Whether it holds a pole or a 0/0. A signed infinity, such as the limit of a series, does not count."""
    return has_kind(expression, *UNDEFINED)


def is_finite(expression: Basic) -> bool:
    """Whether it holds no pole, no 0/0 and no infinity of either sign."""
    return not has_kind(expression, *UNDEFINED, *INFINITE)


def is_reciprocal_gamma(part: Basic) -> bool:
    """Whether it is a whole power of 1/gamma or 1/factorial, which is 0 at their poles."""
    return bool(
        part.is_Pow and part.exp.is_Integer and part.exp.p < 0 and type(part.base) in (gamma, factorial)
    )
