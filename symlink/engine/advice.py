"""Facts such as `m integer`, which a user may have taken for granted, and which give a better answer."""

from dataclasses import replace

from sympy import Symbol, binomial, factorial, ff, fibonacci, gamma, harmonic, lucas, rf

from symlink.deadline import Budget
from symlink.engine.outcomes import Outcome
from symlink.engine.road import settle
from symlink.forms.rewriting.cost import cost
from symlink.kernel.expressions.parts import parts_of
from symlink.kernel.problems import Equations, Facts, Quantity, Recurrence, expressions_in, parameters
from symlink.kernel.stirling import stirling1
from symlink.report.result import Result

_COUNTING = (binomial, factorial, ff, fibonacci, gamma, harmonic, lucas, rf, stirling1)
_GAINS = {
    "unsolved": "it has a closed form",
    "checked": "a formula is proved",
    "proved": "there is a plainer answer",
}


def with_advice(
    problem: Quantity | Recurrence | Equations, outcome: Outcome, digits: int, budget: Budget
) -> Outcome:
    """The same result, with those facts named in its reason."""
    result = outcome.result
    for symbols in _counts(problem, result) if result.status in _GAINS else ():
        for signs in ((), tuple(symbol >= 0 for symbol in symbols)):
            facts = Facts(problem.facts.relations, (*problem.facts.integers, *symbols)).given(*signs)
            found, _ = settle(
                replace(problem, facts=facts), digits=digits, budget=budget.part(0.3), values=False
            )
            if found.status == "proved" and (
                result.status != "proved" or _is_plainer(found, result, symbols)
            ):
                lines = (*(f"{symbol} integer" for symbol in symbols), *map(str, signs))
                advice = f"{_GAINS[result.status]} if you assume " + " and ".join(
                    f"'{line}'" for line in lines
                )
                reason = "; ".join(filter(None, (result.reason, advice)))
                return outcome._replace(result=replace(result, reason=reason))
    return outcome


def _counts(problem: Quantity | Recurrence | Equations, result: Result) -> list[tuple[Symbol, ...]]:
    """The real parameters that stand where a count usually does: each alone, and then all.

    A proved answer is in question only if one of them stands below in a binomial.
    """
    kinds = (binomial,) if result.status == "proved" else _COUNTING
    calls = [call for part in expressions_in(problem) for call in parts_of(part, *kinds)]
    real = [symbol for symbol in parameters(problem) if symbol not in problem.facts.integers] if calls else []
    found = [symbol for symbol in real if any(call.args[-1].has(symbol) for call in calls)]
    if result.status != "proved":
        found += [
            symbol for symbol in real if symbol not in found and any(call.has(symbol) for call in calls)
        ]
    return list(dict.fromkeys((*((symbol,) for symbol in found), tuple(found)))) if found else []


def _is_plainer(found: Result, old: Result, symbols: tuple[Symbol, ...]) -> bool:
    """Whether it is shorter, or the old answer had to narrow the range of these symbols."""
    stated = old.problem.facts.relations if old.problem else ()
    is_narrowed = any(test.has(*symbols) for test in old.conditions if test not in stated)
    return is_narrowed or cost(found.expression) < cost(old.expression)
