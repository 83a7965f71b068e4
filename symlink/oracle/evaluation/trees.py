"""Quick questions about SymPy trees."""

from collections.abc import Hashable
from functools import lru_cache

from sympy import Basic, Dummy, Product, Sum, Symbol
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational


def key(symbol: Symbol) -> str:
    """What a variable is called in a scope. Strings hash much faster than symbols."""
    return f"{symbol.name} {symbol.dummy_index}" if type(symbol) is Dummy else symbol.name


@lru_cache(maxsize=4096)
def symbols_of(node: Basic) -> frozenset[Symbol]:
    """The free symbols. SymPy would work them out anew each time, and rebuild the term of a sum for it."""
    if type(node).free_symbols is Basic.free_symbols:
        return frozenset().union(*map(symbols_of, node.args))
    if type(node) not in (Sum, Product):
        return frozenset(node.free_symbols)
    symbols = symbols_of(node.function)
    for index, *ends in node.limits:
        symbols = (symbols - {index}).union(*map(symbols_of, ends))
    return symbols


@lru_cache(maxsize=4096)
def has_sequence(node: Basic) -> bool:
    return isinstance(node, AppliedUndef) or any(map(has_sequence, node.args))


@lru_cache(maxsize=4096)
def is_arithmetic(node: Basic) -> bool:
    """Whether a node is built from symbols and rationals by the four operations alone."""
    if node.is_Pow:
        return node.exp.is_Integer and is_arithmetic(node.base)
    if node.is_Add or node.is_Mul:
        return all(map(is_arithmetic, node.args))
    return node.is_Symbol or node.is_Rational


def is_infinite(node: Basic) -> bool:
    return not is_arithmetic(node) and bool(node.is_infinite)


def relations_in(node: Basic) -> set[Relational]:
    if is_arithmetic(node):
        return set()
    return set().union([node] if isinstance(node, Relational) else [], *map(relations_in, node.args))


def size(node: Basic) -> int:
    return 1 + sum(map(size, node.args))


def outline(node: Basic, names: dict[Symbol, str]) -> Hashable:
    """What two trees share if they are the same once some symbols go by other names."""
    if not (arguments := node.args):
        return names.get(node, node)
    parts = [outline(argument, names) for argument in arguments]
    return node.func, *(sorted(parts, key=hash) if node.is_Add or node.is_Mul else parts)
