"""Linear inequalities over integers and reals, by Fourier-Motzkin elimination.

Every derived row holds at every point of the system, so a contradiction is a proof that it has no point.
Rows over integers alone are rounded, which finds most, though not all, systems that have no integer point.
"""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from math import gcd
from operator import itemgetter, neg

from flint import fmpq
from sympy import Symbol

from symlink.kernel.expressions.linear import Linear
from symlink.kernel.expressions.nodes import Node

# A variable is whether it is kept, whether it is an integer, its name, and what tells dummy symbols apart.
# That is the order of elimination: reals go first, so that the rows that remain can be rounded.
Variable = tuple[bool, bool, str, int]
Slopes = tuple[tuple[Variable, int], ...]
Row = tuple[Slopes, int, bool]  # `sum(slope * variable) + constant >= 0`, or `> 0` if strict
Rows = frozenset[Row]

CONTRADICTION: Rows = frozenset({((), -1, False)})
_SLOPE = itemgetter(1)


def variable_of(symbol: Node, integers: frozenset[Symbol]) -> Variable:
    serial = 0 if symbol.head is Symbol else getattr(symbol.expression, "dummy_index", 0)
    return False, symbol.symbols <= integers, symbol.expression.name, serial


def row_of(left: Linear, right: Linear, strict: bool, integers: frozenset[Symbol]) -> Row:
    """The inequality `left >= right`, or `>`."""
    slopes: dict[Variable, int] = {}
    for terms, weight in ((left.terms, right.scale), (right.terms, -left.scale)):
        for symbol in terms:
            variable = variable_of(symbol, integers)
            slopes[variable] = slopes.get(variable, 0) + weight * terms[symbol]
    return row(slopes, left.constant * right.scale - right.constant * left.scale, strict)


def row(slopes: Mapping[Variable, int], constant: int, strict: bool) -> Row:
    """A row in lowest terms, rounded where all its variables are integers."""
    divisor = gcd(*slopes.values())
    pairs = sorted(filter(_SLOPE, slopes.items()))
    if not pairs or (pairs[0][0][1] and pairs[-1][0][1]):  # a real one would come first, or be kept
        constant, strict = constant - strict, False
    else:
        divisor = gcd(divisor, constant)
    if divisor > 1:
        pairs, constant = [(variable, slope // divisor) for variable, slope in pairs], constant // divisor
    return tuple(pairs), constant, strict


def system(rows: Iterable[Row]) -> Rows:
    """The rows, less those that a parallel row makes needless."""
    tightest: dict[Slopes, Row] = {}
    for new in rows:
        slopes, constant, strict = new
        if not slopes:
            if constant < 0:
                return CONTRADICTION
        elif (old := tightest.setdefault(slopes, new)) is not new and (constant, old[2]) < (old[1], strict):
            tightest[slopes] = new
    return frozenset(tightest.values())


def eliminate(rows: Rows, variable: Variable) -> Rows:
    """What the rows imply about the other variables."""
    kept, lowers, uppers = [], [], []
    for each in rows:
        if (slope := (slopes := dict(each[0])).pop(variable, 0)) > 0:
            lowers.append((slope, slopes, each))
        elif slope:
            uppers.append((-slope, slopes, each))
        else:
            kept.append(each)
    if not (lowers and uppers):
        return frozenset(kept)
    for up, below, lower in lowers:
        for down, above, upper in uppers:
            slopes = {}
            for name in below.keys() | above.keys():
                slopes[name] = down * below.get(name, 0) + up * above.get(name, 0)
            kept.append(row(slopes, up * upper[1] + down * lower[1], lower[2] or upper[2]))
    return system(kept)


@lru_cache(maxsize=16384)
def project(rows: Rows) -> Rows:
    """What the rows imply about the kept variable. With none, that is nothing or the CONTRADICTION."""
    if rows and (slopes := min(rows)[0]) and not (first := slopes[0][0])[0]:
        return project(eliminate(rows, first))
    return rows


@lru_cache(maxsize=16384)
def is_impossible(rows: Rows, *more: Row) -> bool:
    """Whether a system, with more rows, is shown to have no point."""
    if len(more) == 1:
        bounded = _directions(rows)
        for variable, slope in more[0][0]:
            if (variable, slope < 0) not in bounded:  # the variable can go as far as the row asks
                return is_impossible(rows)
    return project(system((*rows, *more)) if more else rows) == CONTRADICTION


@lru_cache(maxsize=4096)
def _directions(rows: Rows) -> set[tuple[Variable, bool]]:
    """Each variable with True if a row bounds it from below, and with False if one does from above."""
    return {(variable, slope > 0) for slopes, _, _ in rows for variable, slope in slopes}


def follows_from_bounds(rows: Rows, form: Linear, strict: bool, integers: frozenset[Symbol]) -> bool:
    """Whether rows that each bound one variable add up to `form >= 0`, or `> 0`."""
    least, bounds = form.constant, _by_slopes(rows)
    for symbol, slope in form.terms.items():
        if (bound := bounds.get(((variable_of(symbol, integers), 1 if slope > 0 else -1),))) is None:
            return False
        least, strict = least - abs(slope) * bound[1], strict and not bound[2]
    return least >= strict


@lru_cache(maxsize=1024)
def _by_slopes(rows: Rows) -> dict[Slopes, Row]:
    return {each[0]: each for each in rows}


@lru_cache(maxsize=1024)
def extent(rows: Rows, slopes: Slopes) -> tuple[fmpq | None, fmpq | None]:
    """A lower and an upper bound of `sum(slope * variable)`."""
    equation = {(True, all(variable[1] for variable, _ in slopes), "", 0): -1, **dict(slopes)}
    opposite = dict(zip(equation, map(neg, equation.values()), strict=True))
    lows, highs = list[fmpq](), list[fmpq]()
    for pairs, constant, _ in project(system((*rows, row(equation, 0, False), row(opposite, 0, False)))):
        if pairs:
            (lows if pairs[0][1] > 0 else highs).append(fmpq(-constant, pairs[0][1]))
    return max(lows, default=None), min(highs, default=None)
