"""The shortest way to write a hypergeometric term.

>>> from sympy.abc import n
>>> term_from_ratio((4*n + 2)/(n + 1), n, 0, Region([n], [n >= 0]))
binomial(2*n, n)
"""

from itertools import combinations

from sympy import Dummy, Expr, Mul, Product, S, Symbol, rf

from symlink.algebra.hypergeometric import cancel_shifts
from symlink.forms.length import size
from symlink.forms.terms import MOST_FACTORS, tidy
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.expressions.term_ratios import split_ratio
from symlink.kernel.regions.region import Region

_MOST_FACTORS = 12  # a quotient of rising factorials reads better than more linear factors than this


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


def product_of_powers(exponents: dict[Expr, Expr]) -> Expr:
    """Bases that share an exponent are multiplied, with or without the constants in those exponents."""
    forms = []
    for is_split in (False, True):
        bases: dict[Expr, Expr] = {}
        outside = S.One
        for base, exponent in exponents.items():
            constant, rest = exponent.as_coeff_Add() if is_split and base != 0 else (S.Zero, exponent)
            outside *= base**constant
            base, rest = (1 / base, -rest) if -rest in bases and base != 0 else (base, rest)
            bases[rest] = bases.get(rest, S.One) * base
        forms.append(outside * Mul(*(base**exponent for exponent, base in bases.items())))
    return min(forms, key=size)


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


def term_from_ratio(ratio: Expr, index: Symbol, start: Expr | int, region: Region) -> Expr:
    """The term t with this ratio and t(start) = 1, in readable form for `index >= start`."""
    first = S(start)
    length = index - first
    scale, offsets, rest = split_ratio(ratio, index)
    # A factor that may vanish ends the term, so it must not be cancelled against a later one.
    ends = [o for o, power in offsets.items() if power > 0 and region.is_integer(first + o)]
    ending = {offset: offsets.pop(offset) for offset in ends if not region.positive(first + offset)}
    term = tidy(scale, region) ** length
    for factor, power in cancel_shifts(offsets, rest, index, MOST_FACTORS):
        term *= (factor / factor.xreplace({index: first})) ** power
    term *= Mul(*(rf(first + offset, length) ** power for offset, power in (offsets | ending).items()))
    if left := Mul(*(factor**power for factor, power in rest.items())) - 1:
        step = next(s for s in (*map(Symbol, "rsjm"), Dummy("r")) if s not in (ratio + first).free_symbols)
        term *= Product((left + 1).xreplace({index: step}), (step, first, index - 1))
    return tidy(term, region.with_integers(index).given(index >= first))
