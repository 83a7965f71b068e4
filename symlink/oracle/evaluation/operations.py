"""Arithmetic and comparison of compiled parts. Whatever is exact and linear is worked out at once."""

import operator
from collections.abc import Iterable

from flint import acb, fmpq

from symlink.oracle.arithmetic.numbers import (
    PRINTABLE_BITS,
    Value,
    divide,
    finite,
    height,
    is_zero,
    power,
    sign,
)
from symlink.oracle.evaluation.closures import Closure, multiplied, summed
from symlink.oracle.evaluation.lines import Line, Scope

Part = Line | Closure[Scope]

COMPARISONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def closure_of(part: Part) -> Closure[Scope]:
    return part.closure() if type(part) is Line else part


def sum_of(terms: Iterable[Part]) -> Part:
    line, others = None, []
    for term in terms:
        if type(term) is Line:
            line = line.plus(term) if line else term
        else:
            others.append(term)
    if line is None:
        return summed(others)
    return summed([line.closure(), *others]) if others else line


def difference_of(left: Part, right: Part | None = None) -> Part:
    if right is None:
        return left
    if type(left) is Line and type(right) is Line:
        return left.minus(right)
    return sum_of([left, quotient_of([Line(-1), right], [])])


def quotient_of(tops: list[Part], bottoms: list[Part]) -> Part:
    (numerator, above), (denominator, below) = _split(tops), _split(bottoms)
    if not below and denominator != 0:
        ratio = numerator if denominator == 1 else divide(numerator, denominator)
        match above:
            case []:
                return Line(ratio)
            case [Line() as line]:
                return line.times(ratio)
    top = multiplied(numerator, list(map(closure_of, above)))
    if not bottoms:
        return top
    bottom = multiplied(denominator, list(map(closure_of, below)))
    return lambda scope: divide(top(scope), bottom(scope))


def _split(factors: list[Part]) -> tuple[Value, list[Part]]:
    """The product of the constant factors, and the others."""
    number, others = 1, []
    for factor in factors:
        if type(factor) is Line and not factor.slopes:
            number *= factor.start
        else:
            others.append(factor)
    return number, others


def power_of(base: Part, exponent: Part) -> Part:
    count = exponent.start if type(exponent) is Line and not exponent.slopes else None
    if count == 1:
        return base
    if type(base) is not Line or base.slopes or base.start == 0:
        bottom, top = closure_of(base), closure_of(exponent)
        if count is not None:
            return lambda scope: power(bottom(scope), count)
        return lambda scope: power(bottom(scope), top(scope))
    number = base.start
    most = PRINTABLE_BITS // height(number)  # up to here, a power stays exact at any precision
    if type(count) is int and abs(count) <= most:
        return Line(power(number, count))
    counted, fraction = closure_of(exponent), fmpq(number)
    powers: dict[int, Value] = {}  # each row of a sum asks for the same ones

    def raised(scope: Scope) -> Value:
        times = counted(scope)
        if type(times) is int and -most <= times <= most:
            if times not in powers:
                powers[times] = (number if times >= 0 else fraction) ** times
            return powers[times]
        return power(number, times)

    return raised


def rough_power(base: Part, exponent: Part) -> Part:
    """As `power_of`, but a whole power of a fraction is a ball, made from the one before it."""
    exact = power_of(base, exponent)
    if type(base) is not Line or base.slopes or type(base.start) is not fmpq:
        return exact
    counted, otherwise, ball = closure_of(exponent), closure_of(exact), acb(base.start)
    last = 0, acb(1)

    def raised(scope: Scope) -> Value:
        nonlocal last
        if type(times := counted(scope)) is not int:
            return otherwise(scope)
        step = times - last[0]
        last = times, last[1] * ball if step == 1 else last[1] / ball if step == -1 else ball**times
        return last[1]

    return raised


def comparison_of(left: Closure[Scope], right: Closure[Scope], relation: str) -> Closure[Scope]:
    holds = COMPARISONS[relation]
    measure = sign if relation not in ("==", "!=") else lambda gap: not is_zero(gap)

    def compare(scope: Scope) -> bool:
        a, b = left(scope), right(scope)
        if type(a) in (int, fmpq) and type(b) in (int, fmpq):
            return holds(a, b)
        return holds(measure(finite(a) - finite(b)), 0)

    return compare
