"""The numbered steps of a derivation."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from sympy import And, Basic, Eq, Expr, S, Symbol
from sympy.logic.boolalg import Boolean

from symlink.kernel.regions.scopes import substitute


@dataclass(frozen=True)
class Line:
    """One displayed formula: `left relation right`, for the range `where`."""

    left: Basic
    right: Basic
    where: tuple[Boolean, ...] = ()
    relation: Literal["=", "≈", "~", "∝", "->"] = "="

    def at(self, fixed: Mapping[Symbol, Expr]) -> Line:
        """The line with its fixed indices filled in, as people write it."""
        kept = (test for test in self.where if not (isinstance(test, Eq) and test.lhs in fixed))
        where = tuple(test for test in (substitute(test, fixed) for test in kept) if And(test) is not S.true)
        return Line(substitute(self.left, fixed), substitute(self.right, fixed), where, self.relation)


@dataclass(frozen=True)
class Table:
    """Rows of cells under a header. Strings are text, and SymPy objects are mathematics."""

    header: tuple[str | Basic, ...]
    rows: tuple[tuple[str | Basic, ...], ...]


@dataclass(frozen=True)
class Step:
    """One numbered step. In `reason`, strings are text and SymPy objects are inline mathematics.

    The steps of a solver share a `scope`: the names in its problem. Any other letter is the solver's own.
    """

    title: str
    reason: tuple[str | Basic, ...]
    lines: tuple[Line, ...] = ()
    table: Table | None = None
    scope: frozenset[str] | None = field(default=None, compare=False, repr=False)


def listed(items: tuple[Basic, ...]) -> list[str | Basic]:
    """Inline formulas with commas between them."""
    return [part for item in items for part in (", ", item)][1:]
