"""The parts of an expression, remembered: a proof asks the same of the same formulas many times.

>>> from sympy import Sum, gamma
>>> from sympy.abc import k, n
>>> total = Sum(gamma(k), (k, 1, n))
>>> symbols_in(total), has_kind(total, gamma), parts_of(total, gamma)
(frozenset({n}), True, frozenset({gamma(k)}))
"""

from collections.abc import Iterable
from functools import lru_cache
from operator import attrgetter
from typing import Any, NamedTuple

from sympy import Basic, S, Symbol
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef, UndefinedFunction

_NOTHING: frozenset = frozenset()


class Survey(NamedTuple):
    kinds: frozenset[type]  # of the expression and all its parts; AppliedUndef stands for every sequence
    symbols: frozenset[Symbol]  # the free ones


_KINDS, _SYMBOLS, _BASES = map(attrgetter, ("kinds", "symbols", "__mro__"))


@lru_cache(maxsize=65536)
def survey(expression: Basic) -> Survey:
    if not isinstance(expression, Basic):
        return survey(S(expression)) if isinstance(expression, int) else Survey(_NOTHING, _NOTHING)
    kind: type = AppliedUndef if isinstance(expression, AppliedUndef) else type(expression)  # hashes faster
    inner = [*map(survey, expression.args)]
    if (owner := _owner_of_free_symbols(kind)) is Basic:
        symbols = _NOTHING.union(*map(_SYMBOLS, inner))
    elif owner is ExprWithLimits and _are_ranges(expression.args[1:]):
        symbols = inner[0].symbols
        for variable, lower, upper in expression.args[1:]:
            symbols = symbols - {variable} | survey(lower).symbols | survey(upper).symbols
    else:
        symbols = frozenset(expression.free_symbols)
    return Survey(_NOTHING.union((kind,), *map(_KINDS, inner)), symbols)


@lru_cache(maxsize=1024)
def _owner_of_free_symbols(kind: type) -> type:
    """The class whose definition it inherits. `kind.free_symbols` would ask the metaclass of a function."""
    return next(each for each in kind.__mro__ if "free_symbols" in vars(each))


def _are_ranges(limits: tuple[Basic, ...]) -> bool:
    return all(len(limit.args) == 3 and limit.args[0].is_Symbol for limit in limits)


def symbols_in(expression: Basic) -> frozenset[Symbol]:
    """As `expression.free_symbols`."""
    return survey(expression).symbols


def has_kind(expression: Basic, *kinds: type) -> bool:
    """As `expression.has(*kinds)`, for classes."""
    answer = _meets(survey(expression).kinds, kinds)
    return bool(parts_of(expression, *kinds)) if answer is None else answer


@lru_cache(maxsize=16384)
def _meets(found: frozenset[type], kinds: tuple[type, ...]) -> bool | None:
    """None if it depends on which sequences there are."""
    if not _NOTHING.union(*map(_BASES, found)).isdisjoint(kinds):
        return True
    return None if AppliedUndef in found and UndefinedFunction in map(type, kinds) else False


@lru_cache(maxsize=16384)
def parts_of(expression: Basic, *kinds: type) -> frozenset[Basic]:
    """As `expression.atoms(*kinds)`."""
    if (answer := _meets(survey(expression).kinds, kinds)) is False:
        return _NOTHING
    if answer is None:
        return frozenset(term for term in parts_of(expression, AppliedUndef) if isinstance(term, kinds))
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
