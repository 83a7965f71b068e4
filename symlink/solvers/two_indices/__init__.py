"""Closed forms of linear recurrences in two indices."""

from __future__ import annotations

from collections.abc import Iterator

from symlink.algebra.certificates import Candidate, NoMethod
from symlink.algebra.problems import Recurrence
from symlink.solvers.two_indices.green import green_candidates


def candidates(problem: Recurrence) -> Iterator[Candidate]:
    """Proposed solutions, best first. Ends by raising NoMethod."""
    yield from green_candidates(problem)
    raise NoMethod("no hypergeometric factor gives this recurrence a known Green's function")
