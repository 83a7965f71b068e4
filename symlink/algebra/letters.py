"""Letters that a problem does not use yet."""

from collections.abc import Collection, Container, Iterator
from itertools import count

from sympy import Basic, Function, Symbol, Tuple

from symlink.kernel.expressions.arithmetic import as_it_stands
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
    found = parts_of(as_it_stands(Tuple, *parts), Symbol, Function)
    return {part.name if part.is_Symbol else type(part).__name__ for part in found if not part.is_Dummy}
