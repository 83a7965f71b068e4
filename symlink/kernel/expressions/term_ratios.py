"""The ratio t(k+1)/t(k) of a hypergeometric term, and its linear factors. A proof verifies both."""

from functools import lru_cache

from sympy import Expr, S, Symbol

from symlink.kernel.expressions.arithmetic import minus, over, plus, raised, times
from symlink.kernel.expressions.linear import whole_form
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.polynomials import cancelled, factored, factors_of, split_terms
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.expressions.terms import (
    Term,
    gamma_shift,
    is_rational,
    signature_in,
    spread,
    standard_form,
)

MOST_SHIFT = 400  # factors further apart than this are treated as unrelated


def shifted(expression: Expr, index: Symbol, steps: int) -> Expr:
    """The expression at `index + steps`."""
    return substitute(expression, {index: plus(index, steps)}) if steps else expression


@lru_cache(maxsize=1024)
def ratio_of(term: Term, index: Symbol) -> Expr | None:
    rational, signature = standard_form(term)
    parts = []
    for key, power in signature_in(signature, index):
        slope = slope_of(key[1] if len(key) == 2 else key[0], index)
        if slope is not None and len(key) == 2 and index not in symbols_in(key[0]):
            parts.append(raised(key[0], times(slope, power)))
        elif slope is not None and len(key) == 3 and slope.is_Integer and abs(slope.p) <= MOST_SHIFT:
            parts.append(raised(gamma_shift(key[0], slope.p), power))
        else:
            return None
    for factor, count in factors_of(rational)[1] if index in symbols_in(rational) else ():
        if index in symbols_in(factor):
            parts += raised(shifted(factor, index, 1), count), raised(factor, -count)
    return factored(times(*parts))


@lru_cache(maxsize=4096)
def slope_of(expression: Expr, index: Symbol) -> Expr | None:
    """a, if the expression is a*index + b."""
    if form := whole_form(expression):
        return over(form.slopes.get(index, 0), form.scale)
    if is_rational(expression, index):
        slope = plus(*[over(term, index) for term in split_terms(expression) if index in symbols_in(term)])
    else:
        slope = cancelled(minus(shifted(expression, index, 1), expression))
    return None if index in symbols_in(slope) else cancelled(slope)


def falls(expression: Expr, index: Symbol) -> bool:
    """Whether the expression is a*index + b, where a is a negative number."""
    slope = slope_of(expression, index)
    return slope is not None and slope.is_Rational and slope.p < 0


def split_ratio(ratio: Expr, index: Symbol) -> tuple[Expr, dict[Expr, int], dict[Expr, int]]:
    """`(z, offsets, rest)`: the ratio is z times powers of `index + offset` and of other polynomials."""
    scale, offsets, rest = _split_ratio(ratio, index)
    return scale, dict(offsets), dict(rest)


@lru_cache(maxsize=1024)
def _split_ratio(ratio: Expr, index: Symbol) -> tuple[Expr, dict[Expr, int], dict[Expr, int]]:
    constant, factors = factors_of(ratio)
    scale, offsets, rest = [constant], dict[Expr, int](), {}
    for factor, power in factors:
        if index not in symbols_in(factor):
            scale.append(raised(factor, power))
        elif (slope := slope_of(factor, index)) is None:
            rest[factor] = power
        else:
            scale.append(raised(slope, power))
            offset = spread(over(substitute(factor, {index: S.Zero}), slope))
            offsets[offset] = offsets.get(offset, 0) + power  # sqrt(2) k + 2 is a multiple of k + sqrt(2)
    return times(*scale), {offset: power for offset, power in offsets.items() if power}, rest
