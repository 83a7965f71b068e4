"""Hypergeometric terms: those whose ratio t(k+1)/t(k) is a rational function of k.

>>> from sympy import binomial
>>> from sympy.abc import k, n
>>> term_ratio(binomial(n, k), k)
-(k - n)/(k + 1)
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import product

from sympy import Expr, Mul, S, Symbol

from symlink.kernel.expressions.arithmetic import minus, over, plus, raised, times
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.expressions.term_ratios import MOST_SHIFT, ratio_of, shifted, split_ratio
from symlink.kernel.expressions.terms import (
    Signature,
    Term,
    as_gammas,
    gamma_shift,
    is_rational,
    multiplied_out,
    signature_in,
    signature_value,
    spread,
    standard_form,
    terms_of,
)


def quotient(term: Term, other: Term) -> Expr:
    """The quotient of two terms, with the special factors cancelled as far as they go."""
    rational, signature = standard_form(term * other**-1)
    return times(factored(rational), signature_value(signature))


def classes_of(expression: Expr, index: Symbol) -> list[Term]:
    """The expression as a sum of terms, no two of which have a quotient that is rational in the index."""
    return [*_classes(expression, index)]


@lru_cache(maxsize=1024)
def _classes(expression: Expr, index: Symbol) -> list[Term]:
    classes: dict[Signature, list[Term]] = defaultdict(list)
    for whole in terms_of(expression, index):
        key = signature_in(standard_form(whole.kernel)[1], index)
        classes[key] += [part * whole.kernel for part in _with_constants_apart(whole.rational, index)]
    merged = []
    for first, *others in classes.values():
        rational = factored(plus(first.rational, *[quotient(other, first.kernel) for other in others]))
        varying = _varying(first, index)
        if rational is not S.Zero:
            merged.append(Term(Term(rational, first.factors).without(varying).expression, varying))
    return merged


def _varying(term: Term, index: Symbol) -> dict[Expr, int]:
    return {factor: power for factor, power in term.factors.items() if index in symbols_in(factor)}


def _with_constants_apart(rational: Expr, index: Symbol) -> Iterator[Term]:
    """Constants such as 2^n and 2^(n + 1) as special factors, so that they too are seen to be similar."""
    for term in terms_of(rational):
        varying = _varying(term, index)
        yield term.without(varying) * Term(Term(S.One, varying).special) if varying else term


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
    shell = times(
        *[raised(factor, power) for factor, power in cancel_shifts(offsets, rest, index, MOST_SHIFT)]
    )
    return shell, scale, {o: p for o, p in offsets.items() if p}, {f: p for f, p in rest.items() if p}


def cancel_shifts(
    offsets: dict[Expr, int], rest: dict[Expr, int], index: Symbol, most: int
) -> list[tuple[Expr, int]]:
    """Take from the ratio each f(index + h)/f(index) with |h| <= most; give what it multiplies to."""
    found: list[tuple[Expr, int]] = []
    for powers in (offsets, rest):
        tops, bottoms = ([part for part, power in powers.items() if side * power > 0] for side in (1, -1))
        for above, below in product(tops, bottoms):
            shift = whole_gap(above, below) if powers is offsets else _shift_between(above, below, index)
            if shift is not None and abs(shift) <= most and (count := min(powers[above], -powers[below])):
                powers[above] -= count
                powers[below] += count
                polynomial = plus(index, below) if powers is offsets else below
                steps = range(shift) if shift > 0 else range(shift, 0)
                moved = [multiplied_out(shifted(polynomial, index, step)) for step in steps]
                found += [(factor, count if shift > 0 else -count) for factor in moved]
    return found


def whole_gap(high: Expr, low: Expr) -> int | None:
    """Their difference, if it is an integer."""
    gap = spread(minus(high, low))
    return gap.p if gap.is_Integer else None


def _shift_between(moved: Expr, polynomial: Expr, index: Symbol) -> int | None:
    """The integer h with `moved(index) = polynomial(index + h)`, if there is one."""
    gap = cancelled(minus(moved, polynomial))
    if index in symbols_in(gap):
        mine, theirs = moved.as_poly(index), polynomial.as_poly(index)
        degree = mine.degree()
        gap = cancelled((mine.nth(degree - 1) - theirs.nth(degree - 1)) / (degree * mine.LC()))
    if not gap.is_Integer:
        return None
    return gap.p if cancelled(minus(moved, shifted(polynomial, index, gap.p))) is S.Zero else None


def ratio_in(term: Expr, index: Symbol) -> Expr | None:
    """As `term_ratio`, but factor by factor, which stays quick when factorials lie hundreds apart."""
    parts = []
    for factor in [factor for factor in Mul.make_args(term) if index in symbols_in(factor)]:
        base, power = factor.args if factor.is_Pow and factor.exp.is_Integer else (factor, 1)
        sign, gammas = as_gammas(base) or (None, ())
        steps = [(z, whole_gap(shifted(z, index, 1), z), count) for z, count in gammas]
        shifts = [raised(gamma_shift(z, step), count) for z, step, count in steps if step is not None]
        if sign is S.Zero and len(shifts) == len(gammas):
            own = times(*shifts)
        elif is_rational(base, index):
            own = over(multiplied_out(shifted(base, index, 1)), base)
        elif (own := term_ratio(base, index)) is None:
            return None
        parts.append(raised(own, power))
    return None if term is S.Zero else factored(times(*parts))
