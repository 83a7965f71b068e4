"""The ratio t(k+1)/t(k) of a hypergeometric term, and its linear factors. A proof verifies both."""

from functools import lru_cache

from sympy import Expr, Mul, S, Symbol

from symlink.kernel.expressions.polynomials import cancelled, factored, factors_of
from symlink.kernel.expressions.terms import (
    Term,
    gamma_shift,
    signature_in,
    spread,
    standard_form,
)

MOST_SHIFT = 400  # factors further apart than this are treated as unrelated


@lru_cache(maxsize=1024)
def ratio_of(term: Term, index: Symbol) -> Expr | None:
    rational, signature = standard_form(term)
    varying = ((factor, power) for factor, power in factors_of(rational)[1] if factor.has(index))
    ratio = Mul(*((factor.xreplace({index: index + 1}) / factor) ** power for factor, power in varying))
    for key, power in signature_in(signature, index):
        slope = slope_of(key[1] if len(key) == 2 else key[0], index)
        if slope is not None and len(key) == 2 and not key[0].has(index):
            ratio *= key[0] ** (slope * power)
        elif slope is not None and len(key) == 3 and slope.is_Integer and abs(slope) <= MOST_SHIFT:
            ratio *= gamma_shift(key[0], int(slope)) ** power
        else:
            return None
    return factored(ratio)


@lru_cache(maxsize=4096)
def slope_of(expression: Expr, index: Symbol) -> Expr | None:
    """a, if the expression is a*index + b."""
    slope = cancelled(expression.xreplace({index: index + 1}) - expression)
    return None if slope.has(index) else slope


def split_ratio(ratio: Expr, index: Symbol) -> tuple[Expr, dict[Expr, int], dict[Expr, int]]:
    """`(z, offsets, rest)`: the ratio is z times powers of `index + offset` and of other polynomials."""
    scale, factors = factors_of(ratio)
    offsets, rest = {}, {}
    for factor, power in factors:
        if not factor.has(index):
            scale *= factor**power
        elif (slope := slope_of(factor, index)) is None:
            rest[factor] = power
        else:
            scale *= slope**power
            offsets[spread(factor.xreplace({index: S.Zero}) / slope)] = power
    return scale, offsets, rest
