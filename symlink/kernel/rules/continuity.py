"""Reasoning about almost all values of the real parameters.

At a fixed integer point, an expression that is defined is continuous in its real parameters. So it is 0
if it is 0 for almost all nearby values, and a step of the proof may fail on a set with no interior.
"""

from sympy import Add, Expr, Gt, Lt, Ne, pi, sin

from symlink.kernel.expressions.arithmetic import plus
from symlink.kernel.expressions.derivatives import derivative
from symlink.kernel.expressions.linear import linear_form
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.polynomials import RationalFunctions, coefficients
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.zeros import doubtful_factors


def _some_coefficient_is_nonzero(factor: Expr, region: Region) -> bool:
    field = RationalFunctions(factor)
    real = [p for p, atom in enumerate(field.generators) if not symbols_in(atom) <= region.integers]
    if not real or not all(field.generators[position].is_Symbol for position in real):
        return False
    parts = [field.of(factor).top]
    for position in real:
        parts = [part for whole in parts for part in coefficients(whole, position) if not part.is_zero()]
    return any(region.nonzero(field.expanded(part)) for part in parts)


def almost_never_zero(expression: Expr, region: Region) -> bool:
    return all(_some_coefficient_is_nonzero(f, region) for f in doubtful_factors(expression, region))


def almost_never_whole(expression: Expr, region: Region) -> bool:
    """Whether the expression is never an integer, or really varies with a real parameter."""
    rest = plus(*[term for term in Add.make_args(expression) if not region.is_integer(term)])
    if rest.is_Rational:
        return not rest.is_Integer
    if rest.is_number:
        return region.nonzero(sin(pi * rest))
    real = symbols_in(rest) - region.integers
    if linear_form(rest):
        return bool(real)
    return any(rest.is_algebraic_expr(x) and almost_never_zero(derivative(rest, x), region) for x in real)


def opened(region: Region) -> Region:
    """A region that holds the given one, and with each point all nearby values of the real parameters."""
    kept = (r for r in region.relations() if symbols_in(r) <= region.integers or isinstance(r, Gt | Lt | Ne))
    return Region(region.integers, kept)
