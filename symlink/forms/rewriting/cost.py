"""What a finished formula costs its reader, in about tenths of an operation.

>>> from sympy.abc import a, b
>>> cost(1 - a/b) < cost((b - a)/b)
True
"""

from functools import lru_cache
from math import gcd

from sympy import Basic, Piecewise, Pow, Product, S, Sum, beta, exp, factorial, gamma, rf

from symlink.kernel.expressions.arithmetic import minus
from symlink.kernel.expressions.parts import parts_of, symbols_in

_OPERATION = 10
_SYMBOL = 4
_DIGIT = 2
_KEPT_SUM = 120
_CANCELLATION = 200  # an alternating sum loses digits
_CASE = 10
_CHOICE = 100  # one list of cases reads better than several
_COMMON_FACTOR = 15  # left inside a bracket
_TOWER = 15  # a power of a power
_DISGUISE = 4  # a rising factorial from a whole number is a factorial
_UNFAMILIAR = {rf: 4, gamma: 3, beta: 3, factorial: -2}


@lru_cache(maxsize=16384)
def cost(part: Basic) -> int:
    if part.is_Rational:
        return _OPERATION * (part.p < 0) + _digits(part.p) + (part.q != 1) * (_OPERATION + _digits(part.q))
    if part.is_Atom:
        return _SYMBOL
    parts = part.args
    if part.is_Add:
        shared = min(sum(map(is_subtracted, parts)), len(parts) - 1)  # these stand where a plus would
        return sum(map(cost, parts)) + _OPERATION * (len(parts) - 1 - shared)
    if part.is_Mul or part.is_Pow:
        costs, tops = zip(*map(_as_factor, parts if part.is_Mul else (part,)), strict=True)
        return sum(costs) - _OPERATION * (True in tops)
    inside = sum(map(cost, parts))
    if isinstance(part, Sum | Product):
        signs = (p for p in parts_of(part.function, Pow) if p.base is S.NegativeOne)
        is_alternating = any(not symbols_in(sign).isdisjoint(part.variables) for sign in signs)
        limits = inside - cost(part.function)  # in small print
        return inside - limits * 3 // 4 + _KEPT_SUM + _CANCELLATION * is_alternating
    if isinstance(part, Piecewise):
        return inside + _CHOICE + _CASE * len(parts)
    if type(part) is rf and parts[0].is_Integer:
        inside += _DISGUISE
    is_operation = bool(part.is_Function or part.is_Relational)
    return inside + (_OPERATION + _UNFAMILIAR.get(type(part), 0)) * is_operation


@lru_cache(maxsize=16384)
def is_subtracted(term: Basic) -> bool:
    """Whether it is led by a minus sign, or else is a sum of such terms."""
    if term.is_Add:
        return all(map(is_subtracted, term.args))
    first = term.args[0] if term.is_Mul else term
    return bool(first.is_Rational and first.p < 0)


def common_factor(total: Basic) -> int:
    """That of the numerators of the terms of a sum."""
    firsts = [term.args[0] if term.is_Mul else term for term in total.args]
    return gcd(*[first.p if first.is_Rational else 1 for first in firsts])


def _digits(whole: int) -> int:
    return _DIGIT * (1 + 3 * whole.bit_length() // 10) - (whole in (1, -1))


@lru_cache(maxsize=16384)
def _as_factor(factor: Basic) -> tuple[int, bool]:
    """Its cost with the operation that joins it on, and whether it stands above the line of a fraction."""
    if factor.is_Rational:
        sides = [_OPERATION + _digits(side) for side in (factor.p, factor.q) if side not in (1, -1)]
        return _OPERATION * (factor.p < 0) + sum(sides), factor.p not in (1, -1)
    base, exponent = factor.args if factor.is_Pow else (factor, S.One)
    is_below = is_subtracted(exponent)
    total = _OPERATION + cost(base)
    if exponent is not S.One and exponent is not S.NegativeOne:
        exponent = minus(0, exponent) if is_below else exponent
        total += _OPERATION + (0 if exponent is S.Half else cost(exponent))
    if exponent.is_Integer:
        total += _COMMON_FACTOR * (base.is_Add and common_factor(base) > 1)
    elif not exponent.is_Rational:
        total += _TOWER * (type(base) is exp or (base.is_Pow and base.exp is not S.NegativeOne))
    return total, not is_below
