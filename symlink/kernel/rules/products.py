"""The value of a product.

Finite: if G(a) = 1 and G(k+1) = t(k) G(k) for k from a to b, then t(a) ... t(b) = G(b+1), by induction.
Likewise, if D(k) = t(k) D(k+1), then the product times D(b+1) is D(a), though D may be 0 on the way.

Infinite, which means the limit of the partial products: the same holds with the limit of G or D. If t(k) =
(k + a_1) ... (k + a_p) / ((k + b_1) ... (k + b_p)) and the a add up to the same as the b, then by Gauss's
limit for the gamma function the product from k = s on is that of gamma(s + b_i) / gamma(s + a_i). And a
product of positive terms is the exponential of the sum of their logarithms, if that converges. Terms that
tend to 1 may be taken in pairs.
"""

from sympy import Add, Expr, Mul, Pow, Product, S, Sum, Symbol, exp, gamma, log

from symlink.kernel.certificates import Certificate, GammaQuotient, RunningProduct
from symlink.kernel.definedness import is_defined, require_defined
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import parts_of
from symlink.kernel.expressions.poles import is_finite
from symlink.kernel.expressions.substitution import replaced
from symlink.kernel.expressions.term_ratios import slope_of
from symlink.kernel.failure import Unproved
from symlink.kernel.identity import require_zero
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range, substitute
from symlink.kernel.rules.limits import limit_along_integers
from symlink.kernel.rules.series_reduction import value_of_series


def value_of_product(total: Product, region: Region, certificate: Certificate) -> Expr:
    """Its value all over the region, by the first hint that holds there."""
    span = Range.of(total).apart_from(region)
    if not region.is_integer(span.lower):
        raise Unproved(f"{total} does not start at an integer")
    require_defined(span.term, span.inside(region))
    failure = Unproved(f"no hint gives the value of {total}")
    quotients = certificate.quotients if span.is_infinite else ()
    hints: list[GammaQuotient | RunningProduct] = [*quotients, *certificate.products]
    for hint in hints:
        try:
            if isinstance(hint, GammaQuotient):
                return _by_gamma_functions(in_pairs(span, region) if hint.paired else span, region, hint)
            return _by_induction(span, region, hint)
        except Unproved as error:
            failure = error
    if span.is_infinite and span.inside(region).positive(span.term):
        return built(exp, value_of_series(Sum(built(log, span.term), span[1:]), region, certificate))
    raise failure


def _by_induction(span: Range, region: Region, hint: RunningProduct) -> Expr:
    term, k, lower, upper = span
    if not (span.is_infinite or (region.is_integer(upper) and region.nonnegative(upper - lower + 1))):
        raise Unproved("the range of a product may be reversed")
    g = Range(substitute(hint.before, {hint.index: k}), k, lower, upper + 1)
    if is_defined(g.term, g.inside(region)):
        require_zero(g.at(lower) - 1, region)
        require_zero(g.at(k + 1) - term * g.term, span.inside(region))
        return _at_the_end(g, region)
    d = g._replace(term=1 / g.term.as_independent(k, as_Add=False)[1])
    require_defined(d.term, d.inside(region))
    require_zero(d.term - term * d.at(k + 1), span.inside(region))
    if not region.nonzero(last := _at_the_end(d, region)):
        raise Unproved(f"{last} may be 0")
    return d.at(lower) / last


def _at_the_end(span: Range, region: Region) -> Expr:
    if not span.is_infinite:
        return span.at(span.upper)
    if not is_finite(limit := limit_along_integers(span.term, span.variable, region)):
        raise Unproved(f"{span.term} has no finite limit")
    return limit


def in_pairs(span: Range, region: Region) -> Range:
    """The partial products that end inside a pair have the same limit, since its first term tends to 1."""
    k = span.variable
    first, second = (_with_plain_signs(span.at(span.lower + 2 * k + step), k) for step in (0, 1))
    require_zero(_at_the_end(Range(first, k, S.Zero, S.Infinity), region) - 1, region)
    return Range(first * second, k, S.Zero, S.Infinity)


def _with_plain_signs(term: Expr, k: Symbol) -> Expr:
    """A power of -1 stays as it is when the whole number k moves its exponent by even steps."""
    signs = (power for power in parts_of(term, Pow) if power.base is S.NegativeOne)
    steady = [sign for sign in signs if (slope := slope_of(sign.exp, k)) is not None and slope.is_even]
    return replaced(term, {sign: substitute(sign, {k: S.Zero}) for sign in steady})


def _by_gamma_functions(span: Range, region: Region, hint: GammaQuotient) -> Expr:
    term, k, lower, _ = span
    offsets = (*hint.above, *hint.below)
    if len(hint.above) != len(hint.below) or any(offset.has(k) for offset in offsets):
        raise Unproved("a quotient of gamma functions needs as many constants above as below")
    above = [built(gamma, lower + b) for b in hint.below]
    for part in (*offsets, *above):
        require_defined(part, region)
    require_zero(Add(*hint.above) - Add(*hint.below), region)
    top, bottom = (Mul(*(k + offset for offset in side)) for side in (hint.above, hint.below))
    require_zero(term * bottom - top, span.inside(region))
    return Mul(*above, *(Pow(gamma(lower + a), S.NegativeOne) for a in hint.above))
