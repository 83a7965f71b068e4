"""Closed forms of recurrences in one index."""

from __future__ import annotations

from collections.abc import Iterator

from symlink.algebra.certificates import Candidate, NoMethod
from symlink.algebra.problems import Equations, Recurrence
from symlink.solvers.one_index.piece_by_piece import piece_by_piece


def candidates(problem: Recurrence | Equations) -> Iterator[Candidate]:
    """Proposed answers, best first. Ends by raising NoMethod."""
    if isinstance(problem, Recurrence):
        yield from piece_by_piece(problem)
    raise NoMethod("no proposed formula could be confirmed")
