"""Linear inequalities over integers and reals, by Fourier-Motzkin elimination.

Every derived row holds at every point of the system, so a contradiction is a proof that it has no point.
Rows over integers alone are rounded, which finds most, though not all, systems that have no integer point.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from math import gcd
from operator import attrgetter, itemgetter
from typing import NamedTuple

from sympy import Expr, Symbol


class Variable(NamedTuple):
    name: str
    serial: int  # tells apart dummy symbols of one name
    integer: bool


class Row(NamedTuple):
    """`sum(slope * variable) + constant >= 0`, or `> 0` if strict."""

    slopes: tuple[tuple[Variable, int], ...]
    constant: int
    strict: bool


Rows = frozenset[Row]
Form = Mapping[Symbol | None, Fraction]  # the key None holds the constant
CONTRADICTION: Rows = frozenset({Row((), -1, False)})
_VARIABLE, _SLOPE, _IS_INTEGER = itemgetter(0), itemgetter(1), attrgetter("integer")


class Linear(NamedTuple):
    """`(sum(slope * symbol) + constant) / scale`, in lowest terms."""

    slopes: Mapping[Symbol, int]
    constant: int
    scale: int


@lru_cache(maxsize=16384)
def whole_form(expression: Expr) -> Linear | None:
    """An expression in whole numbers; None if it is not linear as written."""
    if expression.is_Rational:
        return Linear({}, expression.p, expression.q)
    if expression.is_Symbol:
        return Linear({expression: 1}, 0, 1)
    parts, top, bottom = expression.args, 1, 1
    if expression.is_Mul and len(parts) == 2 and parts[0].is_Rational:
        parts, top, bottom = parts[1:], parts[0].p, parts[0].q
    elif not expression.is_Add:
        return None
    slopes: dict[Symbol, int] = {}
    constant, scale = 0, 1
    for part in map(whole_form, parts):
        if part is None:
            return None
        if part.scale != 1:
            slopes = {symbol: slope * part.scale for symbol, slope in slopes.items()}
        for symbol, slope in part.slopes.items():
            slopes[symbol] = slopes.get(symbol, 0) + top * scale * slope
        constant, scale = constant * part.scale + top * scale * part.constant, scale * part.scale
    common = gcd(constant, scale * bottom, *slopes.values())
    if common != 1 or 0 in slopes.values():
        slopes = {symbol: slope // common for symbol, slope in slopes.items() if slope}
    return Linear(slopes, constant // common, scale * bottom // common)


@lru_cache(maxsize=16384)
def linear_form(expression: Expr) -> Form | None:
    """The rational slopes and constant of an expression; None if it is not linear as written."""
    if (form := whole_form(expression)) is None:
        return None
    return {key: Fraction(value, form.scale) for key, value in (*form.slopes.items(), (None, form.constant))}


def row(slopes: Mapping[Variable, int], constant: int, strict: bool) -> Row:
    """A row in lowest terms, rounded where all its variables are integers."""
    divisor = gcd(*slopes.values())
    pairs = [*filter(_SLOPE, sorted(slopes.items()))]
    if all(map(_IS_INTEGER, map(_VARIABLE, pairs))):
        constant, strict = constant - strict, False
    else:
        divisor = gcd(divisor, constant)
    if divisor > 1:
        pairs, constant = [(variable, slope // divisor) for variable, slope in pairs], constant // divisor
    return Row(tuple(pairs), constant, strict)


def system(rows: Iterable[Row]) -> Rows:
    """The rows, less those that a parallel row makes needless."""
    tightest: dict[tuple[tuple[Variable, int], ...], Row] = {}
    for new in rows:
        if not new.slopes:
            if new.constant < 0:
                return CONTRADICTION
            continue
        old = tightest.get(new.slopes)
        if old is None or (new.constant, not new.strict) < (old.constant, not old.strict):
            tightest[new.slopes] = new
    return frozenset(tightest.values())


@lru_cache(maxsize=16384)
def eliminate(rows: Rows, variable: Variable) -> Rows:
    """What the rows imply about the other variables."""
    sloped = [(slope, each) for each in rows for name, slope in each.slopes if name == variable]
    kept = rows.difference(map(_SLOPE, sloped))
    derived = []
    for up, lower in sloped:
        for down, upper in sloped:
            if up > 0 > down:
                slopes = {name: -down * slope for name, slope in lower.slopes}
                for name, slope in upper.slopes:
                    slopes[name] = slopes.get(name, 0) + up * slope
                constant = up * upper.constant - down * lower.constant
                derived.append(row(slopes, constant, lower.strict or upper.strict))
    return system((*kept, *derived)) if derived else kept


@lru_cache(maxsize=16384)
def project(rows: Rows, kept: Variable | None = None) -> Rows:
    """What the rows imply about one variable. With none kept, that is nothing or the CONTRADICTION."""
    others = {variable for each in rows for variable, _ in each.slopes} - {kept}
    if not others:
        return rows
    # Reals go first, so that the rows that remain can be rounded.
    return project(eliminate(rows, min(others, key=attrgetter("integer", "name", "serial"))), kept)


@lru_cache(maxsize=16384)
def is_impossible(rows: Rows, *more: Row) -> bool:
    """Whether a system, with more rows, is shown to have no point."""
    return project(system((*rows, *more)) if more else rows) == CONTRADICTION


def extent(rows: Rows, slopes: Mapping[Variable, int]) -> tuple[Fraction | None, Fraction | None]:
    """A lower and an upper bound of `sum(slope * variable)`."""
    value = Variable("", -1, all(map(_IS_INTEGER, slopes)))
    equation = {value: -1, **slopes}
    both_ways = [row({v: side * slope for v, slope in equation.items()}, 0, False) for side in (1, -1)]
    left = [each for each in project(system((*rows, *both_ways)), value) if each.slopes]
    ends = [(each.slopes[0][1] > 0, Fraction(-each.constant, each.slopes[0][1])) for each in left]
    return (
        max([end for is_lower, end in ends if is_lower], default=None),
        min([end for is_lower, end in ends if not is_lower], default=None),
    )
