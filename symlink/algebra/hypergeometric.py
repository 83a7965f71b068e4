"""Hypergeometric terms: those whose ratio t(k+1)/t(k) is a rational function of k.

>>> from sympy import binomial
>>> from sympy.abc import k, n
>>> term_ratio(binomial(n, k), k)
-(k - n)/(k + 1)
>>> term_from_ratio((4*n + 2)/(n + 1), n, 0, Region([n], [n >= 0]))
binomial(2*n, n)
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

from sympy import Add, Dummy, Expr, Mul, Product, S, Symbol, rf

from symlink.algebra.polynomials import cancelled, factored, factors_of
from symlink.algebra.region import Region
from symlink.algebra.terms import (
    Signature,
    Term,
    gamma_shift,
    signature_in,
    signature_value,
    spread,
    standard_form,
    terms_of,
)
from symlink.algebra.tidying import MOST_FACTORS, tidy

MOST_SHIFT = 400  # factors further apart than this are treated as unrelated


def quotient(term: Term, other: Term) -> Expr:
    """The quotient of two terms, with the special factors cancelled as far as they go."""
    rational, signature = standard_form(term * other**-1)
    return factored(rational) * signature_value(signature)


def classes_of(expression: Expr, index: Symbol) -> list[Term]:
    """The expression as a sum of terms, no two of which have a quotient that is rational in the index."""
    classes: dict[Signature, list[Term]] = defaultdict(list)
    for whole in terms_of(expression, index):
        key = signature_in(standard_form(whole)[1], index)
        classes[key] += (
            part * Term(S.One, whole.factors) for part in _with_constants_apart(whole.rational, index)
        )
    merged = []
    for first, *others in classes.values():
        kernel = first.kernel
        rational = factored(Add(first.rational, *(quotient(other, kernel) for other in others)))
        varying = {factor: power for factor, power in first.factors.items() if factor.has(index)}
        if rational != 0:
            merged.append(
                Term((Term(rational, first.factors) * Term(S.One, varying) ** -1).expression, varying)
            )
    return merged


def _with_constants_apart(rational: Expr, index: Symbol) -> Iterator[Term]:
    """Constants such as 2^n and 2^(n + 1) as special factors, so that they too are seen to be similar."""
    for term in terms_of(rational):
        varying = Term(S.One, {factor: power for factor, power in term.factors.items() if factor.has(index)})
        yield term * varying**-1 * Term(varying.special)


def similar_terms(expression: Expr, index: Symbol) -> list[Expr]:
    """Mutually dissimilar terms that add up to the expression; `term_ratio` tells the hypergeometric ones."""
    return [term.expression for term in classes_of(expression, index)]


def term_ratio(term: Expr, index: Symbol) -> Expr | None:
    """t(index + 1)/t(index) in factored form, or None unless t is a nonzero hypergeometric term."""
    classes = classes_of(term, index)
    return ratio_of(classes[0], index) if len(classes) == 1 else None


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


def term_from_ratio(ratio: Expr, index: Symbol, start: Expr | int, region: Region) -> Expr:
    """The term t with this ratio and t(start) = 1, in readable form for `index >= start`."""
    first = S(start)
    length = index - first
    scale, offsets, rest = split_ratio(ratio, index)
    # A factor that may vanish ends the term, so it must not be cancelled against a later one.
    ends = [o for o, power in offsets.items() if power > 0 and region.is_integer(first + o)]
    ending = {offset: offsets.pop(offset) for offset in ends if not region.positive(first + offset)}
    term = tidy(scale, region) ** length
    for factor, power in _telescoped(offsets, rest, index, MOST_FACTORS):
        term *= (factor / factor.xreplace({index: first})) ** power
    term *= Mul(*(rf(first + offset, length) ** power for offset, power in (offsets | ending).items()))
    if left := Mul(*(factor**power for factor, power in rest.items())) - 1:
        step = next(s for s in (*map(Symbol, "rsjm"), Dummy("r")) if s not in (ratio + first).free_symbols)
        term *= Product((left + 1).xreplace({index: step}), (step, first, index - 1))
    return tidy(term, region.with_integers(index).given(index >= first))


def split_shell(ratio: Expr, index: Symbol) -> tuple[Expr, Expr, dict[Expr, int], dict[Expr, int]]:
    """A rational function f, then `split_ratio` of the ratio without its factor f(index + 1)/f(index)."""
    scale, offsets, rest = split_ratio(ratio, index)
    shell = Mul(*(factor**power for factor, power in _telescoped(offsets, rest, index, MOST_SHIFT)))
    return shell, scale, {o: p for o, p in offsets.items() if p}, {f: p for f, p in rest.items() if p}


def _telescoped(
    offsets: dict[Expr, int], rest: dict[Expr, int], index: Symbol, most: int
) -> list[tuple[Expr, int]]:
    """Take from the ratio each f(index + h)/f(index) with |h| <= most; give what it multiplies to."""
    found: list[tuple[Expr, int]] = []
    for powers, polynomial in ((offsets, lambda offset: index + offset), (rest, lambda factor: factor)):
        pairs = [(above, below) for above in powers for below in powers if powers[above] > 0 > powers[below]]
        for above, below in pairs:
            shift = _shift_between(polynomial(above), polynomial(below), index)
            count = min(powers[above], -powers[below])
            if shift is not None and count and abs(shift) <= most:
                powers[above] -= count
                powers[below] += count
                steps = range(shift) if shift > 0 else range(shift, 0)
                moved = (polynomial(below).xreplace({index: index + step}).expand() for step in steps)
                found += [(factor, count if shift > 0 else -count) for factor in moved]
    return found


def _shift_between(moved: Expr, polynomial: Expr, index: Symbol) -> int | None:
    """The integer h with `moved(index) = polynomial(index + h)`, if there is one."""
    gap = cancelled(moved - polynomial)
    if gap.has(index):
        mine, theirs = moved.as_poly(index), polynomial.as_poly(index)
        degree = mine.degree()
        gap = cancelled((mine.nth(degree - 1) - theirs.nth(degree - 1)) / (degree * mine.LC()))
    if not gap.is_Integer:
        return None
    return int(gap) if cancelled(moved - polynomial.xreplace({index: index + gap})) == 0 else None
