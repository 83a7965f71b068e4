"""Which method solves which system. Each proposes formulas for all the unknowns."""

from collections.abc import Iterator
from dataclasses import replace

from sympy import Sum

from symlink.kernel.problems import System
from symlink.records.candidates import Candidate, NoMethod
from symlink.solvers.systems import fitting, self_consistency, uncoupling
from symlink.solvers.systems.chain_moments import moment_candidates
from symlink.solvers.systems.proposals import Method, Solver, as_candidate
from symlink.solvers.time import characteristics, finite, in_turn


def candidates(system: System, solver: Solver) -> Iterator[Candidate]:
    """`solver` proves the sums and recurrences that a method meets. Ends by raising NoMethod."""
    if system.subject.has(Sum):
        yield from moment_candidates(system)
    failures = []
    system = _with_known_totals(system)
    for method in _methods(system):
        try:
            yield from (as_candidate(system.subject, found) for found in method(system, solver))
        except NoMethod as failure:
            failures.append(failure)
    findings = next((failure.findings for failure in failures if failure.findings), ())
    raise NoMethod(str(failures[0]) if failures else "no proposed formula could be confirmed", findings)


def _methods(system: System) -> list[Method]:
    ranks = {len(unknown.term.args) - bool(system.time) for unknown in system.unknowns}
    if not system.time and 0 in ranks:
        return [self_consistency.by_constants]
    if max(ranks) > 1 or min(ranks) < 0:
        raise NoMethod("there is no method for such equations in several indices")
    if system.time and ranks == {1} and len(system.unknowns) == 1:
        endless = [characteristics.by_characteristics, characteristics.free_walk, in_turn.in_turn]
        return [*endless, in_turn.geometric, finite.state_by_state]
    if system.time:
        return [finite.state_by_state]
    if len(system.unknowns) > 1:
        return [fitting.all_at_once, uncoupling.one_by_one, uncoupling.through_one]
    return [fitting.fitted, fitting.by_iteration, fitting.all_at_once]


def _with_known_totals(system: System) -> System:
    """A line such as P(0) = r Sum(P(n)) takes its sum from the normalisation."""
    given = [line for line in system.constraints if isinstance(line.left, Sum) and line.right.is_number]
    totals = {line.left: line.right for line in given if not line.where}
    lines = (
        line
        if line in given
        else replace(line, left=line.left.xreplace(totals), right=line.right.xreplace(totals))
        for line in system.constraints
    )
    return replace(system, constraints=tuple(lines))
