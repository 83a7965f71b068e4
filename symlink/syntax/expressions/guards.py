"""Builds and rebuilds SymPy objects, refusing whatever is undefined or over a limit."""

import math
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from decimal import Decimal
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import sympy
from flint import fmpq, fmpz
from sympy import Add, Basic, Expr, Lambda, Mul, Piecewise, Rational, RootSum, S, Tuple
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef, UndefinedFunction
from sympy.core.relational import Relational
from sympy.functions.elementary.piecewise import ExprCondPair
from sympy.polys.polyerrors import BasePolynomialError

from symlink.algebra.hazards import dropped
from symlink.algebra.letters import unused_symbols
from symlink.deadline import OutOfTime, within
from symlink.errors import InputError
from symlink.kernel.expressions.arithmetic import rational
from symlink.kernel.expressions.building import TooFine, built
from symlink.kernel.expressions.parts import has_kind, symbols_in
from symlink.kernel.expressions.poles import INFINITE
from symlink.syntax.expressions.cancelled_parts import (
    Cancelled,
    apart_from_reminders,
    remembered,
    reminder,
    settled,
)
from symlink.syntax.expressions.sizes import check_call, check_digits, digits_of
from symlink.syntax.limits import MAX_NESTING, MAX_READING_SECONDS
from symlink.syntax.source import quoted
from symlink.syntax.vocabulary import FUNCTIONS

P = ParamSpec("P")
T = TypeVar("T")

_REFUSALS = (TypeError, ValueError, AttributeError, LookupError, NotImplementedError, BasePolynomialError)
_SHORT_NUMBER = 20
_UNDEFINED = "This has no value: it divides by zero, or meets a pole."
_MAY_BE_POLES = (sympy.factorial, sympy.gamma)  # since 1/(-1)! is 0
_HOLDERS = {  # a reminder stays inside these, where its range is
    *(sympy.Sum, sympy.Product, sympy.Integral, sympy.Limit, Piecewise, Lambda, Tuple),
    *(sympy.And, sympy.Or, sympy.Not, sympy.Xor, sympy.ITE, FUNCTIONS["RootSum"].build),
}
_SPELT_OUT: dict[Any, Callable[..., tuple[Any, ...]]] = {  # SymPy would build these behind our back
    sympy.sqrt: lambda x: (sympy.Pow, x, S.Half),
    sympy.cbrt: lambda x: (sympy.Pow, x, Rational(1, 3)),
    sympy.root: lambda x, degree: (sympy.Pow, x, 1 / degree),
    FUNCTIONS["log2"].build: lambda x: (sympy.log, x, S(2)),
    FUNCTIONS["log10"].build: lambda x: (sympy.log, x, S(10)),
}
_reading = ContextVar("reading", default=False)


def bounded(read: Callable[P, T]) -> Callable[P, T]:
    """A reader that ends in an InputError on input that slips past the other limits."""

    @wraps(read)
    def guarded(*args: P.args, **kwargs: P.kwargs) -> T:
        if _reading.get():
            return read(*args, **kwargs)
        outer = _reading.set(True), remembered.set(lambda part: True)
        try:
            return within(MAX_READING_SECONDS, lambda: settled(read(*args, **kwargs)))
        except OutOfTime:
            raise InputError(f"The input takes over {MAX_READING_SECONDS} seconds just to read.") from None
        except RecursionError:
            raise InputError(f"The input is nested too deeply; the limit is {MAX_NESTING} levels.") from None
        finally:
            _reading.reset(outer[0])
            remembered.reset(outer[1])

    return guarded


def exact_number(text: str) -> Rational:
    """A decimal, exactly.

    >>> exact_number("0.25"), exact_number("1e-3")
    (1/4, 1/1000)
    """
    if text.isascii() and text.isdigit() and len(text) < _SHORT_NUMBER:
        return rational(int(text))
    digits, _, exponent = text.lower().partition("e")
    check_digits(math.inf if len(exponent) > 6 else len(digits) + abs(int(exponent or 0)))
    return rational(fmpz(text) if text.isdigit() else fmpq(*Decimal(text).as_integer_ratio()))


def make(head: Callable[..., Any], *arguments: Any) -> Any:
    """`head(*arguments)`, within the limits, with a reminder of each doubtful part that cancels."""
    if head is Cancelled:
        return reminder(arguments[0])
    if type(head) is not UndefinedFunction and head in _HOLDERS:
        return _made(head, arguments)
    arguments, reminders = apart_from_reminders(arguments)
    result = _made(head, arguments)
    if (is_kept := remembered.get()) and isinstance(result, Basic):
        parts = [argument for argument in arguments if isinstance(argument, Basic)]
        if head is sympy.log or head is sympy.Mod:
            parts += _hidden_divisors(head, arguments)
        reminders += map(reminder, filter(is_kept, dropped(parts, result)))
    if not reminders or all(each is S.Zero for each in reminders):
        return result
    if isinstance(result, Expr):
        return Add(result, *reminders)
    if isinstance(result, Relational):
        return result.func(result.lhs, Add(result.rhs, *reminders), evaluate=False)
    return sympy.Eq(Add(*reminders), int(not result), evaluate=False)


def _hidden_divisors(head: Callable[..., Any], arguments: tuple[Any, ...]) -> list[Expr]:
    """What a call divides by, if SymPy may work the call out with no trace of that: Mod(x, x), log(x, x)."""
    if len(arguments) != 2 or not symbols_in(arguments[1]):
        return []
    return [1 / arguments[1] if head is sympy.Mod else 1 / sympy.log(arguments[1])]


def _made(head: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """A factorial may be a pole, which only a reciprocal accepts."""
    if head is sympy.Pow and arguments[0] is S.ComplexInfinity and arguments[1].is_negative:
        return S.Zero
    if type(S.ComplexInfinity) in map(type, arguments):
        raise InputError(_UNDEFINED)
    try:
        check_call(head, arguments)
        spelling = None if isinstance(head, type) else _SPELT_OUT.get(head)
        result = built(*spelling(*arguments)) if spelling else built(head, *arguments)
    except TooFine as error:
        raise InputError(f"{error}. Write its exact value instead.") from None
    except InputError:
        raise
    except ArithmeticError:
        raise InputError(_UNDEFINED) from None
    except _REFUSALS:
        name = getattr(head, "__name__", "function").strip("_")
        raise InputError(f"{name} cannot be applied to {quoted(', '.join(map(str, arguments)))}.") from None
    return result if result is S.ComplexInfinity and head in _MAY_BE_POLES else defined(result)


def defined(result: Any) -> Any:
    """`result`, unless it is undefined or holds too long a number."""
    for term in result.args if type(result) is Add else [result] if isinstance(result, Expr) else []:
        for factor in term.args if type(term) is Mul else [term]:
            if factor.is_Rational:
                check_digits(digits_of(factor))
            elif factor is S.NaN or factor is S.ComplexInfinity or type(factor) is sympy.AccumBounds:
                raise InputError(_UNDEFINED)
    return result


def substitute(item: Basic, values: Mapping[Any, Basic], *, are_settings: bool = False) -> Any:
    """`item` with values in place of free symbols or of terms, within the limits.

    The user's settings are part of the input, so what they cancel is remembered. Values that the reader
    itself tries out are not.
    """
    if not values:
        return item
    before = remembered.set(_is_explicit if are_settings and _reading.get() else None)
    try:
        return _substituted(item, values)
    finally:
        remembered.reset(before)


def _is_explicit(part: Basic) -> bool:
    """A rate that is set to 0 switches its term off, whatever the unknown may do."""
    return not has_kind(part, AppliedUndef)


def _substituted(item: Basic, values: Mapping[Any, Basic]) -> Any:
    changes = {old: new for old, new in values.items() if old is not new and old != new}
    return defined(_substitute(item, changes)) if changes else item


def _substitute(item: Any, values: Mapping[Any, Basic]) -> Any:
    if item in values:
        return values[item]
    if not item.args:
        return item
    if isinstance(item, ExprWithLimits):
        return _substitute_in_sum(item, values)
    if isinstance(item, Piecewise):
        return _substitute_in_branches(item, values)
    if isinstance(item, RootSum):
        polynomial, function, root = item.args
        parts = (_substituted(polynomial, {**values, root: root}), _substitute(function, values), root)
    else:
        bound = {symbol: symbol for symbol in item.variables} if isinstance(item, Lambda) else None
        parts = tuple([_substitute(part, {**values, **bound} if bound else values) for part in item.args])
    return item if parts == item.args else remake(item, parts)


def remake(item: Basic, parts: tuple[Basic, ...]) -> Any:
    """An object like `item`, from other parts."""
    if isinstance(item, ExprCondPair):
        return Tuple(*parts)
    return make(FUNCTIONS["RootSum"].build if isinstance(item, RootSum) else item.func, *parts)


def _substitute_in_sum(item: Any, values: Mapping[Any, Basic]) -> Basic:
    """The outermost index of a sum is bound in the summand, but free in its own limits."""
    *inner, (index, *limits) = item.args
    body = item.func(*inner) if len(inner) > 1 else inner[0]
    inside = {old: new for old, new in values.items() if old != index and body.has(old)}
    renamed = index
    if any(new.has(index) and not old.has(index) for old, new in inside.items()):
        renamed = next(unused_symbols([index.name], item, *inside.values()))
    body = _substituted(body, {**inside, index: renamed})
    return make(item.func, body, Tuple(renamed, *(_substituted(limit, values) for limit in limits)))


def _substitute_in_branches(item: Piecewise, values: Mapping[Any, Basic]) -> Basic:
    """A branch that is not taken may be undefined."""
    branches = []
    for value, condition in item.args:
        if (outcome := _substitute(condition, values)) is not S.false:
            branches.append((_substituted(value, values), outcome))
        if outcome is S.true:
            break
    return make(Piecewise, *branches)


def has_bare_infinity(item: Basic) -> bool:
    """Whether it holds an infinity, and no sum whose limit that could be."""
    return has_kind(item, *INFINITE) and not has_kind(item, sympy.Sum)
