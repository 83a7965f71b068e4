"""Closed forms of recurrences in one index."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from symlink.algebra.certificates import Candidate, NoMethod
from symlink.algebra.problems import Equations, Recurrence
from symlink.solvers.one_index.general import general_solutions
from symlink.solvers.one_index.guessing import guessed
from symlink.solvers.one_index.piece_by_piece import piece_by_piece
from symlink.solvers.one_index.scaling import by_levels


def candidates(problem: Recurrence | Equations) -> Iterator[Candidate]:
    """Proposed answers, best first. Ends by raising NoMethod."""
    failures = []
    for method in _methods(problem):
        try:
            yield from method(problem)
        except NoMethod as failure:
            failures.append(failure)
    findings = next((failure.findings for failure in failures if failure.findings), ())
    raise NoMethod(str(failures[0]) if failures else "no proposed formula could be confirmed", findings)


def _methods(problem: Recurrence | Equations) -> list[Callable[..., Iterator[Candidate]]]:
    if isinstance(problem, Equations):
        return [general_solutions]
    return [partial(by_levels, solver=candidates)] if problem.scale > 1 else [piece_by_piece, guessed]
