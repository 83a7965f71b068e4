"""A linear recurrence of first order is a product and a sum, so it need not wait long for anything better."""

from symlink.deadline import Budget
from symlink.engine.outcomes import Outcome
from symlink.engine.road import settle
from symlink.kernel.problems import Equations, Recurrence, expressions_in, references

_SECONDS_FOR_BETTER = 8.0


def settle_sequence(problem: Recurrence | Equations, digits: int, budget: Budget) -> Outcome:
    """As `settle`, but with that to fall back on."""
    left = budget.left()
    if left is None or not _steps_back_once(problem):
        return settle(problem, digits=digits, budget=budget)
    from symlink.solvers.one_index import unrolled_candidates  # the solvers are imported only when needed

    if not (plain := unrolled_candidates(problem)):
        return settle(problem, digits=digits, budget=budget)
    better = settle(problem, digits=digits, budget=budget.part(min(0.8, _SECONDS_FOR_BETTER / max(left, 1))))
    if better.result.status == "proved":
        return better
    last = settle(problem, digits=digits, budget=budget, proposed=plain)
    return last if last.result.status == "proved" else better


def _steps_back_once(problem: Recurrence | Equations) -> bool:
    if len(problem.indices) != 1 or getattr(problem, "scale", 1) != 1 or getattr(problem, "times", ()):
        return False
    (n,) = problem.indices
    terms = (term for part in expressions_in(problem) for term in references(part, problem.name))
    return {term.args[0] - n for term in terms if term.has(n)} in ({-1}, {0, -1}, {0, 1})
