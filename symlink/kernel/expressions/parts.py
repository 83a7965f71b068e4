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

from sympy import Basic, Symbol
from sympy.core.function import AppliedUndef, UndefinedFunction

from symlink.kernel.expressions.nodes import (
    BINDER,
    SEQUENCE,
    Node,
    expression_of,
    mask_of,
    node_of,
    nodes_of,
    order_of,
)

_NOTHING: frozenset = frozenset()


class _Masks(dict[tuple[type, ...], int]):
    """The few questions that the code asks of SymPy's classes. The class of a sequence has no bit."""

    def __missing__(self, kinds: tuple[type, ...]) -> int:
        if UndefinedFunction in map(type, kinds):
            return mask_of(kind for kind in kinds if type(kind) is not UndefinedFunction)
        return self.setdefault(kinds, mask_of(kinds))


_MASKS = _Masks()


def symbols_in(expression: Basic) -> frozenset[Symbol]:
    """As `expression.free_symbols`."""
    return node_of(expression).symbols


def has_kind(expression: Basic, *kinds: type) -> bool:
    """As `expression.has(*kinds)`, for classes."""
    found = node_of(expression).kinds
    if found & SEQUENCE and UndefinedFunction in map(type, kinds):
        return bool(parts_of(expression, *kinds))
    return found & _MASKS[kinds] != 0


def parts_of(expression: Basic, *kinds: type) -> frozenset[Basic]:
    """As `expression.atoms(*kinds)`."""
    node = node_of(expression)
    if kinds == (Symbol,) and not node.kinds & BINDER:
        return node.symbols
    if node.kinds & SEQUENCE and UndefinedFunction in map(type, kinds):
        wider = [AppliedUndef if type(kind) is UndefinedFunction else kind for kind in kinds]
        return frozenset([part for part in parts_of(expression, *wider) if isinstance(part, kinds)])
    return _parts_of(node, kinds) if node.kinds & _MASKS[kinds] else _NOTHING


@lru_cache(maxsize=16384)
def _parts_of(whole: Node, kinds: tuple[type, ...]) -> frozenset[Basic]:
    mask, holders, seen, found = _MASKS[kinds], [whole], set(), []
    for node in holders:
        if issubclass(node.head, kinds):
            found.append(node.expression)
        for part in node.parts:
            if part.kinds & mask and part not in seen:
                seen.add(part)
                holders.append(part)
    return frozenset(found)


@lru_cache(maxsize=4096)
def name_of(part: Basic) -> str:
    """As `str(part)`, which is slow: for sorting symbols and terms."""
    if isinstance(part, AppliedUndef):
        return f"{part.name}({', '.join(map(name_of, part.args))})"
    return part.name if type(part) is Symbol else str(part)


def in_order(parts: Iterable[Basic]) -> list[Any]:
    """In an order that depends on nothing but the parts. Symbols go by their names."""
    return [*map(expression_of, sorted(nodes_of([*parts]), key=order_of))]
