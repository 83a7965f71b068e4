"""What can still be said of a sum that does not close: a fact that would close it, or else its recurrence."""

from contextlib import suppress
from dataclasses import replace

from sympy import Symbol, binomial, factorial, ff, gamma, rf

from symlink.deadline import Budget, OutOfTime
from symlink.engine.outcomes import Outcome
from symlink.engine.road import settle
from symlink.kernel.expressions.polynomials import TooLarge
from symlink.kernel.problems import Facts, Quantity, parameters
from symlink.records.candidates import NoMethod
from symlink.records.steps import Line, Step


def with_what_is_left(problem: Quantity, outcome: Outcome, digits: int, budget: Budget) -> dict[str, Outcome]:
    """The outcome as `sum`; and if that is unsolved, any advice in its reason, and any `recurrence`."""
    if outcome.result.status != "unsolved":
        return {"sum": outcome}
    recurrence = _proved_recurrence(problem, digits, budget)
    outcome = _with_advice(problem, outcome, digits, budget)
    if recurrence is None:
        return {"sum": outcome}
    shared = tuple(replace(step, scope=None) for step in outcome.steps)  # their S(n) is that of the result
    return {"sum": outcome._replace(steps=shared), "recurrence": recurrence}


def _with_advice(problem: Quantity, outcome: Outcome, digits: int, budget: Budget) -> Outcome:
    """An unsolved result whose reason names the facts, such as `m integer`, under which it is proved."""
    for symbols in _counts(problem):
        for signs in ((), tuple(symbol >= 0 for symbol in symbols)):
            facts = Facts(problem.facts.relations, (*problem.facts.integers, *symbols)).given(*signs)
            found, _ = settle(
                replace(problem, facts=facts), digits=digits, budget=budget.part(0.3), values=False
            )
            if found.status == "proved":
                lines = (*(f"{symbol} integer" for symbol in symbols), *map(str, signs))
                advice = " and ".join(f"'{line}'" for line in lines)
                reason = f"{outcome.result.reason}; it has a closed form if you assume {advice}"
                return outcome._replace(result=replace(outcome.result, reason=reason))
    return outcome


def _counts(problem: Quantity) -> list[tuple[Symbol, ...]]:
    """The real parameters that stand where a count usually does: each alone, and then all."""
    calls = problem.expression.atoms(binomial, factorial, ff, gamma, rf)
    real = (symbol for symbol in parameters(problem) if symbol not in problem.facts.integers)
    found = sorted(
        (symbol for symbol in real if any(call.has(symbol) for call in calls)),
        key=lambda symbol: not any(call.args[-1].has(symbol) for call in calls),
    )
    return list(dict.fromkeys((*((symbol,) for symbol in found), tuple(found)))) if found else []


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
