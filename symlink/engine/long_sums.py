"""Sums with a great many terms, whose exact value may be a fraction too long to write."""

from contextlib import suppress
from dataclasses import replace

from sympy import Eq, Rational, Sum

from symlink import oracle
from symlink.algebra.letters import unused_symbols
from symlink.deadline import Budget, OutOfTime
from symlink.engine import outcomes
from symlink.engine.outcomes import Outcome
from symlink.engine.road import settle
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.problems import Quantity, parameters
from symlink.kernel.regions.scopes import Range
from symlink.oracle.failure import Unable, Undefined
from symlink.records.steps import Line, Step
from symlink.syntax.expressions import guards
from symlink.syntax.expressions.sizes import OverLimit, digits_of
from symlink.syntax.limits import MAX_DIGITS, MAX_FACTORIAL

_TOO_LONG = "its exact value is too long to write out"


def settle_sum(problem: Quantity, *, digits: int, budget: Budget) -> Outcome:
    """As `settle`, but a value that could not be written is left as the sum, beside its decimal."""
    span = Range.of(problem.expression)
    if span.lower.is_Integer and span.upper.is_Integer and span.upper > max(span.lower, MAX_FACTORIAL):
        n = next(unused_symbols("n", problem.expression, *problem.facts.relations))
        total = Sum(span.term, (span.variable, span.lower, n))
        general, steps = settle(
            Quantity(total, (n,), (n >= span.lower,), problem.facts),
            digits=digits,
            budget=budget.part(0.5),
            values=False,
        )
        if general.status == "proved":
            try:
                guards.substitute(general.expression, {n: span.upper})
            except OverLimit:
                why = ("The sum is this formula at ", Eq(n, span.upper), ".")
                last = Step("Put in the limit", why, (Line(total, general.expression),))
                return _in_decimals(problem, (*steps, last), digits, budget)
    outcome = settle(problem, digits=digits, budget=budget)
    formula = outcome.result.expression
    if (
        formula is not None
        and not symbols_in(formula)
        and any(digits_of(number) > MAX_DIGITS for number in formula.atoms(Rational))
    ):
        return _in_decimals(problem, (), digits, budget)
    return outcome


def _in_decimals(problem: Quantity, steps: tuple[Step, ...], digits: int, budget: Budget) -> Outcome:
    result = outcomes.unsolved(problem, _TOO_LONG).result
    if not (parameters(problem) or problem.indices):
        with suppress(Unable, Undefined, OutOfTime):
            values, agreement = budget.run(lambda: oracle.estimate(problem, digits=digits))
            result = replace(
                result, status="checked", expression=problem.expression, value=values[()], numeric=agreement
            )
    return Outcome(result, steps)
