"""The shape of an attachment weight: whether it is linear, and how fast it grows."""

from contextlib import suppress

from sympy import AccumBounds, Expr, Limit, Rational, S, Symbol, limit
from sympy.core.function import PoleError

from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.problems import Facts
from symlink.kernel.regions.branches import resolve
from symlink.kernel.regions.cases import Split
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import substitute
from symlink.networks.names import k


def value_at(formula: Expr, degree: Expr | int) -> Expr:
    """nan where a Min, a Max or a case meets a part that has no real value, which SymPy cannot compare."""
    try:
        return substitute(formula, {k: S(degree)})
    except (TypeError, ValueError):
        return S.NaN


def slope_of(weight: Expr) -> Expr | None:
    """The slope of a linear weight; None if the weight is not linear."""
    weight = cancelled(weight)
    return weight.diff(k) if weight.is_polynomial(k) and not weight.diff(k).has(k) else None


def is_superlinear(weight: Expr, facts: Facts) -> bool | None:
    """Whether weight/k grows without bound; None if that is not found out."""
    if weight.is_rational_function(k):
        top, bottom = (side.as_poly(k) for side in cancelled(weight).as_numer_denom())
        if top.degree() - bottom.degree() <= 1 and Region.of_facts(facts).nonzero(bottom.LC()):
            return False
    region = Region.of_facts(facts)
    signed = {
        s: Symbol(s.name, positive=True) for s in {k, *weight.free_symbols} if s == k or region.positive(s)
    }
    far = 10**9 + max((abs(number.p) * number.q for number in weight.atoms(Rational)), default=0) ** 2
    with suppress(Split, NotImplementedError, PoleError, ValueError, TypeError):
        late, degree = resolve(weight, region.given(k > far)).xreplace(signed), signed[k]
        exponent = limit(degree * late.diff(degree) / late, degree, S.Infinity)
        if exponent != 1 and not exponent.has(Limit, AccumBounds):
            excess = exponent.xreplace({new: old for old, new in signed.items()}) - 1
            if excess.is_infinite:
                return excess is S.Infinity
            return True if region.positive(excess) else False if region.positive(-excess) else None
        ratio = limit(late / degree, degree, S.Infinity)
        return True if ratio is S.Infinity else None if ratio.has(Limit, S.Infinity) else False
    return None
