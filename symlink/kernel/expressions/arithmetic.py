"""The sums, products, powers and calls that SymPy would build, at a tenth of its cost.

SymPy asks of every new part whether it is zero, whole, even or infinite. Of a symbol without assumptions none
of that is known, so only like terms and like bases are left to merge. All else is handed to SymPy.

>>> from sympy import binomial
>>> from sympy.abc import k, n
>>> times(2, plus(n, k, minus(1, k))), over(raised(n, 3), n), applied(binomial, n, plus(k, 1))
(2*n + 2, n**2, binomial(n, k + 1))
"""

from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache, partial
from math import comb
from typing import Any

import sympy
from flint import fmpq
from sympy import Add, Basic, Dummy, Expr, Mul, Pow, Rational, S, Symbol
from sympy.core.function import UndefinedFunction
from sympy.core.numbers import Half, NegativeOne, One, Zero

from symlink.kernel.expressions.nodes import (
    Node,
    Number,
    expression_of,
    joined,
    mask_of,
    met,
    node_of,
    nodes_of,
    of_number,
    order_of,
)
from symlink.kernel.expressions.poles import INFINITE, UNDEFINED

_ARITHMETIC = (Zero, One, NegativeOne, Half, Dummy, Add, Mul, Pow)
_BEYOND_ARITHMETIC = ~mask_of(base for kind in _ARITHMETIC for base in kind.__mro__)
_UNUSUAL_KINDS = (sympy.Float, sympy.Order, sympy.AccumBounds, *UNDEFINED, *INFINITE)
_UNUSUAL = mask_of(_UNUSUAL_KINDS)
# SymPy leaves these as they are while the argument in that place is unknown.
_INERT = {
    **dict.fromkeys((sympy.factorial, sympy.gamma, sympy.exp, sympy.fibonacci, sympy.lucas), 0),
    **dict.fromkeys((sympy.harmonic, sympy.log, sympy.uppergamma), 0),
    **dict.fromkeys((sympy.binomial, sympy.rf, sympy.beta), -1),
}
_OF_TWO = frozenset({sympy.binomial, sympy.rf, sympy.beta, sympy.uppergamma})
_SURD = "surd"  # roots of numbers, and i, may all merge with each other


class _Unusual(Exception):
    """SymPy might rewrite a part, so the work is left to it."""


def rational(number: Number) -> Rational:
    """An int, a Fraction or a FLINT rational as a SymPy one."""
    return of_number(number).expression


def exact(number: Rational) -> Number:
    """A SymPy rational as an int, or else as a FLINT one."""
    return number.p if number.q == 1 else fmpq(number.p, number.q)


def as_it_stands(head: Any, *parts: Basic) -> Any:
    """A sum, product, power, call or relation of these parts, in this order, with nothing worked out."""
    return joined(head, *nodes_of(parts)).expression


def _is_usual(part: Node) -> bool:
    """Whether the plain laws of arithmetic hold for it."""
    if not part.kinds & _UNUSUAL:
        return issubclass(part.head, Expr)
    if issubclass(part.head, (Add, Mul, Pow)):
        return all(map(_is_usual, part.parts))
    return issubclass(part.head, Expr) and not issubclass(part.head, _UNUSUAL_KINDS)


def is_unknown(expression: Basic) -> bool:
    """Whether it is plain arithmetic on symbols without assumptions, so that SymPy knows nothing of it."""
    node = node_of(expression)
    return not node.kinds & _BEYOND_ARITHMETIC and _are_bare(node.symbols)


@lru_cache(maxsize=4096)
def _are_bare(symbols: frozenset[Symbol]) -> bool:
    return bool(symbols) and all(symbol.assumptions0 == {"commutative": True} for symbol in symbols)


def _is_plain_base(base: Node) -> bool:
    """Whether its whole powers stay as they are."""
    return bool(base.symbols) and (base.head is Add or base.head._eval_power is Expr._eval_power)


# What a factor could merge under, its base, and its whole power. With the power 0, the base is all of it.
Factor = tuple[Hashable, Node, int]


def _factors(product: Node) -> tuple[Number, tuple[Factor, ...]]:
    """The rational coefficient and the other factors."""
    coefficient, parts = 1, product.parts
    factors: tuple[Factor, ...] = ()
    if product.number is not None:
        coefficient = product.number
    elif product.head is Mul:
        if len(parts) == 2 and parts[0].number is not None and parts[1].head is Add:
            raise _Unusual  # it was kept from being multiplied out
        for part in parts:
            scale, own = part.factors or _factors(part)
            coefficient, factors = coefficient * scale, factors + own
    elif not _is_usual(product):
        raise _Unusual
    elif product.head is Symbol or (product.head is Add and product.symbols):
        factors = ((product, product, 1),)
    else:
        factors = _as_power(product)
    product.factors = coefficient, factors
    return product.factors


def _as_power(factor: Node) -> tuple[Factor, ...]:
    is_power = factor.head is Pow
    base, exponent = factor.parts if is_power else map(met, factor.expression.as_base_exp())
    is_whole = type(exponent.number) is int
    if is_whole and _is_plain_base(base):
        return ((base, base, exponent.number),)
    if is_power and (is_whole and base.head is not Add or base.number and base.expression.p == 1):
        raise _Unusual
    if factor.expression is S.ImaginaryUnit or (base.number is not None and exponent.number is not None):
        return ((_SURD, factor, 0),)
    unit = exponent.expression.as_coeff_Mul()[1]
    own = (base if unit is S.One else (base, met(unit))), factor, 0
    return (own,) if base.number is None else (own, ((None, exponent), factor, 0))


def times(*products: Expr | int) -> Expr:
    """As `Mul(*products)`."""
    return _product(*nodes_of(products))


@lru_cache(maxsize=16384)
def _product(*products: Node) -> Expr:
    try:
        coefficient, merged = _merged(products)
    except _Unusual:
        return Mul(*map(expression_of, products))
    factors = []
    for _, base, power in merged:
        if not coefficient and (base.kinds & _UNUSUAL or not base.symbols):  # 0 times a pole is nan
            return Mul(*map(expression_of, products))
        if power or base not in factors:
            factors.append(base if power in (0, 1) else joined(Pow, base, of_number(power)))
    if not (coefficient and factors):
        return rational(coefficient)
    factors.sort(key=order_of)
    if coefficient != 1:
        if len(factors) == 1 and factors[0].head is Add:
            return combination([coefficient], factors)
        factors.insert(0, of_number(coefficient))
    return (joined(Mul, *factors) if len(factors) > 1 else factors[0]).expression


def _merged(products: Iterable[Node]) -> tuple[Number, Iterable[Factor]]:
    coefficient = 1
    merged: dict[Hashable, Factor] = {}
    for product in products:
        scale, factors = product.factors or _factors(product)
        coefficient *= scale
        for factor in factors:
            key, base, power = factor
            if (old := merged.get(key)) is None:
                merged[key] = factor
            elif not (power and old[2]):
                raise _Unusual
            elif power == -old[2]:
                del merged[key]
            else:
                merged[key] = key, base, power + old[2]
    return coefficient, merged.values()


def _terms(total: Node) -> list[tuple[Node | None, Number]]:
    """Each term without its rational coefficient, or None for a number; and that coefficient."""
    parts, terms = total.parts, []
    if total.head is Add:
        for part in parts:
            terms += part.terms or _terms(part)
    elif not (found := total.factors or _factors(total))[1]:
        terms = [(None, found[0])]
    elif total.head is Mul and parts[0].number is not None:
        terms = [(parts[1] if len(parts) == 2 else joined(Mul, *parts[1:]), parts[0].number)]
    else:
        terms = [(total, 1)]
    total.terms = terms
    return terms


def combination(weights: Sequence[Number], totals: Sequence[Node]) -> Expr:
    """The sum of each rational weight times its expression."""
    like: dict[Node | None, Number] = {None: 0}
    try:
        for weight, total in zip(weights, totals, strict=False):
            for rest, coefficient in total.terms or _terms(total):
                like[rest] = like[rest] + weight * coefficient if rest in like else weight * coefficient
    except _Unusual:
        pairs = zip(weights, map(expression_of, totals), strict=False)
        return Add(*(-total if weight == -1 else Mul(rational(weight), total) for weight, total in pairs))
    terms = []
    for rest, c in like.items():
        if rest and c:
            parts = rest.parts if rest.head is Mul else (rest,)
            terms.append(rest if c == 1 else joined(Mul, of_number(c), *parts))
    terms.sort(key=order_of)
    if like[None] or not terms:
        terms.insert(0, of_number(like[None]))
    return (joined(Add, *terms) if len(terms) > 1 else terms[0]).expression


@lru_cache(maxsize=16384)
def _sum(*terms: Node) -> Expr:
    return combination((1,) * len(terms), terms)


def plus(*terms: Expr | int) -> Expr:
    """As `Add(*terms)`."""
    return _sum(*nodes_of(terms))


_difference = lru_cache(maxsize=16384)(partial(combination, (1, -1)))


def minus(left: Expr | int, right: Expr | int) -> Expr:
    """As `left - right`; `minus(0, x)` is `-x`."""
    return _difference(nodes_of((left, right)))


def is_plain_power(base: Expr, exponent: Expr) -> bool:
    """Whether the exponent is unknown, and SymPy would leave the power as it is."""
    if not is_unknown(exponent) or (base.is_Pow and not base.exp.is_Integer):
        return False
    return base is not S.Zero and base is not S.One if base.is_Rational else is_unknown(base)


def raised(base: Expr | int, exponent: Expr | int) -> Expr:
    """As `base**exponent`."""
    return _power(*nodes_of((base, exponent)))


@lru_cache(maxsize=16384)
def _power(below: Node, above: Node) -> Expr:
    base, exponent = below.expression, above.expression
    if exponent is S.One or (base is S.One and is_unknown(exponent)):
        return base
    if not exponent.is_Integer:
        return as_it_stands(Pow, base, exponent) if is_plain_power(base, exponent) else Pow(base, exponent)
    if (base is S.Zero and exponent.p < 0) or not _is_usual(below):
        return Pow(base, exponent)
    if exponent is S.Zero:
        return S.One
    if base.is_Rational:
        return rational(fmpq(base.p, base.q) ** exponent.p)
    if _is_plain_base(below):
        return joined(Pow, below, above).expression
    if base.is_Mul and all(part.number is not None or part.symbols for part in below.parts):
        return times(*[raised(part, exponent) for part in base.args])
    if base.is_Pow and (base.exp.is_Integer or is_unknown(base.exp)) and base.as_base_exp()[0] is base.base:
        return raised(base.base, times(base.exp, exponent))
    if type(base) is sympy.exp and is_unknown(base.exp):
        return as_it_stands(base.func, times(base.exp, exponent))
    return Pow(base, exponent)


def over(top: Expr | int, bottom: Expr | int) -> Expr:
    """As `top / bottom`."""
    return times(top, raised(bottom, -1))


def _plain_angle(angle: Basic) -> Expr | None:
    """A product of symbols or brackets, perhaps with pi and a positive number, as a sine would hold it."""
    parts = Mul.make_args(angle)
    factors = [part for part in parts if not (part is S.Pi or (part.is_Rational and part.p > 0))]
    kinds = (Symbol, Add) if angle.is_Mul else Symbol
    if not (factors and all(isinstance(part, kinds) and is_unknown(part) for part in factors)):
        return None
    return times(S.Pi, times(*[part for part in parts if part is not S.Pi])) if S.Pi in parts else angle


def plain_call(head: Any, arguments: tuple[Basic, ...]) -> Expr | None:
    """`head(*arguments)`, if that is plain to see. SymPy would call C(-1, k) a pole, which it need not be."""
    if isinstance(head, UndefinedFunction):
        return as_it_stands(head, *arguments)
    if head is sympy.cos or head is sympy.sin:
        return None if (angle := _plain_angle(*arguments)) is None else as_it_stands(head, angle)
    if head not in _INERT or not all(part.is_Rational or is_unknown(part) for part in arguments):
        return None
    first, last = arguments[0], arguments[-1]
    if head is sympy.binomial and last.is_Integer:
        if last.p < 2:
            return S.Zero if last.p < 0 else first if last.p else S.One
        if first.is_Integer and first.p >= 0:
            return rational(comb(first.p, last.p))
        return None if first.is_Rational else as_it_stands(head, *arguments)
    if head is sympy.rf and (last is S.Zero or first is S.One):
        return S.One if last is S.Zero else applied(sympy.factorial, last)
    if head is sympy.uppergamma and first is S.One:
        return applied(sympy.exp, minus(0, last))
    if head is sympy.exp and first is not S.Zero and first is not S.One:
        return as_it_stands(head, first)
    if head is sympy.harmonic and len(arguments) == 1 and first.is_Integer and 0 <= first.p <= 100:
        return rational(fmpq.harmonic(first.p))
    if arguments[_INERT[head]].is_Rational or (len(arguments) > 1 and head not in _OF_TWO):
        return None
    return None if head is sympy.uppergamma and last is S.Zero else as_it_stands(head, *arguments)


def applied(head: Any, *arguments: Expr) -> Expr:
    """As `head(*arguments)`."""
    call = plain_call(head, arguments)
    return head(*arguments) if call is None else call
