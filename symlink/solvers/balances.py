"""Moments and tails of sequences that are known by their balance equations."""

from collections.abc import Iterator
from contextlib import suppress

from sympy import Limit, S, Sum

from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Quantity
from symlink.kernel.regions.region import Region
from symlink.kernel.rules.balance_moments import BalanceMoments
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.moments import positive_condition


def candidates(problem: Quantity) -> Iterator[Candidate]:
    expression, region = problem.expression, Region.of(problem)
    with suppress(Unproved):
        yield Candidate(BalanceMoments(problem).infinite(expression))
    try:
        moments = BalanceMoments(problem)
        value = moments.tail(expression) if isinstance(expression, Limit) else moments.value(expression)
    except Unproved as failure:
        raise NoMethod(str(failure)) from None
    conditions = tuple(positive_condition(pivot, region) for pivot in moments.doubtful_pivots())
    if S.false in conditions or region.given(*conditions).is_empty():
        raise NoMethod("a moment that it needs does not converge")
    reason = (
        "Multiplying the equations by powers of the degrees and summing gives equations for the moments. "
        "The rates are linear, so these close."
    )
    sums = sorted(expression.atoms(Sum) - {expression}, key=str)
    step = Step("Moments", (reason,), tuple(Line(total, moments.value(total)) for total in sums))
    formula = value if value is S.Infinity else factored(value)
    yield Candidate(formula, (step,) if expression.has(Sum) else (), conditions=conditions)
    raise NoMethod("the moments that were found could not be confirmed")
