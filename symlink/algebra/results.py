"""Results, and the steps that lead to them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from sympy import Basic, Expr, Symbol
from sympy.logic.boolalg import Boolean

if TYPE_CHECKING:
    from symlink.algebra.certificates import Certificate
    from symlink.algebra.problems import Problem

Status = Literal["proved", "checked", "approximation", "measured", "diverges", "refuted", "unsolved"]


@dataclass(frozen=True)
class Line:
    """One displayed formula: `left relation right`, for the range `where`."""

    left: Basic
    right: Basic
    where: tuple[Boolean, ...] = ()
    relation: Literal["=", "≈", "~", "->"] = "="


@dataclass(frozen=True)
class Table:
    """Rows of cells under a header. Strings are text, and SymPy objects are mathematics."""

    header: tuple[str | Basic, ...]
    rows: tuple[tuple[str | Basic, ...], ...]


@dataclass(frozen=True)
class Step:
    """One numbered step. In `reason`, strings are text and SymPy objects are inline mathematics."""

    title: str
    reason: tuple[str | Basic, ...]
    lines: tuple[Line, ...] = ()
    table: Table | None = None


def listed(items: tuple[Basic, ...]) -> list[str | Basic]:
    """Inline formulas with commas between them."""
    return [part for item in items for part in (", ", item)][1:]


@dataclass(frozen=True)
class Agreement:
    """The oracle agreed to `digits` significant digits at each of `points` points."""

    digits: int
    points: int


@dataclass(frozen=True)
class Counterexample:
    """A point, parameters included, where the problem gives `expected` and the claim gives `claimed`.

    `claimed` is None where the claim is undefined.
    """

    at: Mapping[Symbol, Expr]
    expected: Expr
    claimed: Expr | None


@dataclass(frozen=True)
class Result:
    """One answer and how far it can be trusted.

    `expression` is a function of `variables` wherever `conditions` hold. Once all parameters have values,
    `values` maps index tuples to numbers, and a scalar has `value`; an estimate adds `error`, or `errors`
    beside `values`. `reason` says why a result is unsolved, diverges, or is only an approximation.
    """

    status: Status
    symbol: Basic | None = None
    expression: Expr | None = None
    variables: tuple[Symbol, ...] = ()
    conditions: tuple[Boolean, ...] = ()
    values: Mapping[tuple[int, ...], Expr] = field(default_factory=dict, repr=False)
    value: Expr | None = None
    error: Expr | None = None
    errors: Mapping[tuple[int, ...], Expr] = field(default_factory=dict, repr=False)
    reason: str = ""
    numeric: Agreement | None = None
    counterexample: Counterexample | None = None
    problem: Problem | None = field(default=None, repr=False)
    certificate: Certificate | None = field(default=None, repr=False)

    def _repr_markdown_(self) -> str:
        """How Jupyter shows a result on its own: as its derivation would."""
        from symlink.report.notebook import result_markdown

        return result_markdown(self)
