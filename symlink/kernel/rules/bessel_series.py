"""Sums of P(n) y^n I_n(x) over all integers n, which the random walk in continuous time leads to.

For y other than 0, the sum of y^n I_n(x) is exp(x (y + 1/y)/2). A factor n acts on it as y d/dy.
"""

from sympy import Abs, Dummy, Expr, Pow, S, Symbol, besseli, exp

from symlink.kernel.definedness import require_defined
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.term_ratios import slope_of
from symlink.kernel.expressions.terms import as_power, terms_of
from symlink.kernel.failure import Unproved
from symlink.kernel.growth.sizes import exponential, logarithm
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range, substitute
from symlink.kernel.rules.holonomic.sequences import in_powers_of_d


def value_of_bessel_series(span: Range, region: Region) -> Expr:
    """The span's variable is new to the region."""
    n, y, total = span.variable, Dummy(), S.Zero
    if (span.lower, span.upper) != (S.NegativeInfinity, S.Infinity):
        raise Unproved("the series does not run over all integers")
    require_defined(span.term, span.inside(region))
    for term in terms_of(_with_roots_apart(span.term, n, region), n):
        scale, step, arguments = S.One, S.One, []
        for factor, power in term.factors.items():
            base, exponent = as_power(factor) or (n, n)
            if isinstance(factor, besseli) and power == 1 and factor.order in (n, -n, Abs(n)):
                arguments.append(factor.argument)
            elif (
                not base.has(n) and exponent.is_polynomial(n) and (slope := slope_of(exponent, n)) is not None
            ):
                scale *= substitute(factor, {n: S.Zero}) ** power
                step *= built(Pow, base, slope) ** power
            else:
                raise Unproved(f"{factor} has no place in a series of Bessel functions")
        if len(arguments) != 1 or arguments[0].has(n) or not region.nonzero(step):
            raise Unproved("each term needs one Bessel function of a fixed argument, and a base other than 0")
        whole = in_powers_of_d(term.rational, n, exp(arguments[0] * (y + 1 / y) / 2), y)
        total += scale * substitute(whole, {y: step})
    return total


def _with_roots_apart(term: Expr, n: Symbol, region: Region) -> Expr:
    """(p/q)^e as p^e q^-e for positive p and q, so that sqrt(p/q) sqrt(p q) comes to p."""
    powers = (p for p in term.atoms(Pow) if p.base.is_Mul and not p.base.has(n) and region.positive(p.base))
    return term.xreplace({p: exponential(p.exp * logarithm(p.base, region)) for p in powers})
