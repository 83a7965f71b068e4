"""Results and derivations as plain data. `report` adds the means to show them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from sympy import Basic, Expr, Symbol
from sympy.logic.boolalg import Boolean

from symlink.kernel.certificates import Certificate
from symlink.kernel.problems import Problem
from symlink.records.steps import Step

Status = Literal["proved", "checked", "approximation", "measured", "diverges", "refuted", "unsolved"]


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
class ResultRecord:
    """One answer and how far it can be trusted.

    `expression` is a function of `variables` wherever `conditions` hold. Once all parameters have values,
    `values` maps index tuples to numbers, and a scalar has `value`; an estimate adds `error`, or `errors`
    beside `values`. `reason` says why a result is unsolved, diverges, or is only an approximation.
    With a `remainder`, the expression is right to within a constant times that, as the first variable grows.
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
    unique: bool | None = None
    remainder: Expr | None = None


@dataclass(frozen=True, repr=False)
class DerivationRecord:
    """`request` records what was asked, and `details` holds further JSON entries such as `nodes`."""

    title: str
    steps: tuple[Step, ...]
    results: Mapping[str, ResultRecord]
    request: Mapping[str, Any] = field(default_factory=dict)
    details: Mapping[str, Any] = field(default_factory=dict)
