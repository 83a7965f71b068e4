"""The shortest way to write a hypergeometric term."""

from __future__ import annotations

from sympy import Expr, Mul, Rational, S, Symbol, count_ops, rf

from symlink.algebra.hypergeometric import split_ratio, term_from_ratio
from symlink.algebra.polynomials import factored
from symlink.algebra.region import Region


def size(expression: Expr) -> int:
    """Roughly the room that an expression takes on the page."""
    digits = sum(len(str(number)) - 2 for number in expression.atoms(Rational) if abs(number.p) > 999)
    return int(count_ops(expression)) + digits // 2


def product_forms(ratio: Expr, index: Symbol, start: Expr, region: Region) -> list[Expr]:
    """t with t(index + 1) / t(index) = ratio and t(start) = 1: tidied, and if safe as bare rising factorials."""
    tidied = term_from_ratio(ratio, index, start, region)
    scale, offsets, rest = split_ratio(ratio, index)
    firsts = {_shortest_fraction(start + offset): power for offset, power in offsets.items()}
    if rest or any(region.is_integer(first) and not region.positive(first) for first in firsts):
        return [tidied]
    rising = Mul(*(rf(first, index - start) ** power for first, power in firsts.items()))
    return [tidied, _shortest_fraction(scale) ** (index - start) * rising]


def _shortest_fraction(value: Expr) -> Expr:
    """Among equal forms the shortest, so that -a/(a - 1) reads a/(1 - a)."""
    top, bottom = factored(value).as_numer_denom()
    flipped = [(-top).expand() / (-bottom).expand()] if bottom is not S.One else []
    return min(*flipped, top / bottom, value.expand(), key=size)
