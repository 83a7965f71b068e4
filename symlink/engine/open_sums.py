"""What can still be said of a sum that does not close: a fact that would close it, or else its recurrence."""

from contextlib import suppress
from dataclasses import replace

from symlink.deadline import Budget, OutOfTime
from symlink.engine.advice import with_advice
from symlink.engine.outcomes import Outcome
from symlink.engine.road import settle
from symlink.kernel.expressions.polynomials import TooLarge
from symlink.kernel.problems import Quantity
from symlink.records.candidates import NoMethod
from symlink.records.steps import Line, Step


def with_what_is_left(problem: Quantity, outcome: Outcome, digits: int, budget: Budget) -> dict[str, Outcome]:
    """The outcome as `sum`, with any advice in its reason; and if it is unsolved, any `recurrence`."""
    recurrence = _proved_recurrence(problem, digits, budget) if outcome.result.status == "unsolved" else None
    outcome = with_advice(problem, outcome, digits, budget)
    if recurrence is None:
        return {"sum": outcome}
    shared = tuple(replace(step, scope=None) for step in outcome.steps)  # their S(n) is that of the result
    return {"sum": outcome._replace(steps=shared), "recurrence": recurrence}


def _proved_recurrence(problem: Quantity, digits: int, budget: Budget) -> Outcome | None:
    """A result whose `symbol` is a combination of the sums S(n), S(n + 1), ..., and which gives its value."""
    from symlink.solvers.sums.recurrences import recurrence_of  # the sum solvers are slow to import

    with suppress(NoMethod, OutOfTime, TooLarge):
        if (found := budget.run(lambda: recurrence_of(problem))) is not None:
            result, steps = settle(found.quantity, digits=digits, budget=budget, proposed=[found.candidate])
            if result.status == "proved":
                line = Line(found.left, result.expression, found.candidate.conditions)
                first = Step("State the recurrence", ("With its first values, it fixes the sum.",), (line,))
                return Outcome(replace(result, symbol=found.left, values={}), (first, *steps))
    return None
