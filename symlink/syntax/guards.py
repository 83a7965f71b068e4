"""Builds SymPy objects, refusing beforehand whatever would be undefined or too large to work out."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import sympy
from sympy import Add, Basic, Expr, Mul, Pow, Rational, S, Symbol, Tuple
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.piecewise import ExprCondPair
from sympy.polys.polyerrors import BasePolynomialError

from symlink.deadline import OutOfTime, within
from symlink.errors import InputError
from symlink.syntax.functions import FUNCTIONS
from symlink.syntax.limits import (
    MAX_DIGITS,
    MAX_EXPONENT,
    MAX_NESTING,
    MAX_ORDER,
    MAX_RADICAND_DIGITS,
    MAX_READING_SECONDS,
    MAX_SPECIAL,
)
from symlink.syntax.source import quoted

P = ParamSpec("P")
T = TypeVar("T")

_LARGEST = {known.build: known.largest for known in FUNCTIONS.values() if known.largest}
_ROOTS = {sympy.sqrt: S.Half, sympy.cbrt: Rational(1, 3)}
_HIGHEST_ORDER = {sympy.harmonic: 1, sympy.polygamma: 0}  # the argument that acts as an exponent
_SYMPY_REFUSALS = (
    TypeError,
    ValueError,
    AttributeError,
    LookupError,
    NotImplementedError,
    BasePolynomialError,
)
_TOO_LONG = f"A number here would have more than {MAX_DIGITS:,} digits, which is the limit."
_UNDEFINED = "This has no value: it divides by zero, or meets a pole."


def bounded(read: Callable[P, T]) -> Callable[P, T]:
    """A reader that ends in an InputError on input that slips past the other limits."""

    @wraps(read)
    def guarded(*args: P.args, **kwargs: P.kwargs) -> T:
        try:
            return within(MAX_READING_SECONDS, lambda: read(*args, **kwargs))
        except OutOfTime:
            raise InputError(f"The input takes over {MAX_READING_SECONDS} seconds just to read.") from None
        except RecursionError:
            raise InputError(f"The input is nested too deeply; the limit is {MAX_NESTING} levels.") from None

    return guarded


def exact_number(text: str) -> Rational:
    """A decimal, exactly.

    >>> exact_number("0.25"), exact_number("1e-3")
    (1/4, 1/1000)
    """
    digits, _, exponent = text.lower().partition("e")
    if len(exponent) > 6 or len(digits) + abs(int(exponent or 0)) > MAX_DIGITS:
        raise InputError(_TOO_LONG)
    return Rational(*Fraction(text).as_integer_ratio())


def make(head: Callable[..., Any], *arguments: Any) -> Any:
    """`head(*arguments)`, within the limits."""
    try:
        _check_before(head, arguments)
        result = head(*arguments)
    except InputError:
        raise
    except ArithmeticError:
        raise InputError(_UNDEFINED) from None
    except _SYMPY_REFUSALS:
        name = getattr(head, "__name__", "function").strip("_")
        raise InputError(f"{name} cannot be applied to {quoted(', '.join(map(str, arguments)))}.") from None
    _check_after(result)
    return result


def substitute(item: Basic, values: Mapping[Any, Basic]) -> Any:
    """`item` with values in place of free symbols or of terms, within the limits."""
    if item in values:
        return values[item]
    if not values or not item.args:
        return item
    bound = getattr(item, "bound_symbols", ())
    if bound and not isinstance(item, sympy.Lambda):
        return _substitute_under_binder(item, values)
    inner = {old: new for old, new in values.items() if old not in bound} if bound else values
    parts = tuple(substitute(part, inner) for part in item.args)
    return item if parts == item.args else remake(item, parts)


def remake(item: Basic, parts: tuple[Basic, ...]) -> Any:
    """An object like `item`, from other parts."""
    if isinstance(item, ExprCondPair):
        return Tuple(*parts)
    return make(FUNCTIONS["RootSum"].build if isinstance(item, sympy.RootSum) else item.func, *parts)


def _substitute_under_binder(item: Any, values: Mapping[Any, Basic]) -> Basic:
    """The outermost index of a sum is bound in the summand, but free in its own limits."""
    *inner, (index, *limits) = item.args
    body = item.func(*inner) if len(inner) > 1 else inner[0]
    inside = {old: new for old, new in values.items() if old != index and body.has(old)}
    renamed = index
    if any(new.has(index) and not old.has(index) for old, new in inside.items()):
        renamed = fresh_symbol(index.name, item, *inside.values())
    body = substitute(body, inside if renamed == index else {**inside, index: renamed})
    return make(item.func, body, Tuple(renamed, *(substitute(limit, values) for limit in limits)))


def fresh_symbol(name: str, *items: Basic) -> Symbol:
    """A symbol like `name` that occurs in none of the items."""
    taken = {symbol.name for item in items for symbol in item.atoms(Symbol) if not symbol.is_Dummy}
    options = (name, *(f"{name}{number}" for number in range(1, len(taken) + 2)))
    return Symbol(next(option for option in options if option not in taken))


def _check_before(head: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    if head is Pow:
        _check_power(*arguments)
    elif head in _ROOTS:
        _check_power(arguments[0], _ROOTS[head])
    elif head is sympy.root:
        _check_power(arguments[0], 1 / arguments[1])
    elif head is Mul or head is Add:
        numbers = [argument.as_coeff_Mul()[0] for argument in arguments]
        if head is Mul and sum(_digits(n) for n in numbers if n.is_Rational) > 4 * MAX_DIGITS:
            raise InputError(_TOO_LONG)
    elif head in (FUNCTIONS["RootSum"].build, sympy.CRootOf) and _degree(arguments[0]) > MAX_ORDER:
        raise InputError(f"The polynomial's degree is above the limit of {MAX_ORDER}.")
    elif head in _LARGEST and head is not sympy.CRootOf:
        for place, argument in enumerate(arguments):
            largest = MAX_SPECIAL if _HIGHEST_ORDER.get(head) == place else _LARGEST[head]
            if _size(argument) > largest:
                raise InputError(f"An argument of {head.__name__} is above the limit of {largest:,}.")
        if head is sympy.exp:
            for term in Add.make_args(arguments[0]):  # exp(n log b) turns into b^n
                for logarithm in term.atoms(sympy.log):
                    _check_power(logarithm.args[0], term.as_coeff_Mul()[0].floor())


def _check_power(base: Expr, exponent: Expr) -> None:
    if base in (S.One, S.NegativeOne) or exponent is S.NegativeOne:
        return
    size = _size(exponent)
    if size * max(1, _degree(base)) > MAX_EXPONENT:
        raise InputError(f"The exponent is above the limit of {MAX_EXPONENT:,}.")
    coefficient = base.as_coeff_Mul()[0]
    digits = _digits(coefficient) if coefficient.is_Rational else 0
    if base.is_number and not base.is_Rational:
        digits = max(digits, math.log10(min(max(_size(base), 1), 1e300)))
    if digits * size > MAX_DIGITS:
        raise InputError(_TOO_LONG)
    if digits > MAX_RADICAND_DIGITS and not exponent.is_Integer:
        raise InputError(f"A number under a root may have at most {MAX_RADICAND_DIGITS} digits.")


def _check_after(result: Any) -> None:
    if not isinstance(result, Expr):
        return
    for term in Add.make_args(result):
        for factor in Mul.make_args(term):
            if factor in (S.NaN, S.ComplexInfinity) or isinstance(factor, sympy.AccumBounds):
                raise InputError(_UNDEFINED)
            if factor.is_Rational and _digits(factor) > MAX_DIGITS:
                raise InputError(_TOO_LONG)


def _digits(number: Rational) -> float:
    return math.log10(max(abs(number.p), number.q))


def _size(value: Basic) -> float:
    """Roughly the largest number that working out `value` brings into play."""
    if value.is_Rational:
        return abs(value.p) / value.q if abs(value.p) < value.q << 1000 else math.inf
    if not isinstance(value, Expr) or value.is_infinite:
        return 0
    if value.is_number and not value.has(sympy.Sum, sympy.Product, sympy.Integral, AppliedUndef):
        rough = abs(value.evalf(3))
        return float(rough) if rough.is_Float else 0
    if value.is_Add:
        return max(map(_size, value.args))
    return math.prod(_size(part) or 1 for part in value.args) if value.is_Mul else 0


def _degree(value: Basic) -> float:
    """Roughly the degree of `value` once multiplied out."""
    if value.is_Pow and value.exp.is_Rational:
        return _size(value.exp) * _degree(value.base)
    if value.is_Add or value.is_Mul:
        degrees = list(map(_degree, value.args))
        return max(degrees) if value.is_Add else sum(degrees)
    return 0 if value.is_Rational else 1
