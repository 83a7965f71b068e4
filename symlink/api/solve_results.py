"""The results of `solve`, under their names."""

from collections.abc import Mapping, Sequence

from symlink.deadline import Budget
from symlink.engine.advice import with_advice
from symlink.engine.fall_back import settle_sequence
from symlink.engine.restatement import restate
from symlink.kernel.problems import System
from symlink.records.steps import Step
from symlink.report.result import Result
from symlink.syntax.posing import Posed
from symlink.workers.parts import keep


def solved(posed: Posed, digits: int, budget: Budget) -> tuple[dict[str, Result], tuple[Step, ...]]:
    """One unknown alone is the `solution`. Otherwise each unknown and asked quantity has its name."""
    problem = posed.problem
    if problem is not None and not (isinstance(problem, System) or posed.asked or posed.at):
        keep({}, [opening := restate(problem)])
        outcome = settle_sequence(problem, digits, budget)
        keep({"solution": outcome.result}, outcome.steps)
        result, steps = with_advice(problem, outcome, digits, budget)
        return {"solution": result}, (opening, *steps)
    from symlink.engine.systems.solving import Solving  # for start-up time

    solving = Solving(digits, budget)
    solving.solve(posed)
    is_alone = len(solving.results) == 1 and not posed.asked
    keep(found := {"solution" if is_alone else name: each for name, each in solving.results.items()})
    return found, tuple(solving.steps)


def with_further_results(
    found: Mapping[str, Result], names: Sequence[str], terms: int, digits: int, budget: Budget
) -> tuple[dict[str, Result], tuple[Step, ...]]:
    """Of the one sequence, or of the one that is asked for. Where several remain, each adds its name."""
    from symlink.engine.further_results import further_results

    sequences = {
        name: each for name, each in found.items() if each.problem is not None and each.problem.indices
    }
    asked = {
        name: each for name, each in sequences.items() if each.unique is None and each.status == "proved"
    }
    chosen = (asked if len(sequences) > 2 else {}) or sequences or dict([next(iter(found.items()))])
    if len(chosen) == 2 and len(asked) == 1:  # N(k,t) = t n(k)
        chosen = {name: each for name, each in chosen.items() if name not in asked}
    results = dict(found)
    steps: tuple[Step, ...] = ()
    for number, (own, result) in enumerate(chosen.items()):
        share = budget.part(1 / (len(chosen) - number))
        suffix = "" if len(chosen) == 1 else f"_{own}"
        more = further_results(names, result, terms=terms, digits=digits, budget=share, suffix=suffix)
        if result.status != "proved" and isinstance(result.problem, System) and result.problem.indices:
            from symlink.engine.systems.numbers import moments_of

            more |= {
                name + suffix: each for name, each in moments_of(names, result.problem, digits, share).items()
            }
        for name, outcome in more.items():
            results[name], steps = outcome.result, steps + outcome.steps
    return results, steps
