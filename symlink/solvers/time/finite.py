"""Finitely many differential equations, each state by itself."""

from collections.abc import Iterator

from sympy import Dummy, Pow, Tuple, log
from sympy.logic.boolalg import Boolean

from symlink.algebra.intervals import interval
from symlink.forms import cases
from symlink.kernel.expressions.polynomials import factored, factors_of
from symlink.kernel.problems import System
from symlink.kernel.regions.region import Region
from symlink.records.candidates import NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.systems.proposals import Proposal, Solver
from symlink.solvers.time.lines import said_of
from symlink.solvers.time.odes import Clock

_MOST_STATES = 12


def state_by_state(system: System, solver: Solver) -> Iterator[Proposal]:
    clock, terms = Clock.of(system), []
    for unknown in system.unknowns:
        if len(unknown.term.args) == 1:
            terms.append(unknown.term)
            continue
        low, high = interval(unknown.domain, unknown.term.args[0], Region.of_facts(system.facts))
        if not (low.is_Integer and high.is_Integer and high - low < _MOST_STATES):
            raise NoMethod("no method fits these rates")
        terms += [unknown.term.func(place, clock.time) for place in range(low, high + 1)]
    marks = {term: Dummy() for term in terms}
    rates, starts = (
        {mark: said_of(system, term, initial=initial).xreplace(marks) for term, mark in marks.items()}
        for initial in (False, True)
    )
    found = clock.solved(rates, starts)
    values = {term: found[mark] for term, mark in marks.items()}
    formulas = {unknown.term: cases.state_by_state(unknown.term, values) for unknown in system.unknowns}
    step = Step(
        "Integrate", ("Integrate from the initial values.",), tuple(map(Line, values, values.values()))
    )
    yield Proposal(formulas, (step,))
    if ends := _blow_ups(Tuple(*values.values()), clock):
        yield Proposal(formulas, (step,), ends)


def _blow_ups(formulas: Tuple, clock: Clock) -> tuple[Boolean, ...]:
    """That the time stays before the place where a denominator, a root or a logarithm comes to an end."""
    t, bases = clock.time, [part.args[0] for part in formulas.atoms(log)]
    bases += [part.base for part in formulas.atoms(Pow) if not (part.exp.is_Integer and part.exp > 0)]
    factors = {factor for base in bases for factor, _ in factors_of(base)[1] if factor.has(t)}
    lines = (
        f for f in factors if f.is_polynomial(t) and not f.diff(t).has(t) and not clock.region.nonzero(f)
    )
    return tuple(t < end for end in sorted((factored(t - line / line.diff(t)) for line in lines), key=str))
