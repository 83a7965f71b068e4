"""The sums, products, powers and calls that SymPy would build, at a tenth of its cost.

SymPy asks of every new part whether it is zero, whole, even or infinite. Of a symbol without assumptions none
of that is known, so only like terms and like bases are left to merge. All else is handed to SymPy.

>>> from sympy import binomial
>>> from sympy.abc import k, n
>>> times(2, plus(n, k, minus(1, k))), over(raised(n, 3), n), applied(binomial, n, plus(k, 1))
(2*n + 2, n**2, binomial(n, k + 1))
"""

from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache
from itertools import repeat
from math import comb, factorial
from typing import Any

import sympy
from flint import fmpq
from sympy import Add, Basic, Expr, Mul, Pow, Rational, S, Symbol
from sympy.core.function import UndefinedFunction

from symlink.kernel.expressions.nodes import (
    Node,
    Number,
    expression_of,
    joined,
    mask_beyond,
    mask_of,
    met,
    node_of,
    nodes_of,
    of_number,
    order_of,
)
from symlink.kernel.expressions.poles import INFINITE, UNDEFINED

_BEYOND_ARITHMETIC = mask_beyond(Add, Mul, Pow)
_UNUSUAL_KINDS = (sympy.Float, sympy.Order, sympy.AccumBounds, *UNDEFINED, *INFINITE)
_UNUSUAL = mask_of(_UNUSUAL_KINDS)
# SymPy leaves these as they are while the argument in that place is unknown.
_INERT = {
    **dict.fromkeys((sympy.factorial, sympy.gamma, sympy.exp, sympy.fibonacci, sympy.lucas), 0),
    **dict.fromkeys((sympy.harmonic, sympy.log, sympy.uppergamma), 0),
    **dict.fromkeys((sympy.binomial, sympy.rf, sympy.beta), -1),
}
_OF_TWO = frozenset({sympy.binomial, sympy.rf, sympy.beta, sympy.uppergamma})
_FACTORIALS = {sympy.factorial: 0, sympy.gamma: 1}  # and how far each lags
_LATEST = 100  # of the factorials and harmonic numbers that are worked out here
_ZERO, _ONE = nodes_of((0, 1))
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
    return node.number is None and _is_number_or_unknown(node)


def _is_number_or_unknown(node: Node) -> bool:
    return node.number is not None or (not node.kinds & _BEYOND_ARITHMETIC and _are_bare(node.symbols))


@lru_cache(maxsize=4096)
def _are_bare(symbols: frozenset[Symbol]) -> bool:
    return bool(symbols) and all(symbol.assumptions0 == {"commutative": True} for symbol in symbols)


def _is_plain_base(base: Node) -> bool:
    """Whether its whole powers stay as they are."""
    return bool(base.symbols) and (base.head is Add or base.head._eval_power is Expr._eval_power)


# A rational coefficient, and each other factor by what it could merge under.
Factors = tuple[Number, dict[Any, Node]]
# A rational constant, and each other term by what is left of it without its rational coefficient.
Terms = tuple[Number, dict[Node, Node]]


def _factors(product: Node) -> Factors:
    parts = product.parts
    if product.number is not None:
        product.factors = product.number, {}
    elif product.head is Symbol:
        product.factors = 1, {product: product}
    elif product.head is Mul:
        if len(parts) == 2 and parts[0].number is not None and parts[1].head is Add:
            raise _Unusual  # it was kept from being multiplied out
        product.factors = _merged(parts)
    elif _is_usual(product):
        product.factors = 1, dict.fromkeys(_keys(product), product)
    else:
        raise _Unusual
    return product.factors


def _keys(factor: Node) -> tuple[Hashable, ...]:
    is_power = factor.head is Pow
    if factor.head is Add or (factor.head.as_base_exp is Expr.as_base_exp and _is_plain_base(factor)):
        return (factor,)
    base, exponent = factor.parts if is_power else map(met, factor.expression.as_base_exp())
    is_whole = type(exponent.number) is int
    if is_whole and _is_plain_base(base):
        return (base,)
    if is_power and (is_whole and base.head is not Add or base.number and base.expression.p == 1):
        raise _Unusual
    if factor.expression is S.ImaginaryUnit or (base.number is not None and exponent.number is not None):
        return (_SURD,)
    unit = exponent.expression.as_coeff_Mul()[1]
    own = base if unit is S.One else (base, met(unit))
    return (own,) if base.number is None else (own, (None, exponent))


def _whole_power(factor: Node, base: Any) -> int:
    power = 1 if factor is base else factor.head is Pow and factor.parts[1].number
    if type(power) is not int or type(base) is not Node or not _is_plain_base(base):
        raise _Unusual
    return power


def _merged(products: Iterable[Node]) -> Factors:
    coefficient = 1
    merged: dict[Any, Node] = {}
    for product in products:
        scale, factors = product.factors or _factors(product)
        coefficient *= scale
        for key in factors:
            if key not in merged:
                merged[key] = factors[key]
            elif power := _whole_power(merged.pop(key), key) + _whole_power(factors[key], key):
                merged[key] = key if power == 1 else joined(Pow, key, of_number(power))
    return coefficient, merged


@lru_cache(maxsize=16384)
def _product(products: tuple[Node, ...]) -> Node:
    while _ONE in products:
        place = products.index(_ONE)
        products = products[:place] + products[place + 1 :]
    if len(products) < 2:
        return products[0] if products else _ONE
    try:
        coefficient, merged = _merged(products)
        if not coefficient and any(each.kinds & _UNUSUAL or not each.symbols for each in merged.values()):
            raise _Unusual  # 0 times a constant that is a pole is nan
    except _Unusual:
        return met(Mul(*map(expression_of, products)))
    if not (coefficient and merged):
        return of_number(coefficient)
    factors = sorted({*merged.values()}, key=order_of)
    if coefficient == 1:
        return joined(Mul, *factors) if len(factors) > 1 else factors[0]
    if len(factors) == 1 and factors[0].head is Add:
        return combination((coefficient,), factors)
    return joined(Mul, of_number(coefficient), *factors)


def times(*products: Expr | int) -> Expr:
    """As `Mul(*products)`."""
    return _product(nodes_of(products)).expression


def _terms(total: Node) -> Terms:
    if total.head is Add:
        total.terms = _gathered(repeat(1), total.parts)
        return total.terms
    coefficient, factors = total.factors or _factors(total)
    if not factors:
        total.terms = coefficient, {}
    elif coefficient == 1:
        total.terms = 0, {total: total}
    else:
        first, *rest = total.parts
        if not coefficient or first.number != coefficient:
            raise _Unusual
        total.terms = 0, {joined(Mul, *rest) if len(rest) > 1 else rest[0]: total}
    return total.terms


def _coefficient(term: Node) -> Number:
    return term.head is Mul and term.parts[0].number or 1


def _gathered(weights: Iterable[Number], totals: Iterable[Node]) -> Terms:
    constant = 0
    like: dict[Node, Node] = {}
    for weight, total in zip(weights, totals):  # noqa: B905
        own, terms = total.terms or _terms(total)
        if own:
            constant += weight * own
        for rest in terms:
            if weight == 1 and rest not in like:
                like[rest] = terms[rest]
                continue
            c = weight * _coefficient(terms[rest])
            if rest in like:
                c += _coefficient(like.pop(rest))
            if c == 1:
                like[rest] = rest
            elif c:
                like[rest] = joined(Mul, of_number(c), *(rest.parts if rest.head is Mul else (rest,)))
    return constant, like


def combination(weights: Sequence[Number], totals: Sequence[Node]) -> Node:
    """The sum of each rational weight times its expression."""
    try:
        constant, like = found = _gathered(weights, totals)
    except _Unusual:
        pairs = zip(weights, map(expression_of, totals), strict=True)
        return met(
            Add(*(-total if weight == -1 else Mul(rational(weight), total) for weight, total in pairs))
        )
    terms = sorted(like.values(), key=order_of)
    if constant or not terms:
        terms.insert(0, of_number(constant))
    whole = joined(Add, *terms) if len(terms) > 1 else terms[0]
    whole.terms = found
    return whole


@lru_cache(maxsize=16384)
def _sum(terms: tuple[Node, ...]) -> Node:
    if len(terms) == 2:
        first, second = terms
        if first is _ZERO or second is _ZERO:
            return second if first is _ZERO else first
        if first.number is not None and second.number is not None:
            return of_number(first.number + second.number)
    return terms[0] if len(terms) == 1 else combination((1,) * len(terms), terms)


def plus(*terms: Expr | int) -> Expr:
    """As `Add(*terms)`."""
    return _sum(nodes_of(terms)).expression


@lru_cache(maxsize=16384)
def _difference(left: Node, right: Node) -> Node:
    if right.number is None:
        return combination((1, -1), (left, right))
    return _sum((left, of_number(-right.number)))


def minus(left: Expr | int, right: Expr | int) -> Expr:
    """As `left - right`; `minus(0, x)` is `-x`."""
    return _difference(*nodes_of((left, right))).expression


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
    if exponent is S.One or (base is S.One and _is_number_or_unknown(above)):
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
    if head not in _INERT or not all(map(_is_number_or_unknown, nodes_of(arguments))):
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
    if head is sympy.exp:
        return S.One if first is S.Zero else S.Exp1 if first is S.One else as_it_stands(head, first)
    if head in _FACTORIALS and first.is_Integer and 0 <= first.p - _FACTORIALS[head] <= _LATEST:
        return rational(factorial(first.p - _FACTORIALS[head]))
    if head is sympy.harmonic and len(arguments) == 1 and first.is_Integer and 0 <= first.p <= _LATEST:
        return rational(fmpq.harmonic(first.p))
    if arguments[_INERT[head]].is_Rational or (len(arguments) > 1 and head not in _OF_TWO):
        return None
    return None if head is sympy.uppergamma and last is S.Zero else as_it_stands(head, *arguments)


def applied(head: Any, *arguments: Expr) -> Expr:
    """As `head(*arguments)`."""
    call = plain_call(head, arguments)
    return head(*arguments) if call is None else call
