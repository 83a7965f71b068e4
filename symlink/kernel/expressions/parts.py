"""The parts of an expression, remembered: a proof asks the same of the same formulas many times.

>>> from sympy import Sum, gamma
>>> from sympy.abc import k, n
>>> total = Sum(gamma(k), (k, 1, n))
>>> symbols_in(total), has_kind(total, gamma), parts_of(total, gamma)
(frozenset({n}), True, frozenset({gamma(k)}))
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from sympy import Add, Basic, Mul, Pow, S, Symbol
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef, UndefinedFunction

_NOTHING: frozenset = frozenset()


Survey = tuple[frozenset[type], frozenset[Symbol]]


@lru_cache(maxsize=65536)
def survey(expression: Basic) -> Survey:
    """The classes of the expression and its parts, with their bases; and the free symbols.

    AppliedUndef stands for the class of every sequence, which is slow to hash.
    """
    if not isinstance(expression, Basic):
        return survey(S(expression)) if isinstance(expression, int) else (_NOTHING, _NOTHING)
    kind: type = AppliedUndef if isinstance(expression, AppliedUndef) else type(expression)
    kinds, symbols = frozenset(kind.__mro__), _NOTHING
    if expression.is_Symbol or expression.is_Rational:
        return kinds, frozenset((expression,)) if expression.is_Symbol else symbols
    parts = expression.args
    for inner_kinds, inner_symbols in map(survey, parts):
        kinds, symbols = kinds | inner_kinds, symbols | inner_symbols
    if kind in (Add, Mul, Pow) or (owner := _owner_of_free_symbols(kind)) is Basic:
        return kinds, symbols
    if owner is not ExprWithLimits or not _are_ranges(parts[1:]):
        return kinds, frozenset(expression.free_symbols)
    symbols = symbols_in(parts[0])
    for variable, lower, upper in parts[1:]:
        symbols = symbols - {variable} | symbols_in(lower) | symbols_in(upper)
    return kinds, symbols


@lru_cache(maxsize=1024)
def _owner_of_free_symbols(kind: type) -> type:
    """The class whose definition it inherits. `kind.free_symbols` would ask the metaclass of a function."""
    return next(each for each in kind.__mro__ if "free_symbols" in vars(each))


def _are_ranges(limits: tuple[Basic, ...]) -> bool:
    return all(len(limit.args) == 3 and limit.args[0].is_Symbol for limit in limits)


def symbols_in(expression: Basic) -> frozenset[Symbol]:
    """As `expression.free_symbols`."""
    return survey(expression)[1]


def has_kind(expression: Basic, *kinds: type) -> bool:
    """As `expression.has(*kinds)`, for classes."""
    found = survey(expression)[0]
    if AppliedUndef in found and UndefinedFunction in map(type, kinds):
        return bool(parts_of(expression, *kinds))
    return not found.isdisjoint(kinds)


@lru_cache(maxsize=16384)
def parts_of(expression: Basic, *kinds: type) -> frozenset[Basic]:
    """As `expression.atoms(*kinds)`."""
    if UndefinedFunction in map(type, kinds):
        wider = [AppliedUndef if type(kind) is UndefinedFunction else kind for kind in kinds]
        return frozenset([part for part in parts_of(expression, *wider) if isinstance(part, kinds)])
    if survey(expression)[0].isdisjoint(kinds):
        return _NOTHING
    inner = _NOTHING.union(*[parts_of(part, *kinds) for part in expression.args])
    return inner | {expression} if isinstance(expression, kinds) else inner


@lru_cache(maxsize=4096)
def name_of(part: Basic) -> str:
    """As `str(part)`, which is slow: for sorting symbols and terms."""
    return part.name if type(part) is Symbol else str(part)


def by_text(parts: Iterable[Basic]) -> list[Any]:
    """As `sorted(parts, key=str)`. Printing is slow, so a lone part is not printed."""
    listed = [*parts]
    return sorted(listed, key=name_of) if len(listed) > 1 else listed
