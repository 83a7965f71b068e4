"""Closed forms of linear recurrences in two indices. Each method has a file, and only proposes."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

from sympy import Expr, Piecewise, Sum

from symlink.kernel.problems import Recurrence
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Step
from symlink.solvers.two_indices.green.method import green_candidates
from symlink.solvers.two_indices.guessing.evidence import Evidence
from symlink.solvers.two_indices.stencil import Stencil, linear_parts, main_rule, stencil_of
from symlink.solvers.two_indices.transport import transport_candidates


def candidates(problem: Recurrence) -> Iterator[Candidate]:
    """Proposed solutions, best first. Ends by raising NoMethod."""
    evidence, main = Evidence(problem), main_rule(problem)
    stencil = None if main is None else stencil_of(main, problem)
    proposed: set[Expr] = set()
    for candidate in _best_first(evidence, stencil):
        if candidate.expression not in proposed:
            proposed.add(candidate.expression)
            yield candidate
    raise NoMethod(_reason(problem, stencil), _findings(evidence, stencil))


def _findings(evidence: Evidence, stencil: Stencil | None) -> tuple[Step, ...]:
    if stencil is None or not evidence.values:
        return ()
    from symlink.solvers.two_indices.generating import generating_function, row_polynomial

    found = generating_function(evidence, stencil) or row_polynomial(evidence, stencil)
    return () if found is None else (found,)


def _best_first(evidence: Evidence, stencil: Stencil | None) -> Iterator[Candidate]:
    """A derived formula comes before a guessed one, unless it has a sum or cases and the guess has no sum."""
    derived = _derived(evidence, stencil)
    held = next(derived, None)
    if held is not None and not held.expression.has(Sum, Piecewise):
        yield held
        held = None
    from symlink.solvers.two_indices.guessing.terms import guessed_candidates  # for start-up time

    guessed = guessed_candidates(evidence)
    if held is None:
        yield from chain(guessed, derived)
    else:
        yield from sorted([held, *guessed], key=_awkwardness)
        yield from derived
    if stencil is not None:
        from symlink.solvers.two_indices.generating import multinomial_candidates  # for start-up time
        from symlink.solvers.two_indices.guessing.triangles import triangle_candidates  # for start-up time

        yield from triangle_candidates(evidence, stencil)
        yield from multinomial_candidates(evidence, stencil)


def _awkwardness(candidate: Candidate) -> tuple[bool, int]:
    formula = candidate.expression
    return formula.has(Sum), sum(len(cases.args) for cases in formula.atoms(Piecewise))


def _derived(evidence: Evidence, stencil: Stencil | None) -> Iterator[Candidate]:
    problem, main = evidence.problem, main_rule(evidence.problem)
    with suppress(NoMethod):  # an edge has no closed form, which need not stop the other methods
        if main is not None:
            yield from transport_candidates(problem, main)
        yield from green_candidates(problem)
    if stencil is not None:
        from symlink.solvers.two_indices.evolution import evolution_candidates  # for start-up time

        yield from evolution_candidates(evidence, stencil)


def _reason(problem: Recurrence, stencil: Stencil | None) -> str:
    if any(linear_parts(rule, problem.name) is None for rule in problem.rules):
        cause = "the recurrence is not linear"
    elif stencil is None:
        cause = "the interior is not ruled by one recurrence with constant steps"
    elif any(weight.has(*problem.indices) for weight in stencil.weights.values()):
        cause = "no hypergeometric factor was found that reduces the recurrence to counting lattice paths"
    else:
        cause = "no Green's function was found for these steps and edges"
    return f"{cause}, and no formula guessed from a table of values holds"
