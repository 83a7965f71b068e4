"""Letters that a problem does not use yet."""

from collections.abc import Collection, Container, Iterator
from itertools import count

from sympy import Basic, Function, Symbol

from symlink.kernel.expressions.parts import parts_of


def symbols_named(stems: Collection[str], taken: Container[str]) -> Iterator[Symbol]:
    """Symbols named by the stems, then by the stems with 1, 2, ... after them, but for those `taken`."""
    names = (f"{stem}{number or ''}" for number in count() for stem in stems)
    return (Symbol(name) for name in names if name not in taken)


def unused_symbols(stems: Collection[str], *parts: Basic) -> Iterator[Symbol]:
    """Symbols whose names no symbol or function in the parts has."""
    return symbols_named(stems, names_in(*parts))


def names_in(*parts: Basic) -> set[str]:
    """Those of all the symbols and functions, bound or free."""
    symbols = {symbol.name for part in parts for symbol in parts_of(part, Symbol) if not symbol.is_Dummy}
    return symbols | {call.func.__name__ for part in parts for call in parts_of(part, Function)}
