"""Solve a recurrence one range at a time; the last terms of each range start the next."""

from collections.abc import Iterator

from sympy import Function, S

from symlink.kernel.expressions.arithmetic import (
    applied,
    minus,
    plus,
    times,
)
from symlink.kernel.expressions.polynomials import factors_of
from symlink.kernel.problems import Recurrence, references
from symlink.kernel.regions.region import Region
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.one_index.equation import (
    MOST_EARLY_TERMS,
    Linear,
    Solution,
    backward_coefficients,
    is_before,
    linear_parts,
    normalised,
    zeros_and_poles,
)
from symlink.solvers.one_index.known_terms import KnownTerms
from symlink.solvers.one_index.linear.first_order import unrolled
from symlink.solvers.one_index.linear.methods import linear_solutions
from symlink.solvers.one_index.ranges import Range, ranges
from symlink.solvers.one_index.transforms.history import without_history
from symlink.solvers.one_index.transforms.linearising import linearised
from symlink.solvers.one_index.transforms.riccati import as_fraction, fractional

_SHORT = 3  # a range of so few terms is clearer as a list


def piece_by_piece(recurrence: Recurrence) -> Iterator[Candidate]:
    final, known, region, steps = _up_to_the_last(recurrence)
    for solution in _solutions(final, known, region):
        yield from completed(solution.after(*steps), final, known)


def only_unrolled(recurrence: Recurrence) -> Iterator[Candidate]:
    """The product and the sum of a linear recurrence of first order, with no attempt to close them."""
    final, known, region, steps = _up_to_the_last(recurrence)
    found = _linear(final, known, region)
    if found is not None and found[0].order == 1:
        yield from completed(unrolled(found[0]).after(*steps, *found[1]), final, known)


def last_equation(recurrence: Recurrence) -> Linear:
    """The linear equation that the terms obey in the end."""
    final, known, region, _ = _up_to_the_last(recurrence)
    if final.last is not S.Infinity:
        raise NoMethod(f"{known.index} cannot grow without bound")
    if (found := _linear(final, known, region)) is None:
        raise NoMethod("the recurrence is not linear with fixed steps")
    return found[0]


def _up_to_the_last(recurrence: Recurrence) -> tuple[Range, KnownTerms, Region, tuple[Step, ...]]:
    *earlier, final = ranges(recurrence)
    known = KnownTerms(recurrence.name, recurrence.indices[0], (*earlier, final)[0].first)
    region = Region.of_facts(recurrence.facts)
    return final, known, region, tuple(step for piece in earlier for step in _settled(piece, known, region))


def completed(solution: Solution, piece: Range, known: KnownTerms) -> Iterator[Candidate]:
    """A formula for the tail of the last range, joined to the terms before it."""
    known.step_until(solution.start, piece.rule)
    for expression in known.joined(solution.expression, solution.start):
        steps = solution.steps
        if expression != solution.expression:
            reason = ("The terms before that range are kept apart.",)
            steps += (
                Step("Join the ranges", reason, (Line(Function(known.name)(known.index), expression),)),
            )
        yield Candidate(expression, steps)


def _settled(piece: Range, known: KnownTerms, region: Region) -> tuple[Step, ...]:
    """Add a range with an end to the known terms."""
    is_short = is_before(piece.last, plus(piece.first, _SHORT))
    try:
        solution = None if is_short else next(_solutions(piece, known, region), None)
    except NoMethod:
        if not is_before(piece.last, plus(piece.first, MOST_EARLY_TERMS)):
            raise
        solution = None
    if solution is None or is_before(piece.last, solution.start):
        known.step_until(plus(piece.last, 1), piece.rule)
        return ()
    known.step_until(solution.start, piece.rule)
    while known.parts and is_before(solution.start, plus(known.parts[-1][0], 1)):
        known.parts.pop()
    known.parts.append((known.next, piece.last, solution.expression))
    reason = ("One rule holds from ", piece.first, " to ", piece.last, ", so solve it there first.")
    return (Step("Take one range", reason), *solution.steps)


def _solutions(piece: Range, known: KnownTerms, region: Region) -> Iterator[Solution]:
    if (found := _linear(piece, known, region)) is None:
        yield from _not_linear(piece, known, region)
    else:
        yield from (solution.after(*found[1]) for solution in linear_solutions(found[0]))


def _linear(piece: Range, known: KnownTerms, region: Region) -> tuple[Linear, tuple[Step, ...]] | None:
    n, name = known.index, known.name
    _require_pivot(piece, known)
    residual = minus(times(piece.rule.pivot, applied(Function(name), n)), piece.rule.right)
    residual, delay, steps = without_history(residual, name, n)
    parts = linear_parts(residual, name, n)
    if parts is None:
        return None
    if max(parts[0], default=None) != 0:
        raise NoMethod("the recurrence does not give each term from earlier ones")
    coefficients, forcing = normalised(backward_coefficients(parts[0]), parts[1])
    order = len(coefficients) - 1
    start = plus(piece.first, delay - order)
    if is_before(start, known.start):
        start = known.start
    known.step_until(plus(start, order), piece.rule)
    values = tuple(known.value(plus(start, step)) for step in range(order))
    return Linear(name, n, coefficients, forcing, start, values, region), steps


def _not_linear(piece: Range, known: KnownTerms, region: Region) -> Iterator[Solution]:
    n, name, start = known.index, known.name, piece.first - 1
    fraction = as_fraction(piece.rule.right / piece.rule.pivot, Function(name)(n - 1))
    if fraction is not None:
        yield from fractional(
            fraction, Linear(name, n, fraction, S.Zero, start, (known.value(start),), region)
        )
        return
    steps_back = [n - term.args[0] for term in references(piece.rule.right, name)]
    if not all(step.is_Integer for step in steps_back):
        raise NoMethod("the recurrence does not step back by fixed amounts")
    right, start = piece.rule.right / piece.rule.pivot, piece.first - max(steps_back)
    values = tuple(known.value(start + step) for step in range(max(steps_back)))
    yield from linearised(Function(name)(n), right, Linear(name, n, (), right, start, values, region))


def _require_pivot(piece: Range, known: KnownTerms) -> None:
    top = times(*[factor for factor, power in factors_of(piece.rule.pivot)[1] if power > 0])
    for point in zeros_and_poles(top, known.index):
        steps = minus(point, piece.first)
        if steps.is_Integer and steps.p >= 0 and is_before(minus(point, 1), piece.last):
            raise NoMethod(f"the recurrence does not fix {Function(known.name)(point)}: its coefficient is 0")
