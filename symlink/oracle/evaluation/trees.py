"""Quick questions about SymPy trees."""

from functools import lru_cache

from sympy import Basic, Dummy, Symbol
from sympy.core.function import AppliedUndef


def key(symbol: Symbol) -> str:
    """What a variable is called in a scope. Strings hash much faster than symbols."""
    return f"{symbol.name} {symbol.dummy_index}" if isinstance(symbol, Dummy) else symbol.name


@lru_cache(maxsize=4096)
def symbols_of(node: Basic) -> frozenset[Symbol]:
    if node.is_Add or node.is_Mul or node.is_Pow:
        return frozenset().union(*map(symbols_of, node.args))
    return frozenset(node.free_symbols)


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
