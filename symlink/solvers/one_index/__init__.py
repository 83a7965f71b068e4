"""Closed forms of recurrences in one index."""

from collections.abc import Callable, Iterator
from functools import partial

from sympy import Mod, Pow, S, ceiling, fibonacci, floor, lucas

from symlink.kernel.expressions.parts import has_kind, parts_of
from symlink.kernel.expressions.polynomials import TooLarge
from symlink.kernel.problems import Equations, Recurrence
from symlink.records.candidates import Candidate, NoMethod
from symlink.solvers.one_index.equation import linear_parts
from symlink.solvers.one_index.first_values import from_first_values
from symlink.solvers.one_index.general import general_solutions
from symlink.solvers.one_index.guessing import guessed
from symlink.solvers.one_index.piece_by_piece import only_unrolled, piece_by_piece


def candidates(problem: Recurrence | Equations) -> Iterator[Candidate]:
    """Proposed answers, best first. Ends by raising NoMethod."""
    failures = []
    for method in _methods(problem):
        try:
            yield from method(problem)
        except NoMethod as failure:
            failures.append(failure)
    findings = next((failure.findings for failure in failures if failure.findings), ())
    reason = failures[-1 if isinstance(problem, Equations) else 0] if failures else None
    raise NoMethod(str(reason or "no proposed formula could be confirmed"), findings)


def unrolled_candidates(problem: Recurrence | Equations) -> list[Candidate]:
    """What a linear recurrence of first order can always fall back on; nothing for any other."""
    try:
        if isinstance(problem, Recurrence):
            return list(only_unrolled(problem))
        return list(from_first_values(problem, only_unrolled)) if problem.general else []
    except (NoMethod, TooLarge):
        return []


def _methods(problem: Recurrence | Equations) -> list[Callable[..., Iterator[Candidate]]]:
    if isinstance(problem, Equations):
        return [general_solutions, partial(from_first_values, solver=candidates)]
    if problem.scale > 1:
        from symlink.solvers.one_index.transforms.divide_and_conquer import by_levels  # for start-up time

        return [partial(by_levels, solver=candidates)]
    return [guessed, piece_by_piece] if _hides_recurrence(problem) else [piece_by_piece, guessed]


def _hides_recurrence(problem: Recurrence) -> bool:
    """Whether a rule holds something that the direct methods would leave in a sum, but a guess can close."""
    (n,), rule = problem.indices, problem.rules[-1]
    if has_kind(rule.right, floor, ceiling, Mod, fibonacci, lucas):
        return True
    signs = [
        power
        for power in parts_of(rule.right, Pow) | parts_of(rule.pivot, Pow)
        if power.base is S.NegativeOne
    ]
    parts = linear_parts(rule.right, problem.name, n) if signs else None
    return parts is not None and any(p.has(*signs) for p in (rule.pivot, *parts[0].values()))
