"""The shortest way to write a hypergeometric term."""

from __future__ import annotations

from itertools import combinations

from sympy import Expr, Mul, Rational, S, Symbol, count_ops, rf

from symlink.algebra.hypergeometric import split_ratio, term_from_ratio, term_ratio
from symlink.algebra.polynomials import cancelled, factored
from symlink.algebra.region import Region
from symlink.algebra.terms import as_gammas, gamma_shift, is_rational
from symlink.algebra.tidying import tidy

_MOST_FACTORS = 12  # a quotient of rising factorials reads better than more linear factors than this


def size(expression: Expr) -> int:
    """Roughly the room that an expression takes on the page."""
    digits = sum(len(str(number)) - 2 for number in expression.atoms(Rational) if abs(number.p) > 999)
    unfamiliar = sum(2 for rising in expression.atoms(rf) if rising.args[0].is_Integer)
    return int(count_ops(expression)) + digits // 2 + unfamiliar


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


def product_forms(ratio: Expr, index: Symbol, start: Expr, region: Region) -> list[Expr]:
    """t with t(index + 1) / t(index) = ratio and t(start) = 1: in binomials, and in rising factorials."""
    scale, offsets, rest = split_ratio(ratio, index)
    firsts = {_shortest_fraction(start + offset): power for offset, power in offsets.items()}
    whole = [first for first in firsts if region.is_integer(first)]
    forms = []
    if not rest and all(map(region.positive, whole)):
        rising = Mul(*(rf(first, index - start) ** power for first, power in firsts.items()))
        forms.append(power_of(scale, index - start) * rising)
    gaps = [cancelled(first - second) for first, second in combinations(firsts, 2)]
    apart = max((abs(gap) for gap in gaps if gap.is_Integer), default=0)
    if not forms or ((whole or apart) and apart <= _MOST_FACTORS):
        forms.insert(0, term_from_ratio(ratio, index, start, region))
    return forms


def power_of(base: Expr, exponent: Expr) -> Expr:
    top, bottom = factored(base).as_numer_denom()
    inverted = abs(top) == 1 and not bottom.is_Number
    return _shortest_fraction(1 / base) ** -exponent if inverted else _shortest_fraction(base) ** exponent


def tidied_if_whole(term: Expr, region: Region) -> Expr:
    """The term tidied, unless it has rising factorials that no binomial could stand for."""
    return tidy(term, region) if all(region.is_integer(f.args[0]) for f in term.atoms(rf)) else term


def _shortest_fraction(value: Expr) -> Expr:
    """Among equal forms the shortest, so that -a/(a - 1) reads a/(1 - a)."""
    top, bottom = factored(value).as_numer_denom()
    flipped = [(-top).expand() / (-bottom).expand()] if bottom is not S.One else []
    return min(
        *flipped, top / bottom, value.expand(), key=lambda form: (size(form), form.count(S.NegativeOne))
    )
