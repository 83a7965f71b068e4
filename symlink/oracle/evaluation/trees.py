"""Quick questions about SymPy trees."""

from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from sympy import Basic, Dummy, Limit, Product, S, Sum, Symbol
from sympy.core.function import Application, AppliedUndef
from sympy.core.relational import Relational


def key(symbol: Symbol) -> str:
    """What a variable is called in a scope. Strings hash much faster than symbols."""
    return f"{symbol.name} {symbol.dummy_index}" if type(symbol) is Dummy else symbol.name


def scopes(symbols: Sequence[Symbol]) -> Callable[[tuple[Any, ...]], dict[str, Any]]:
    """What makes the scope in which `symbols` have the coordinates of a point."""
    match list(map(key, symbols)):
        case [n]:
            return lambda point: {n: point[0]}
        case [i, j]:
            return lambda point: {i: point[0], j: point[1]}
        case keys:
            return lambda point: dict(zip(keys, point, strict=True))


class Survey(NamedTuple):
    """All that is asked of a tree, found in one walk, since each visit to a node is slow."""

    symbols: frozenset[Symbol] = frozenset()  # the free ones
    size: int = 1
    is_arithmetic: bool = True  # built from symbols and rationals by the four operations alone
    has_sequence: bool = False
    has_infinity: bool = False  # or a limit


_RATIONAL = Survey()


@lru_cache(maxsize=4096)
def survey(node: Basic) -> Survey:
    if node.is_Symbol:
        return Survey(frozenset((node,)))
    kind, arguments = type(node), node.args
    symbols, size = _RATIONAL.symbols, 1
    arithmetic = node.is_Add or node.is_Mul or node.is_Rational or (node.is_Pow and arguments[1].is_Integer)
    sequence = isinstance(node, AppliedUndef)
    infinity = kind is Limit or node is S.Infinity or node is S.NegativeInfinity
    for argument in arguments:
        inner = _RATIONAL if argument.is_Rational else survey(argument)
        symbols, size = symbols | inner.symbols, size + inner.size
        arithmetic = arithmetic and inner.is_arithmetic
        sequence, infinity = sequence or inner.has_sequence, infinity or inner.has_infinity
    if kind is Sum or kind is Product:  # SymPy would rebuild the term to find its free symbols
        symbols = symbols_of(arguments[0])
        for index, *ends in arguments[1:]:
            symbols = (symbols - {index}).union(*map(symbols_of, ends))
    elif not isinstance(node, Application) and kind.free_symbols is not Basic.free_symbols:
        symbols = frozenset(node.free_symbols)
    return Survey(symbols, size, arithmetic, sequence, infinity)


def symbols_of(node: Basic) -> frozenset[Symbol]:
    return survey(node).symbols


def has_sequence(node: Basic) -> bool:
    return survey(node).has_sequence


def is_arithmetic(node: Basic) -> bool:
    return node.is_Rational or survey(node).is_arithmetic


def is_infinite(node: Basic) -> bool:
    return not is_arithmetic(node) and bool(node.is_infinite)


def relations_in(node: Basic) -> set[Relational]:
    if is_arithmetic(node):
        return set()
    return set().union([node] if isinstance(node, Relational) else [], *map(relations_in, node.args))


def outline(node: Basic, names: dict[Symbol, str]) -> Hashable:
    """What two trees share if they are the same once some symbols go by other names."""
    if not (arguments := node.args):
        return names.get(node, node)
    parts = [outline(argument, names) for argument in arguments]
    return node.func, *(sorted(parts, key=hash) if node.is_Add or node.is_Mul else parts)
