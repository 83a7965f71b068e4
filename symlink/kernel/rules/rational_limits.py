"""The limit of a rational function at infinity.

It is 0 if the denominator has the higher degree, the quotient of the leading coefficients if the degrees are
equal, and otherwise infinite, with the sign of that quotient.
"""

from sympy import Expr, Limit, S

from symlink.kernel.expressions.polynomials import RationalFunctions, coefficients
from symlink.kernel.failure import Unproved
from symlink.kernel.obligations import Obligations
from symlink.kernel.regions.region import Region


def value_of_limit(limit: Limit, region: Region, record: Obligations) -> Expr:
    function, variable, place = limit.args[:3]
    field = RationalFunctions(function, variable)
    if place is not S.Infinity or any(atom.has(variable) and atom != variable for atom in field.generators):
        raise Unproved("only limits of rational functions at infinity can be proved")
    ratio, position = field.of(function), field.generators.index(variable)
    top, bottom = ([field.expanded(c) for c in coefficients(p, position)] for p in (ratio.top, ratio.bottom))
    for coefficient in (*top, *bottom):
        record.defined(coefficient, region)
    record.nonzero(bottom[-1], region)
    if len(top) <= len(bottom):
        return top[-1] / bottom[-1] if len(top) == len(bottom) else S.Zero
    for infinity in (S.Infinity, S.NegativeInfinity):
        if region.positive(top[-1] / bottom[-1] * (1 if infinity > 0 else -1)):
            return infinity
    raise Unproved("the limit depends on the sign of a parameter")
