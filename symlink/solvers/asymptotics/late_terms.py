"""The equation that the late terms of a sequence obey, and those terms themselves, from the oracle."""

from contextlib import suppress

from flint import acb, arb
from sympy import S

from symlink.kernel.problems import Recurrence, System
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import substitute
from symlink.oracle.arithmetic.numbers import working_precision
from symlink.oracle.evaluation.evaluator import Evaluator
from symlink.oracle.failure import Imprecise, Meter, Unable, Undefined
from symlink.oracle.iteration.terms import Iteration
from symlink.oracle.systems.settling import settled
from symlink.records.candidates import NoMethod
from symlink.solvers.one_index.equation import Linear, backward_coefficients, normalised
from symlink.solvers.one_index.piece_by_piece import last_equation
from symlink.solvers.systems.stretches import in_stretches

_MOST_BITS = 200_000
_MOST_STEPS = 3_000_000
Window = list[acb]  # a term, and those just before it


def late_equation(problem: Recurrence | System) -> Linear:
    if isinstance(problem, Recurrence):
        return last_equation(problem)
    if problem.time or len(problem.unknowns) != 1 or len(problem.running) != 1:
        raise NoMethod("with no closed form, an expansion needs one unknown, in one index and not in time")
    late = [each for each in in_stretches(problem, problem.constraints)[0] if each.last is S.Infinity]
    if len(late) != 1 or not late[0].first.is_Integer:
        raise NoMethod("no one equation holds from some index on")
    weights, source, n, first, _ = late[0]
    back = {n: n - late[0].shifts[-1]}
    slopes = {shift - late[0].shifts[-1]: substitute(weight, back) for (_, shift), weight in weights.items()}
    coefficients, forcing = normalised(backward_coefficients(slopes), -substitute(source, back))
    return Linear(problem.unknowns[0].name, n, coefficients, forcing, first, None, Region())


def spread(window: Window) -> arb:
    """The largest error, as a share of the largest term."""
    return max(term.rad() for term in window) / max(term.abs_lower() for term in window)


def late_terms(
    problem: Recurrence | System, start: int, ends: tuple[int, ...], count: int, bits: int
) -> list[Window]:
    """`count` terms up to each end, from the problem as it was stated."""
    try:
        if isinstance(problem, System):
            windows = _by_truncation(problem, ends, count, bits)
        else:
            windows = _by_iteration(problem, start, ends, count, bits)
    except (Undefined, Unable) as failure:
        raise NoMethod(f"the terms could not be computed: {failure}") from None
    if any(all(term.is_zero() for term in window) for window in windows):
        raise NoMethod(f"the terms are 0 from some {problem.indices[0]} on")
    if not all(term.imag.contains(0) for window in windows for term in window):
        raise NoMethod("the terms are not real")
    return windows


def _by_iteration(
    problem: Recurrence, start: int, ends: tuple[int, ...], count: int, bits: int
) -> list[Window]:
    precision = 4 * bits + ends[-1]
    while precision < _MOST_BITS:
        with working_precision(precision), suppress(Imprecise):
            sequence = Iteration(problem, Evaluator(), precision)
            terms = {n: acb(sequence((n,))) for n in range(start, ends[-1] + 1)}
            windows = [[terms[end - back] for back in range(count)] for end in ends]
            if all(
                all(t.is_zero() for t in each) or spread(each) < arb(2) ** (-2 * bits) for each in windows
            ):
                return windows
        precision *= 3
    raise Unable("too many digits cancel in the recurrence")


def _by_truncation(problem: System, ends: tuple[int, ...], count: int, bits: int) -> list[Window]:
    lowest = Region.of(problem).bounds(problem.indices[0])[0]
    if lowest is None:
        raise Unable("the index has no lowest value")
    found = settled(problem, {}, (), ends[-1] + 1 - int(lowest), bits, Meter(_MOST_STEPS), wary=True)
    places = [[(end - back,) for back in range(count)] for end in ends]
    return [[acb(found.values[at]) + arb(0, found.errors[at]) for at in window] for window in places]
