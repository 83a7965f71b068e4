"""Tells, before any work is done, whether a power or a function would be too large to work out."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import sympy
from sympy import Add, Basic, Expr, Mul, Pow, Rational, S
from sympy.core.function import AppliedUndef, UndefinedFunction

from symlink.errors import InputError
from symlink.kernel.expressions.parts import symbols_in
from symlink.syntax.limits import (
    MAX_DERIVATIVE,
    MAX_DIGITS,
    MAX_EXPONENT,
    MAX_FACTORIAL,
    MAX_ORDER,
    MAX_RADICAND_DIGITS,
    MAX_SPECIAL,
    SAVED_ALLOWANCE,
)
from symlink.syntax.vocabulary import FUNCTIONS

_LARGEST = {known.build: known.largest for known in FUNCTIONS.values() if known.largest}
_ROOTS = {sympy.sqrt: S.Half, sympy.cbrt: Rational(1, 3)}
_ORDER_PLACE = {sympy.harmonic: 1, sympy.polygamma: 0}  # the argument that acts as an exponent
_PRODUCTS = (sympy.binomial, sympy.RisingFactorial, sympy.FallingFactorial)
_allowance = ContextVar("allowance", default=1)


class OverLimit(InputError):
    """The input has a meaning, but is too large."""


@contextmanager
def saved_sizes() -> Iterator[None]:
    """Wider limits, since an answer may hold larger numbers than its problem."""
    before = _allowance.set(SAVED_ALLOWANCE)
    try:
        yield
    finally:
        _allowance.reset(before)


def check_digits(digits: float) -> None:
    if digits > (most := MAX_DIGITS * _allowance.get()):
        raise OverLimit(f"A number here would have more than {most:,} digits, which is the limit.")


def digits_of(number: Basic) -> float:
    return math.log10(max(abs(number.p), number.q)) if number.is_Rational else 0


def check_call(head: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    if head is Add or isinstance(head, UndefinedFunction):
        return
    if head is Pow:
        _check_power(*arguments)
    elif head is Mul:
        digits = [digits_of(factor.as_coeff_Mul()[0]) for factor in arguments]
        check_digits(sum(digits) / 4)  # some may cancel
    elif head in _ROOTS:
        _check_power(arguments[0], _ROOTS[head])
    elif head is sympy.root:
        _check_power(arguments[0], 1 / arguments[1])
    elif head in (FUNCTIONS["RootSum"].build, sympy.CRootOf) and _degree(arguments[0]) > MAX_ORDER:
        raise OverLimit(f"The polynomial's degree is above the limit of {MAX_ORDER}.")
    elif head is sympy.Derivative:
        counts = [part[-1] if isinstance(part, sympy.Tuple) else part for part in arguments[1:]]
        if sum(size_of(count) or 1 for count in counts) > MAX_DERIVATIVE:
            raise OverLimit(f"The order of a derivative is above the limit of {MAX_DERIVATIVE}.")
    elif head in _PRODUCTS and arguments[1].is_Integer and size_of(arguments[1]) <= MAX_FACTORIAL:
        _check_product(head, *arguments)
    elif head in _LARGEST:
        _check_arguments(head, arguments)


def _check_product(head: Callable[..., Any], first: Expr, count: Expr) -> None:
    """A product of few factors, which may themselves be large: `binomial(10^9, 2)`."""
    check_digits(digits_of(first) * size_of(count) / 4)
    expands = not first.is_Rational and (first.is_number or head is not sympy.binomial)
    if expands and size_of(count) > MAX_SPECIAL:
        raise OverLimit(f"This {head.__name__} has more factors than the limit of {MAX_SPECIAL}.")


def _check_arguments(head: Callable[..., Any], arguments: tuple[Expr, ...]) -> None:
    for place, argument in enumerate(arguments):
        largest = MAX_SPECIAL if _ORDER_PLACE.get(head) == place else _LARGEST[head]
        if symbols_in(argument) or (head is sympy.binomial and symbols_in(arguments[1])):
            largest = MAX_EXPONENT  # nothing is worked out yet
        largest *= _allowance.get() if largest > MAX_SPECIAL else 1
        if size_of(argument) > largest:
            raise OverLimit(f"An argument of {head.__name__} is above the limit of {largest:,}.")
    if head is sympy.exp:
        for term in Add.make_args(arguments[0]):  # exp(n log b) turns into b^n
            for logarithm in term.atoms(sympy.log):
                _check_power(logarithm.args[0], term.as_coeff_Mul()[0].floor())


def _check_power(base: Expr, exponent: Expr) -> None:
    if base is S.One or base is S.NegativeOne or exponent is S.NegativeOne:
        return
    size = size_of(exponent)
    if size * max(1, _degree(base)) > (most := MAX_EXPONENT * _allowance.get()):
        raise OverLimit(f"The exponent is above the limit of {most:,}.")
    digits = digits_of(base.as_coeff_Mul()[0])
    if digits > MAX_RADICAND_DIGITS and not all(number.q == 1 for number in exponent.atoms(Rational)):
        raise OverLimit(f"A number under a root may have at most {MAX_RADICAND_DIGITS} digits.")
    if not symbols_in(base) and base.is_number:
        digits = max(digits, math.log10(min(max(size_of(base), 1), 1e300)))
    check_digits(digits * size if exponent.is_number else 0)


def size_of(value: Basic) -> float:
    """Roughly the largest number that working out `value` brings into play."""
    if value.is_Rational:
        return abs(value.p) / value.q if abs(value.p) < value.q << 1000 else math.inf
    if not isinstance(value, Expr) or value.is_Atom and not value.is_NumberSymbol:
        return 0
    if (
        not symbols_in(value)
        and value.is_number
        and not value.has(sympy.Sum, sympy.Product, sympy.Integral, AppliedUndef)
    ):
        rough = abs(value.evalf(3))
        return float(rough) if rough.is_Float else 0
    if value.is_Add:
        return max(map(size_of, value.args))
    return math.prod(size_of(part) or 1 for part in value.args) if value.is_Mul else 0


def _degree(value: Basic) -> float:
    """Roughly the degree of `value` once multiplied out."""
    if value.is_Pow and value.exp.is_Rational:
        return size_of(value.exp) * _degree(value.base)
    if value.is_Add or value.is_Mul:
        degrees = list(map(_degree, value.args))
        return max(degrees) if value.is_Add else sum(degrees)
    return 0 if value.is_Rational else 1
