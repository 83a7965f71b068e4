"""The sums, products, powers and calls that SymPy would build, at a tenth of its cost.

SymPy asks of every new part whether it is zero, whole, even or infinite. Of a symbol without assumptions none
of that is known, so only like terms and like bases are left to merge. All else is handed to SymPy.

>>> from sympy import binomial
>>> from sympy.abc import k, n
>>> times(2, plus(n, k, minus(1, k))), over(raised(n, 3), n), applied(binomial, n, plus(k, 1))
(2*n + 2, n**2, binomial(n, k + 1))
"""

from collections.abc import Hashable
from functools import lru_cache
from itertools import chain, repeat
from math import comb
from typing import Any

import sympy
from flint import fmpq
from sympy import Add, Basic, Dummy, Expr, Integer, Mul, Pow, Rational, S, Symbol
from sympy.core.basic import ordering_of_classes
from sympy.core.function import UndefinedFunction
from sympy.core.numbers import Half, NegativeOne, One, Zero

from symlink.kernel.expressions.parts import survey, symbols_in
from symlink.kernel.expressions.poles import INFINITE, UNDEFINED

Number = Any  # an int or a flint.fmpq

_RANKS = {name: rank for rank, name in enumerate(ordering_of_classes)}
_ARITHMETIC = (Zero, One, NegativeOne, Half, Dummy, Add, Mul, Pow)
_RATIONAL_KINDS = frozenset(base for kind in _ARITHMETIC for base in kind.__mro__)
_UNUSUAL_KINDS = (sympy.Float, sympy.Order, sympy.AccumBounds, *UNDEFINED, *INFINITE)
# SymPy leaves these as they are while the argument in that place is unknown.
_INERT = {
    **dict.fromkeys((sympy.factorial, sympy.gamma, sympy.exp, sympy.fibonacci, sympy.lucas), 0),
    **dict.fromkeys((sympy.harmonic, sympy.log, sympy.uppergamma), 0),
    **dict.fromkeys((sympy.binomial, sympy.rf, sympy.beta), -1),
}
_OF_TWO = frozenset({sympy.binomial, sympy.rf, sympy.beta, sympy.uppergamma})
_SURD = "surd"  # roots of numbers, and i, may all merge with each other


@lru_cache(maxsize=16384)
def _rational(top: int, bottom: int) -> Rational:
    return Integer(top) if bottom == 1 else Rational(top, bottom)


def rational(number: Number) -> Rational:
    """An int, a Fraction or a FLINT rational as a SymPy one."""
    return _rational(int(number.numerator), int(number.denominator))


def exact(number: Rational) -> Number:
    """A SymPy rational as an int, or else as a FLINT one."""
    return number.p if number.q == 1 else fmpq(number.p, number.q)


@lru_cache(maxsize=65536)
def as_it_stands(head: Any, *parts: Basic) -> Any:
    """A sum, product, power, call or relation of these parts, in this order, with nothing worked out."""
    whole = Basic.__new__(head, *parts)
    if issubclass(head, sympy.Function):
        whole.nargs = _arity(head)
    elif issubclass(head, Expr):
        whole.is_commutative = True
    return whole


@lru_cache(maxsize=256)
def _arity(head: Any) -> Basic:
    return head.nargs


@lru_cache(maxsize=65536)
def _order(part: Basic) -> tuple[Any, ...]:
    """A key that sorts as `Basic.compare` does, which is the order of the terms of a sum."""
    name, content = type(part).__name__, part._hashable_content()
    inner = [_order(each) if isinstance(each, Basic) else each for each in content]
    return _RANKS.get(name, len(_RANKS)), name, len(inner), *inner


def _is_usual(part: Basic) -> bool:
    """Whether the plain laws of arithmetic hold for it."""
    if not isinstance(part, Expr) or isinstance(part, _UNUSUAL_KINDS):
        return False
    is_arithmetic = part.is_Add or part.is_Mul or part.is_Pow
    return not is_arithmetic or survey(part)[0].isdisjoint(_UNUSUAL_KINDS) or all(map(_is_usual, part.args))


@lru_cache(maxsize=16384)
def is_unknown(expression: Basic) -> bool:
    """Whether it is plain arithmetic on symbols without assumptions, so that SymPy knows nothing of it."""
    kinds, symbols = survey(expression)
    return bool(symbols) and kinds <= _RATIONAL_KINDS and all(map(_is_bare, symbols))


@lru_cache(maxsize=4096)
def _is_bare(symbol: Symbol) -> bool:
    return symbol.assumptions0 == {"commutative": True}


@lru_cache(maxsize=16384)
def _is_plain_base(base: Expr) -> bool:
    """Whether its whole powers stay as they are."""
    return bool(symbols_in(base)) and (base.is_Add or type(base)._eval_power is Expr._eval_power)


# What a factor could merge under, its base, and its whole power. With the power 0, the base is all of it.
Factor = tuple[Hashable, Expr, int]


@lru_cache(maxsize=65536)
def _factors(product: Expr | int) -> tuple[Number, tuple[Factor, ...]] | None:
    """The rational coefficient and the other factors, or None if SymPy might rewrite one."""
    if isinstance(product, int):
        return product, ()
    if product.is_Rational:
        return exact(product), ()
    if product.is_Symbol:
        return 1, ((product, product, 1),)
    if product.is_Mul:
        if len(product.args) == 2 and product.args[0].is_Rational and product.args[1].is_Add:
            return None  # it was kept from being multiplied out
        coefficient = 1
        factors: tuple[Factor, ...] = ()
        for found in map(_factors, product.args):
            if found is None:
                return None
            coefficient, factors = coefficient * found[0], factors + found[1]
        return coefficient, factors
    if not _is_usual(product):
        return None
    base, exponent = product.args if product.is_Pow else product.as_base_exp()
    if exponent.is_Integer and _is_plain_base(base):
        return 1, ((base, base, exponent.p),)
    if product.is_Pow and (exponent.is_Integer and not base.is_Add or base.is_Rational and base.p == 1):
        return None
    if product is S.ImaginaryUnit or (base.is_Rational and exponent.is_Rational):
        return 1, ((_SURD, product, 0),)
    unit = exponent.as_coeff_Mul()[1]
    keys = [base if unit is S.One else (base, unit), *([(None, exponent)] if base.is_Rational else [])]
    return 1, tuple((key, product, 0) for key in keys)


def _assembled(coefficient: Number, factors: list[Expr]) -> Expr:
    if coefficient != 1:
        factors = [rational(coefficient), *factors]
    return as_it_stands(Mul, *factors) if len(factors) > 1 else factors[0] if factors else S.One


@lru_cache(maxsize=65536)
def times(*products: Expr | int) -> Expr:
    """As `Mul(*products)`."""
    coefficient = 1
    merged: dict[Hashable, tuple[Expr, int]] = {}
    for found in map(_factors, products):
        if found is None:
            return Mul(*products)
        coefficient *= found[0]
        for key, base, power in found[1]:
            new = base, power
            if (old := merged.setdefault(key, new)) is not new:
                if not (power and old[1]):
                    return Mul(*products)
                merged[key] = base, power + old[1]
                if power == -old[1]:
                    del merged[key]
    if not coefficient:  # 0 times a constant that is a pole is nan
        surveys = [survey(base) for base, _ in merged.values()]
        is_finite = all(symbols and kinds.isdisjoint(_UNUSUAL_KINDS) for kinds, symbols in surveys)
        return S.Zero if is_finite else Mul(*products)
    factors = {b if p in (0, 1) else as_it_stands(Pow, b, _rational(p, 1)) for b, p in merged.values()}
    if len(factors) == 1 and coefficient != 1 and (only := next(iter(factors))).is_Add:
        return combination((coefficient, only))
    return _assembled(coefficient, sorted(factors, key=_order))


@lru_cache(maxsize=65536)
def _terms(total: Expr | int) -> tuple[tuple[Expr, Number], ...] | None:
    """Each term without its rational coefficient, and that coefficient. None if SymPy might rewrite one."""
    if isinstance(total, int):
        return ((S.One, total),)
    if total.is_Add:
        inner = [*map(_terms, total.args)]
        return None if None in inner else tuple(chain.from_iterable(filter(None, inner)))
    if (found := _factors(total)) is None:
        return None
    if not found[1]:
        return ((S.One, found[0]),)
    if not (total.is_Mul and total.args[0].is_Rational):
        return ((total, 1),)
    first, *others = total.args
    return ((_assembled(1, others), exact(first)),)


def combination(*weighted: tuple[Number, Expr | int]) -> Expr:
    """The sum of each rational weight times its expression."""
    like: dict[Expr, Number] = {}
    constant = 0
    for weight, total in weighted:
        if (found := _terms(total)) is None:
            return Add(
                *(-total if weight == -1 else Mul(rational(weight), total) for weight, total in weighted)
            )
        for rest, coefficient in found:
            if rest is S.One:
                constant += weight * coefficient
            else:
                like[rest] = like.get(rest, 0) + weight * coefficient
    terms = [
        rest if c == 1 else as_it_stands(Mul, rational(c), *(rest.args if rest.is_Mul else (rest,)))
        for rest, c in like.items()
        if c
    ]
    if len(terms) > 1:
        terms.sort(key=_order)
    if constant or not terms:
        terms = [rational(constant), *terms]
    return as_it_stands(Add, *terms) if len(terms) > 1 else terms[0]


@lru_cache(maxsize=65536)
def plus(*terms: Expr | int) -> Expr:
    """As `Add(*terms)`."""
    return combination(*zip(repeat(1), terms))


@lru_cache(maxsize=16384)
def minus(left: Expr | int, right: Expr | int) -> Expr:
    """As `left - right`; `minus(0, x)` is `-x`."""
    return combination((1, left), (-1, right))


def is_plain_power(base: Expr, exponent: Expr) -> bool:
    """Whether the exponent is unknown, and SymPy would leave the power as it is."""
    if not is_unknown(exponent) or (base.is_Pow and not base.exp.is_Integer):
        return False
    return base is not S.Zero and base is not S.One if base.is_Rational else is_unknown(base)


@lru_cache(maxsize=16384)
def raised(base: Expr, exponent: Expr | int) -> Expr:
    """As `base**exponent`."""
    if isinstance(exponent, int):
        exponent = _rational(exponent, 1)
    if exponent is S.One or (base is S.One and is_unknown(exponent)):
        return base
    if not exponent.is_Integer:
        return as_it_stands(Pow, base, exponent) if is_plain_power(base, exponent) else Pow(base, exponent)
    if exponent is S.Zero or (base is S.Zero and exponent.p < 0) or not _is_usual(base):
        return Pow(base, exponent)
    if base.is_Rational:
        return rational(fmpq(base.p, base.q) ** exponent.p)
    if _is_plain_base(base):
        return as_it_stands(Pow, base, exponent)
    if base.is_Mul and all(part.is_Rational or symbols_in(part) for part in base.args):
        return times(*[raised(part, exponent) for part in base.args])
    if base.is_Pow and (base.exp.is_Integer or is_unknown(base.exp)) and base.as_base_exp()[0] is base.base:
        return raised(base.base, times(base.exp, exponent))
    if type(base) is sympy.exp and is_unknown(base.exp):
        return as_it_stands(base.func, times(base.exp, exponent))
    return Pow(base, exponent)


def over(top: Expr | int, bottom: Expr | int) -> Expr:
    """As `top / bottom`."""
    return times(top, raised(_rational(bottom, 1) if isinstance(bottom, int) else bottom, -1))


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
            return _rational(comb(first.p, last.p), 1)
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
