"""What the oracle can say of a system with no closed form: its numbers, or why it has none."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from sympy import Function, Limit, Sum, Symbol

from symlink.algebra.intervals import interval
from symlink.deadline import Budget, OutOfTime, within
from symlink.engine import outcomes
from symlink.engine.outcomes import Outcome
from symlink.engine.road import settle
from symlink.errors import InputError
from symlink.kernel.problems import System, parameters
from symlink.kernel.regions.region import Region
from symlink.oracle.failure import Unable, Undefined
from symlink.oracle.systems.comparison import numbers_of, try_out
from symlink.oracle.systems.elimination import Conflict, Open
from symlink.records.steps import Step
from symlink.solvers.systems.generating_function import generating_equations

_LEAST_SECONDS = 2.0
_COUNT = 10


def require_determined(system: System) -> None:
    """Refuses a system that leaves a term open, or whose first equations contradict one another."""
    try:
        with suppress(Unable):
            try_out(system)
    except Open as fault:
        name, point = fault.state
        if system.time:
            term = Function(name)(*point, system.time if fault.lacks_rate else system.start)
            what = "An equation" if fault.lacks_rate else "An initial condition"
            raise InputError(
                f"{what} is missing: no line gives {'the derivative of ' * fault.lacks_rate}{term}."
            ) from None
        advice = "Give one more value" + (
            "." if any(c.left.has(Sum) for c in system.constraints) else ", or a normalisation."
        )
        raise InputError(
            f"A condition is missing: the lines do not fix {Function(name)(*point)}. {advice}"
        ) from None
    except Conflict as fault:
        times = [system.start] if system.time else []
        terms = ", ".join(
            dict.fromkeys(str(Function(name)(*point, *times)) for name, point in fault.states[:4])
        )
        extent = " for general values of the parameters" if parameters(system) else ""
        raise InputError(
            f"The lines contradict one another{extent}: the one about {terms} fails once the others hold. "
            "Correct it, or drop a condition."
        ) from None
    except Undefined as fault:
        raise InputError(f"The equations have no value somewhere in their range: {fault}.") from None


def approximated(system: System, reason: str, digits: int, budget: Budget) -> Outcome:
    """The subject's first values, with their errors; `unsolved` if those cannot be had."""
    findings = generating_equations(system)
    result = outcomes.unsolved(system, reason).result
    if system.subject.has(Limit):
        return Outcome(result, findings)
    if free := parameters(system):
        return Outcome(
            replace(result, reason=f"{reason}; set {', '.join(map(str, free))} to get numbers"), findings
        )
    try:
        values, errors, sure = within(
            budget.left(at_least=_LEAST_SECONDS), lambda: numbers_of(system, _COUNT, digits)
        )
    except (Unable, Undefined, OutOfTime) as failure:
        why = outcomes.late(budget) if isinstance(failure, OutOfTime) else failure
        return Outcome(replace(result, reason=f"{reason}; nor are there numbers, as {why}"), findings)
    entries = (
        {"value": values.get(()), "error": errors.get(())}
        if () in values
        else {"values": values, "errors": errors}
    )
    if not errors:
        return Outcome(replace(result, **entries), findings)
    how = "stepped in time" if system.time else "solved"
    words = (
        f"The equations were {how} on finitely many states, and on more and more until {sure} digits settled."
    )
    reason = f"{reason}, so the equations were truncated and {how}"
    result = replace(result, status="approximation", reason=reason, **entries)
    return Outcome(result, (*findings, Step("Numbers", (words,))))


def moments_of(names: Sequence[str], system: System, digits: int, budget: Budget) -> dict[str, Outcome]:
    """The mean and the variance of the subject along its first index, where they are among the names."""
    n, *others = system.indices
    ends = interval(system.domain, n, Region.of_facts(system.facts))
    total, first, second = (Sum(n**power * system.subject, (n, *ends)) for power in range(3))
    moments = {"mean": first / total, "variance": second / total - (first / total) ** 2}
    rest = replace(system, indices=tuple(others), domain=tuple(b for b in system.domain if not b.has(n)))
    found = {}
    for name in (name for name in names if name in moments):
        result, steps = without_law(replace(rest, subject=moments[name]), digits, budget)
        symbol = Function(name)(*result.variables) if result.variables else Symbol(name)
        found[name] = Outcome(replace(result, symbol=symbol), steps)
    return found


def without_law(system: System, digits: int, budget: Budget) -> Outcome:
    """A quantity over a solution with no closed form: from the equations of the moments, or as numbers."""
    reason = "the solution has no closed form"
    if system.subject.has(Sum):
        outcome = settle(system, digits=digits, budget=budget.part(0.5), values=False)
        if outcome.result.status == "proved":
            return outcome
    return Outcome(approximated(system, reason, digits, budget).result, ())
