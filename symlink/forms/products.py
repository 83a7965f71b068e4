"""The shortest way to write a hypergeometric term.

>>> from sympy.abc import n
>>> term_from_ratio((4*n + 2)/(n + 1), n, 0, Region([n], [n >= 0]))
binomial(2*n, n)
"""

from itertools import combinations

from sympy import Dummy, Expr, Ge, Mul, Product, S, Symbol, factorial, log, rf

from symlink.algebra.hypergeometric import cancel_shifts, whole_gap
from symlink.forms.rewriting.cost import cost
from symlink.forms.terms import tidy
from symlink.forms.terms.plain_factorials import MOST_FACTORS
from symlink.kernel.expressions.arithmetic import applied, minus, over, plus, raised, times
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import parts_of
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.expressions.term_ratios import split_ratio
from symlink.kernel.expressions.terms import multiplied_out
from symlink.kernel.regions.region import Region


def product_forms(ratio: Expr, index: Symbol, start: Expr, region: Region) -> list[Expr]:
    """t with t(index + 1) / t(index) = ratio and t(start) = 1: in binomials, and in rising factorials."""
    scale, offsets, rest = split_ratio(ratio, index)
    firsts = {_shortest_fraction(plus(start, offset)): power for offset, power in offsets.items()}
    whole = [first for first in firsts if region.is_integer(first)]
    forms = []
    if not rest and all(map(region.positive, whole)):
        length = minus(index, start)
        forms.append(
            times(power_of(scale, length), *[_rising(x, length, power) for x, power in firsts.items()])
        )
    apart = max([abs(whole_gap(*pair) or 0) for pair in combinations(firsts, 2)], default=0)
    if not forms or ((whole or apart) and apart <= MOST_FACTORS):
        forms.insert(0, term_from_ratio(ratio, index, start, region))
    return forms


def _rising(first: Expr, length: Expr, power: int) -> Expr:
    return raised(applied(factorial, length) if first is S.One else applied(rf, first, length), power)


def power_of(base: Expr, exponent: Expr) -> Expr:
    top, bottom = factored(base).as_numer_denom()
    if top in (S.One, S.NegativeOne) and not bottom.is_Number:
        base, exponent = raised(base, -1), minus(0, exponent)
    return raised(_shortest_fraction(base), exponent)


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
    return min(forms, key=cost)


def with_whole_exponents(expression: Expr) -> Expr:
    """With 2^(k + 1) for 2*2^k, also inside functions and exponents."""

    def merged(term: Expr) -> Expr:
        number, rest = term.as_coeff_Mul()
        for power in (f for f in Mul.make_args(rest) if f.is_Pow and f.base.is_Integer and f.base > 1):
            if (count := log(abs(number), power.base)).is_Integer and power.exp.free_symbols:
                return number / abs(number) * rest / power * power.base ** (power.exp + count)
        return term

    return expression.replace(lambda part: part.is_Mul, merged)


def tidied_if_whole(term: Expr, region: Region) -> Expr:
    """The term tidied, unless it has rising factorials that no binomial could stand for."""
    return tidy(term, region) if all(region.is_integer(f.args[0]) for f in parts_of(term, rf)) else term


def _shortest_fraction(value: Expr) -> Expr:
    """Among equal forms the shortest, so that -a/(a - 1) reads a/(1 - a)."""
    if value.is_Atom:
        return value
    top, bottom = factored(value).as_numer_denom()
    flipped = (
        [] if bottom is S.One else [over(multiplied_out(minus(0, top)), multiplied_out(minus(0, bottom)))]
    )
    forms = (*flipped, over(top, bottom), multiplied_out(value))
    return min(forms, key=cost)


def term_from_ratio(
    ratio: Expr, index: Symbol, start: Expr | int, region: Region, value: Expr = S.One
) -> Expr:
    """The term t with this ratio and t(start) = value, in readable form for `index >= start`."""
    first = S(start)
    length = minus(index, first)
    scale, offsets, rest = split_ratio(ratio, index)
    # A factor that may vanish ends the term, so it must not be cancelled against a later one.
    ends = [o for o, power in offsets.items() if power > 0 and region.is_integer(plus(first, o))]
    ending = {offset: offsets.pop(offset) for offset in ends if not region.positive(plus(first, offset))}
    parts = [value, raised(tidy(scale, region), length)]
    for factor, power in cancel_shifts(offsets, rest, index, MOST_FACTORS):
        parts.append(raised(over(factor, substitute(factor, {index: first})), power))
    parts += [_rising(plus(first, o), length, power) for o, power in (offsets | ending).items() if power]
    if (left := times(*map(raised, rest, rest.values()))) is not S.One:
        step = next(s for s in (*map(Symbol, "rsjm"), Dummy("r")) if s not in (ratio + first).free_symbols)
        parts.append(Product(left.xreplace({index: step}), (step, first, index - 1)))
    return tidy(times(*parts), region.with_integers(index).given(built(Ge, index, first)))
