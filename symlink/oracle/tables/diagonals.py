"""Which rule of a two-index recurrence holds on which stretch of each antidiagonal i + j = s."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from sympy import And, Eq, Expr, Ne, Or, S, to_dnf, to_nnf
from sympy.logic.boolalg import Boolean

from symlink.kernel.problems import Recurrence, references
from symlink.oracle.evaluation.evaluator import Evaluator
from symlink.oracle.iteration.points import Row, linear_rows

Ends = tuple[NDArray[np.int64], NDArray[np.int64]]  # for each s, the range low <= i < high


class Irregular(Exception):
    """The recurrence cannot be swept one antidiagonal at a time."""


@dataclass(frozen=True)
class Stretch:
    """On the antidiagonal s, the cells with `low[s] <= i < high[s]` are `right / pivot`."""

    pivot: Expr
    right: Expr
    low: NDArray[np.int64]
    high: NDArray[np.int64]


def stretches(recurrence: Recurrence, size: int, half: bool) -> list[Stretch]:
    """Disjoint stretches that cover the domain up to `size`; with `half`, only where i <= j."""
    s = np.arange(2 * size + 1)
    square = np.maximum(s - size, 0), np.minimum(s // 2 if half else s, size) + 1
    domain = _rows(recurrence, recurrence.domain)
    if any(not any(_bounds_below(row, axis) for row in domain) for axis in (1, 2)) and not _is_triangle(
        domain
    ):
        raise Irregular
    free, found = [_narrowed(square, domain)], []
    for rule in recurrence.rules:
        for case in _cases(rule.where):
            low, high = _narrowed(square, _rows(recurrence, case))
            fixed = {c.lhs: c.rhs for c in case if isinstance(c, Eq) and c.lhs.is_Symbol and c.rhs.is_Integer}
            pivot, right = (_on_edge(part, fixed, recurrence) for part in (rule.pivot, rule.right))
            taken = _occupied([(np.maximum(a, low), np.minimum(b, high)) for a, b in free])
            found += [Stretch(pivot, right, *ends) for ends in taken]
            free = _occupied(
                [end for a, b in free for end in ((a, np.minimum(b, low)), (np.maximum(a, high), b))]
            )
    if free:
        raise Irregular
    return found


def _on_edge(part: Expr, fixed: dict[Expr, Expr], recurrence: Recurrence) -> Expr:
    """On the edge i = 1, the term u(1, j-1) is u(i, j-1)."""
    terms = {
        term: term.func(
            *(
                a + index - fixed[index] if index in fixed and a.is_Integer else a
                for a, index in zip(term.args, recurrence.indices, strict=True)
            )
        )
        for term in references(part, recurrence.name)
    }
    return part.xreplace(terms)


def _bounds_below(row: Row, axis: int) -> bool:
    """Whether a row keeps one index at 0 or above."""
    return row[axis] > 0 and row[0] <= 0 and row[3 - axis] == 0


def _is_triangle(domain: list[Row]) -> bool:
    """Whether one index is never negative, and the other is never below it."""
    return any(
        _bounds_below(first, axis) and second[0] <= 0 and second[axis] <= 0 < second[3 - axis]
        for axis in (1, 2)
        for first in domain
        for second in domain
    )


def _cases(where: tuple[Boolean, ...]) -> list[tuple[Boolean, ...]]:
    """A condition as alternatives, each a set of equations and inequalities."""
    condition = to_nnf(And(*where), simplify=False).replace(Ne, lambda a, b: Or(a < b, a > b))
    return [And.make_args(case) for case in Or.make_args(to_dnf(condition)) if case is not S.false]


def _rows(recurrence: Recurrence, conditions: tuple[Boolean, ...]) -> list[Row]:
    rows = [linear_rows(c, recurrence.indices, Evaluator()) for c in conditions if c is not S.true]
    if not all(rows) or any(abs(entry) > 2**40 for group in rows for row in group for entry in row):
        raise Irregular
    return [row for group in rows for row in group]


def _narrowed(ends: Ends, rows: list[Row]) -> Ends:
    low, high = ends
    for constant, across, down in rows:
        rest, slope = constant + down * np.arange(len(low)), across - down
        if slope > 0:
            low = np.maximum(low, -(rest // slope))
        else:
            high = np.minimum(high, rest // -slope + 1) if slope else np.where(rest >= 0, high, low)
    return low, np.maximum(low, high)


def _occupied(candidates: list[Ends]) -> list[Ends]:
    return [(low, high) for low, high in candidates if (low < high).any()]
