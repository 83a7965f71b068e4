"""Quick questions about SymPy trees."""

from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache, reduce
from typing import Any

from sympy import Add, Basic, Dummy, Limit, Mul, Pow, Product, S, Sum, Symbol
from sympy.core.function import Application, AppliedUndef
from sympy.core.relational import Relational

from symlink.oracle.arithmetic.numbers import from_rational
from symlink.oracle.evaluation.lines import Line

_NO_SYMBOLS: frozenset[Symbol] = frozenset()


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


class Survey:
    """All that is asked of a tree, found in one walk, since each visit to a node is slow."""

    __slots__ = (
        "gap",
        "has_infinity",
        "has_relation",
        "has_sequence",
        "is_arithmetic",
        "line",
        "node",
        "parts",
        "size",
        "symbols",
    )

    def __init__(self, node: Basic) -> None:
        self.node, kind, arguments = node, type(node), node.args
        self.symbols: frozenset[Symbol] = _NO_SYMBOLS  # the free ones
        self.size, self.has_sequence, self.has_infinity = 1, False, False  # a limit counts as an infinity
        self.has_relation = isinstance(node, Relational)
        self.is_arithmetic = True  # built from symbols and rationals by the four operations alone
        self.line: Line | None = None  # if it is linear with every symbol as a variable
        self.gap: Line | None = None  # the left side less the right, in a relation between two such
        self.parts: list[Survey] = []
        if node.is_Symbol:
            self.symbols, self.line = frozenset((node,)), Line(0, {key(node): 1})
            return
        if node.is_Rational:
            self.line = Line(from_rational(node))
            return
        self.is_arithmetic = kind is Add or kind is Mul or (kind is Pow and arguments[1].is_Integer)
        self.has_sequence = isinstance(node, AppliedUndef)
        self.has_infinity = kind is Limit or node is S.Infinity or node is S.NegativeInfinity
        lines: list[Any] = []
        self.parts = [*map(survey, arguments)]
        for inner in self.parts:
            lines.append(inner.line)
            self.symbols |= inner.symbols
            self.size += inner.size
            self.is_arithmetic &= inner.is_arithmetic
            self.has_sequence |= inner.has_sequence
            self.has_relation |= inner.has_relation
            self.has_infinity |= inner.has_infinity
        if kind is Add or kind is Mul:
            if None not in lines and (kind is Add or (len(lines) == 2 and not lines[0].slopes)):
                self.line = reduce(Line.plus, lines) if kind is Add else lines[1].times(lines[0].start)
        elif isinstance(node, Relational):
            self.gap = None if None in lines else Line.minus(*lines)
        elif kind is Sum or kind is Product:  # SymPy would rebuild the term to find its free symbols
            self.symbols = symbols_of(arguments[0])
            for index, *ends in arguments[1:]:
                self.symbols = (self.symbols - {index}).union(*map(symbols_of, ends))
        elif not isinstance(node, Application) and kind.free_symbols is not Basic.free_symbols:
            self.symbols = frozenset(node.free_symbols)


survey = lru_cache(maxsize=4096)(Survey)


def symbols_of(node: Basic) -> frozenset[Symbol]:
    return survey(node).symbols


def has_sequence(node: Basic) -> bool:
    return survey(node).has_sequence


def is_arithmetic(node: Basic) -> bool:
    return survey(node).is_arithmetic


def is_infinite(node: Basic) -> bool:
    return not is_arithmetic(node) and bool(node.is_infinite)


def relations_in(node: Basic) -> set[Relational]:
    if not survey(node).has_relation:
        return set()
    return set().union([node] if isinstance(node, Relational) else [], *map(relations_in, node.args))


def outline(node: Basic, names: dict[Symbol, str]) -> Hashable:
    """What two trees share if they are the same once some symbols go by other names."""
    if not (arguments := node.args):
        return names.get(node, node)
    parts = [outline(argument, names) for argument in arguments]
    return node.func, *(sorted(parts, key=hash) if node.is_Add or node.is_Mul else parts)
