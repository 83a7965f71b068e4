"""The rate and the initial value of any one term of a system in time."""

from collections.abc import Iterator
from contextlib import suppress

from sympy import Derivative, Dummy, Expr, KroneckerDelta, S, Tuple
from sympy.core.function import AppliedUndef

from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.problems import Constraint, System
from symlink.kernel.regions.branches import resolve
from symlink.kernel.regions.cases import Split
from symlink.kernel.regions.region import Region
from symlink.kernel.rules.finite_sums import written_out
from symlink.records.candidates import NoMethod
from symlink.solvers.systems.stretches import large_sizes


def solved_lines(system: System, *, initial: bool) -> Iterator[tuple[Expr, Expr, Constraint]]:
    """Each term with its derivative, or with its initial value, and the line that says so."""
    for line in system.constraints:
        targets = Tuple(line.left, line.right).atoms(AppliedUndef if initial else Derivative)
        if len(targets) == 1 and (target := targets.pop()).has(system.time) != initial:
            marked = (line.left - line.right).xreplace({target: (mark := Dummy())})
            if not (slope := marked.diff(mark)).has(mark):
                yield target if initial else target.expr, -marked.xreplace({mark: S.Zero}) / slope, line


def said_of(system: System, term: Expr, region: Region | None = None, *, initial: bool) -> Expr:
    """The derivative of a term, or its initial value."""
    region = region or large_sizes(system)
    for own, value, line in solved_lines(system, initial=initial):
        pairs = list(zip(own.args[:-1], term.args[:-1], strict=False))
        point = {n: n + mine - theirs for theirs, mine in pairs for n in system.running if theirs.has(n)}
        is_it = own.name == term.name and all(substitute(theirs, point) == mine for theirs, mine in pairs)
        if is_it and all(region.implies(substitute(test, point)) for test in line.where):
            value = substitute(value, point)
            with suppress(Split):
                value = resolve(value, region)
            return written_out(value)
    raise NoMethod(f"no one line gives the {'initial value' if initial else 'derivative'} of {term}")


def general_rate(system: System) -> Expr:
    """The derivative of the one unknown's general term, away from the edges."""
    (n,) = system.running
    general = [(own, rate) for own, rate, _ in solved_lines(system, initial=False) if own.has(n)]
    if len(general) != 1:
        raise NoMethod("the rates do not have one form for all states")
    return substitute(general[0][1], {n: 2 * n - general[0][0].args[0]})


def starting_state(system: System) -> tuple[Expr, Expr] | None:
    """The one state that is occupied at first, and its value."""
    (n,), found = system.running, []
    for term, value, _ in solved_lines(system, initial=True):
        weight, delta = value.as_independent(n, as_Add=False)
        if value != 0 and not term.has(n):
            found.append((term.args[0], value))
        elif isinstance(delta, KroneckerDelta) and (gap := delta.args[0] - delta.args[1]).diff(n) in (1, -1):
            found.append((term.args[0].subs(n, n - gap / gap.diff(n)), weight))
        elif value != 0:
            return None
    return found[0] if len(found) == 1 else None
