"""Hypergeometric terms: those whose ratio t(k+1)/t(k) is a rational function of k.

>>> from sympy import binomial
>>> from sympy.abc import k, n
>>> term_ratio(binomial(n, k), k)
-(k - n)/(k + 1)
"""

from collections import defaultdict
from collections.abc import Iterator

from sympy import Add, Expr, Mul, S, Symbol

from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.expressions.term_ratios import MOST_SHIFT, ratio_of, split_ratio
from symlink.kernel.expressions.terms import (
    Signature,
    Term,
    as_gammas,
    gamma_shift,
    is_rational,
    signature_in,
    signature_value,
    standard_form,
    terms_of,
)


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


def split_shell(ratio: Expr, index: Symbol) -> tuple[Expr, Expr, dict[Expr, int], dict[Expr, int]]:
    """A rational function f, then `split_ratio` of the ratio without its factor f(index + 1)/f(index)."""
    scale, offsets, rest = split_ratio(ratio, index)
    shell = Mul(*(factor**power for factor, power in cancel_shifts(offsets, rest, index, MOST_SHIFT)))
    return shell, scale, {o: p for o, p in offsets.items() if p}, {f: p for f, p in rest.items() if p}


def cancel_shifts(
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


def ratio_in(term: Expr, index: Symbol) -> Expr | None:
    """As `term_ratio`, but factor by factor, which stays quick when factorials lie hundreds apart."""
    ratio = S.One
    for factor in (factor for factor in Mul.make_args(term) if factor.has(index)):
        base, power = factor.args if factor.is_Pow and factor.exp.is_Integer else (factor, 1)
        sign, gammas = as_gammas(base) or (None, ())
        slopes = [argument.diff(index) for argument, _ in gammas]
        if sign == 0 and all(slope.is_Integer for slope in slopes):
            shifts = (
                gamma_shift(z, int(slope)) ** times for (z, times), slope in zip(gammas, slopes, strict=True)
            )
            ratio *= Mul(*shifts) ** power
        elif is_rational(base, index):
            ratio *= (base.xreplace({index: index + 1}).expand() / base) ** power
        elif (own := term_ratio(base, index)) is not None:
            ratio *= own**power
        else:
            return None
    return factored(ratio) if term != 0 else None
