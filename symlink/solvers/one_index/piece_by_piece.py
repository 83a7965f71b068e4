"""Solve a recurrence one range at a time; the last terms of each range start the next."""

from collections.abc import Iterator

from sympy import Expr, Function, S

from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.problems import Recurrence, references
from symlink.kernel.regions.region import Region
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.one_index.equation import (
    MOST_EARLY_TERMS,
    Linear,
    Solution,
    backward_coefficients,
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
    length = piece.last - piece.first + 1
    try:
        solution = None if (length - _SHORT).is_nonpositive else next(_solutions(piece, known, region), None)
    except NoMethod:
        if not (length - MOST_EARLY_TERMS).is_nonpositive:
            raise
        solution = None
    if solution is None or (piece.last - solution.start).is_negative:
        known.step_until(piece.last + 1, piece.rule)
        return ()
    known.step_until(solution.start, piece.rule)
    while known.parts and (known.parts[-1][0] - solution.start).is_nonnegative:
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
    residual, delay, steps = without_history(piece.rule.pivot * Function(name)(n) - piece.rule.right, name, n)
    parts = linear_parts(residual, name, n)
    if parts is None:
        return None
    if max(parts[0], default=None) != 0:
        raise NoMethod("the recurrence does not give each term from earlier ones")
    coefficients, forcing = normalised(backward_coefficients(parts[0]), parts[1])
    order = len(coefficients) - 1
    start = piece.first + delay - order
    if (known.start - start).is_positive:
        start = known.start
    known.step_until(start + order, piece.rule)
    values = tuple(known.value(start + step) for step in range(order))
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
    top: Expr = factored(piece.rule.pivot).as_numer_denom()[0]
    for point in zeros_and_poles(top, known.index):
        inside = piece.last is S.Infinity or (piece.last - point).is_nonnegative
        if (point - piece.first).is_Integer and point - piece.first >= 0 and inside:
            raise NoMethod(f"the recurrence does not fix {Function(known.name)(point)}: its coefficient is 0")
