"""Linear inequalities over integers and reals, by Fourier-Motzkin elimination.

Every derived row holds at every point of the system, so a contradiction is a proof that it has no point.
Rows over integers alone are rounded, which finds most, though not all, systems that have no integer point.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from math import gcd, lcm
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


@lru_cache(maxsize=16384)
def linear_form(expression: Expr) -> Form | None:
    """The rational slopes and constant of an expression; None if it is not linear as written."""
    if expression.is_Rational:
        return {None: Fraction(expression.p, expression.q)}
    if expression.is_Symbol:
        return {expression: Fraction(1), None: Fraction(0)}
    if expression.is_Mul and len(expression.args) == 2 and expression.args[0].is_Rational:
        scale, inner = Fraction(expression.args[0].p, expression.args[0].q), linear_form(expression.args[1])
        return inner and {key: scale * value for key, value in inner.items()}
    if not expression.is_Add:
        return None
    total: dict[Symbol | None, Fraction] = {}
    for part in map(linear_form, expression.args):
        if part is None:
            return None
        for key, value in part.items():
            total[key] = total.get(key, 0) + value
    return {key: value for key, value in total.items() if value or key is None}


def row(slopes: Mapping[Variable, Fraction | int], constant: Fraction | int, strict: bool) -> Row:
    """A row in lowest terms, rounded where all its variables are integers."""
    scale = lcm(constant.denominator, *(slope.denominator for slope in slopes.values()))
    whole = sorted((variable, int(slope * scale)) for variable, slope in slopes.items() if slope)
    constant = int(constant * scale)
    divisor = gcd(*(slope for _, slope in whole))
    if all(variable.integer for variable, _ in whole):
        constant, strict = constant - strict, False
    else:
        divisor = gcd(divisor, constant)
    divisor = divisor or 1
    return Row(tuple((variable, slope // divisor) for variable, slope in whole), constant // divisor, strict)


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
    sloped = [(dict(each.slopes).get(variable, 0), each) for each in rows]
    result = [each for slope, each in sloped if not slope]
    for up, lower in sloped:
        for down, upper in sloped:
            if up > 0 > down:
                slopes = {name: -down * slope for name, slope in lower.slopes}
                for name, slope in upper.slopes:
                    slopes[name] = slopes.get(name, 0) + up * slope
                constant = up * upper.constant - down * lower.constant
                result.append(row(slopes, constant, lower.strict or upper.strict))
    return system(result)


@lru_cache(maxsize=16384)
def project(rows: Rows, kept: Variable | None = None) -> Rows:
    """What the rows imply about one variable. With none kept, that is nothing or the CONTRADICTION."""
    others = {variable for each in rows for variable, _ in each.slopes} - {kept}
    if not others:
        return rows
    # Reals go first, so that the rows that remain can be rounded.
    return project(eliminate(rows, min(others, key=lambda variable: (variable.integer, variable))), kept)


def extent(rows: Rows, slopes: Mapping[Variable, Fraction]) -> tuple[Fraction | None, Fraction | None]:
    """A lower and an upper bound of `sum(slope * variable)`."""
    scale = lcm(*(slope.denominator for slope in slopes.values()))
    value = Variable("", -1, all(variable.integer for variable in slopes))
    equation = {value: Fraction(-1), **{variable: slope * scale for variable, slope in slopes.items()}}
    both_ways = (row({v: side * slope for v, slope in equation.items()}, 0, False) for side in (1, -1))
    left = [each for each in project(system((*rows, *both_ways)), value) if each.slopes]
    ends = [(each.slopes[0][1] > 0, Fraction(-each.constant, each.slopes[0][1] * scale)) for each in left]
    return (
        max((end for is_lower, end in ends if is_lower), default=None),
        min((end for is_lower, end in ends if not is_lower), default=None),
    )
