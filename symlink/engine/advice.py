"""Facts such as `m integer`, which a user may have taken for granted, and which give a better answer."""

from dataclasses import replace

from sympy import Expr, Symbol, binomial, factorial, ff, fibonacci, gamma, harmonic, lucas, rf

from symlink.deadline import Budget
from symlink.engine.outcomes import Outcome
from symlink.engine.road import settle
from symlink.errors import InputError
from symlink.forms.rewriting.cost import cost
from symlink.kernel.expressions.parts import parts_of, symbols_in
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
            try:
                found, _ = settle(
                    replace(problem, facts=facts), digits=digits, budget=budget.part(0.3), values=False
                )
            except InputError:  # some whole value leaves a term undefined
                continue
            if found.status == "proved" and _is_better(found, result, symbols):
                lines = (f"'{line}'" for line in (*(f"{symbol} integer" for symbol in symbols), *signs))
                advice = f"{_GAINS[result.status]} if you assume {' and '.join(lines)}"
                reason = "; ".join(filter(None, (result.reason, advice)))
                return outcome._replace(result=replace(result, reason=reason))
    return outcome


def _counts(problem: Quantity | Recurrence | Equations, result: Result) -> list[tuple[Symbol, ...]]:
    """The real parameters that may have been meant as counts: each alone, and then all.

    A proved answer is in question only for one that stands as in C(k, m), ff(k, m) or (k - m)!.
    """
    calls = [call for part in expressions_in(problem) for call in parts_of(part, *_COUNTING)]
    real = [symbol for symbol in parameters(problem) if symbol not in problem.facts.integers] if calls else []
    found = [symbol for symbol in real if any(_is_count_in(call, symbol) for call in calls)]
    if result.status != "proved":
        found += [s for s in real if s not in found and any(call.has(s) for call in calls)]
    return list(dict.fromkeys((*((symbol,) for symbol in found), tuple(found)))) if found else []


def _is_count_in(call: Expr, symbol: Symbol) -> bool:
    if symbol not in symbols_in(last := call.args[-1]):
        return False
    return isinstance(call, binomial | ff) or (isinstance(call, factorial) and last.coeff(symbol) == -1)


def _is_better(found: Result, old: Result, symbols: tuple[Symbol, ...]) -> bool:
    """Whether it alone is proved, or is shorter, or the old answer had to narrow these symbols."""
    stated = old.problem.facts.relations if old.problem else ()
    is_narrowed = any(test.has(*symbols) for test in old.conditions if test not in stated)
    return old.status != "proved" or is_narrowed or cost(found.expression) < cost(old.expression)
