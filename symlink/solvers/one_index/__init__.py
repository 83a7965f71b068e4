"""Closed forms of recurrences in one index."""

from collections.abc import Callable, Iterator
from functools import partial

from sympy import Mod, Pow, ceiling, fibonacci, floor, lucas

from symlink.kernel.problems import Equations, Recurrence
from symlink.records.candidates import Candidate, NoMethod
from symlink.solvers.one_index.equation import linear_parts
from symlink.solvers.one_index.general import general_solutions
from symlink.solvers.one_index.guessing import guessed
from symlink.solvers.one_index.piece_by_piece import piece_by_piece
from symlink.solvers.one_index.transforms.divide_and_conquer import by_levels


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
    if problem.scale > 1:
        return [partial(by_levels, solver=candidates)]
    return [guessed, piece_by_piece] if _hides_recurrence(problem) else [piece_by_piece, guessed]


def _hides_recurrence(problem: Recurrence) -> bool:
    """Whether a rule holds something that the direct methods would leave in a sum, but a guess can close."""
    (n,), rule = problem.indices, problem.rules[-1]
    if rule.right.has(floor, ceiling, Mod, fibonacci, lucas):
        return True
    signs = [power for power in rule.right.atoms(Pow) | rule.pivot.atoms(Pow) if power.base == -1]
    parts = linear_parts(rule.right, problem.name, n) if signs else None
    return parts is not None and any(p.has(*signs) for p in (rule.pivot, *parts[0].values()))
