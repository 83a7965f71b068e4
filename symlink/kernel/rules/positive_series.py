"""D'Alembert's ratio test, for a series that has no value in closed form.

If the terms are positive and t(k+1)/t(k) tends to a limit below 1, the series converges to a positive number.
If that ratio is z (a_1 + m)...(a_p + m) / ((b_1 + m)...(b_q + m) (m + 1)), where m counts the terms from 0,
then the sum is by definition the first term times the hypergeometric function pFq(a; b; z).
"""

from sympy import Expr, Mul, Product, Sum, hyper

from symlink.kernel.definedness import require_defined
from symlink.kernel.expressions.polynomials import RationalFunctions, coefficients, factored
from symlink.kernel.expressions.term_ratios import ratio_of
from symlink.kernel.expressions.terms import is_rational, terms_of
from symlink.kernel.failure import Unproved
from symlink.kernel.identity import require_zero
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range


def ratio_with_products(span: Range) -> Expr | None:
    """A guess at t(k+1)/t(k), for a term that may hold products up to k."""
    products = {
        base: power for base, power in span.term.as_powers_dict().items() if isinstance(base, Product)
    }
    rest = terms_of(span.term.xreplace(dict.fromkeys(products, 1)), span.variable)
    ratio = ratio_of(rest[0], span.variable) if len(rest) == 1 else None
    if ratio is None:
        return None
    return factored(ratio * Mul(*(Range.of(p).at(Range.of(p).upper + 1) ** n for p, n in products.items())))


def require_positive_sum(total: Sum, region: Region) -> None:
    span, top, bottom = _verified_ratio(total, region)
    field = RationalFunctions(top, bottom, span.variable)
    ratio, position = field.of(top) / field.of(bottom), field.generators.index(span.variable)
    above, below = ([field.expanded(c) for c in coefficients(p, position)] for p in (ratio.top, ratio.bottom))
    is_small = len(above) < len(below) or (
        len(above) == len(below) and region.positive((below[-1] - above[-1]) * below[-1])
    )
    if not (is_small and region.nonzero(below[-1])):
        raise Unproved(f"the ratio test does not show that {total} converges")


def first_term_of(total: Sum, function: hyper, region: Region) -> Expr:
    """The first term, once the convergent series is shown to be that times the function."""
    span, top, bottom = _verified_ratio(total, region)
    count, inside = span.variable - span.lower, span.inside(region)
    if function.has(span.variable):
        raise Unproved(f"{function} depends on the index of its series")
    above = function.argument * Mul(*(a + count for a in function.ap))
    below = (count + 1) * Mul(*(b + count for b in function.bq))
    for part in (*function.ap, *function.bq, function.argument):
        require_defined(part, region)
    if not inside.nonzero(below.expand()):
        raise Unproved(f"a lower parameter of {function} may be a pole")
    require_zero(top * below - bottom * above, inside)
    return span.at(span.lower)


def _verified_ratio(total: Sum, region: Region) -> tuple[Range, Expr, Expr]:
    span = Range.of(total).apart_from(region)
    ratio, inside = ratio_with_products(span), span.inside(region)
    if ratio is None or not is_rational(ratio, span.variable) or not region.is_integer(span.lower):
        raise Unproved(f"the terms of {total} have no rational ratio")
    top, bottom = ratio.as_numer_denom()
    require_defined(span.term, inside)
    if not (span.is_infinite and inside.positive(span.term) and inside.nonzero(bottom)):
        raise Unproved(f"the terms of {total} are not shown to be positive")
    require_zero(bottom * span.at(span.variable + 1) - top * span.term, inside)
    return span, top, bottom
