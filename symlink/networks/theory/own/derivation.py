"""The derivation from a user's master equations, once their steady state is shown to be one."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from sympy import Add, And, Expr, Piecewise

from symlink.deadline import OutOfTime
from symlink.engine.outcomes import Outcome, late
from symlink.engine.restatement import restate
from symlink.engine.systems.numbers import approximated
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.problems import Facts, Quantity, Recurrence
from symlink.networks.equations.steady_state import NotSteady
from symlink.networks.floating.rounding import rounded
from symlink.networks.models.model import Model
from symlink.networks.names import DEGREES, k, t, unsolved
from symlink.networks.observables.definitions import OBSERVABLES
from symlink.networks.observables.known_network import Findings, Work, lacking, named
from symlink.networks.theory.own.exchanges import exchange_system
from symlink.networks.theory.own.steadiness import Steady, steady_degrees, steady_links
from symlink.networks.theory.own.totals import as_a_flow
from symlink.networks.theory.recurrences import solve_in_turn
from symlink.records.steps import Line, Step
from symlink.report.result import Result

T = TypeVar("T")


def derive_from_equations(model: Model, work: Work, *, observables: bool = True) -> Findings:
    if model.masters.exchanges:
        return _derive_exchanges(model, work)
    degrees = _attempt(lambda: steady_degrees(model), work)
    links: Steady | str | None = None
    if model.masters.has_links:
        links = degrees if isinstance(degrees, str) else _attempt(lambda: steady_links(model, degrees), work)
    findings = Findings(steps=[_written_step(model, degrees, links)] if model.masters.written else [])
    if isinstance(degrees, str):
        findings.add("degree_distribution", Outcome(unsolved("degree_distribution", degrees), ()))
    elif len(degrees.recurrences) > 1:
        _add_kinds(findings, degrees, work)
    else:
        known = [each for each in (degrees, links) if isinstance(each, Steady)]
        model = replace(model, facts=known[-1].facts)
        if known[-1].growth and len(known) == 2:
            model = replace(model, links=factored(known[-1].growth / (degrees.growth or 1)))
        flows = tuple(as_a_flow(replace(each.recurrences[0], facts=model.facts)) for each in known)
        findings.steps.append(restate(flows[0], "Steady state of the degrees"))

        def link_steps(recurrence: Recurrence) -> tuple[Step]:
            return (restate(recurrence, "Steady state of the link-space"),)

        solve_in_turn(model, findings, flows, link_steps, OBSERVABLES if observables else {}, work)
    if isinstance(links, str):
        findings.add("link_space", Outcome(unsolved("link_space", links), ()))
    return findings


def _attempt(find: Callable[[], T], work: Work) -> T | str:
    """A steady state, or the reason why there is none to report."""
    try:
        return work.budget.run(find, 0.5)
    except NotSteady as failure:
        return str(failure)
    except OutOfTime:
        return late(work.budget)


def _written_step(model: Model, degrees: Steady | str, links: Steady | str | None) -> Step:
    words: list[str | Expr] = ["In a steady state each count is a fixed share of its total."]
    for found, what in ((degrees, "nodes"), (links, "links")):
        if isinstance(found, Steady) and found.growth is not None:
            words += [" These equations give ", found.growth * t, f" {what}."]
    if isinstance(degrees, Steady):
        words += [
            " The leading order in the time gives the equations below. No share is negative, and a "
            "disturbance of any of them dies out."
        ]
    return Step("The master equations", tuple(words), model.masters.written)


def _add_kinds(findings: Findings, degrees: Steady, work: Work) -> None:
    """With several kinds of node, each has its own share, and c is their sum."""
    kinds = degrees.recurrences
    for number, each in enumerate(kinds):
        findings.steps.append(restate(each, f"Steady state of {each.name}"))
        share = Quantity(each.unknown, (k,), each.domain, degrees.facts, kinds[: number + 1])
        findings.add(each.name, work.settled(share))
    if any(each.domain != kinds[0].domain for each in kinds):
        terms = [Piecewise((each.unknown, And(*each.domain)), (0, True)) for each in kinds]
    else:
        terms = [each.unknown for each in kinds]
    domain = min((each.domain for each in kinds), key=lambda bounds: bounds[0].lts.as_coeff_Add()[0])
    whole = named(
        "degree_distribution", work.settled(Quantity(Add(*terms), (k,), domain, degrees.facts, kinds))
    )
    findings.steps.append(Step("All the nodes", ("The kinds add up:",), (Line(DEGREES, Add(*terms)),)))
    findings.results = {"degree_distribution": whole.result, **findings.results}


def _derive_exchanges(model: Model, work: Work) -> Findings:
    found = _attempt(lambda: exchange_system(model), work)
    steady = found if isinstance(found, str) else Steady((), found[1], {})
    findings = Findings(steps=[_written_step(model, steady, None)] if model.masters.written else [])
    if isinstance(found, str):
        findings.add("degree_distribution", Outcome(unsolved("degree_distribution", found), ()))
        return findings
    system, kinds = found[0], found[0].unknowns
    findings.steps.append(restate(system.about(kinds[0]), "Steady state of the degrees"))
    for kind in kinds:
        name = kind.name if len(kinds) > 1 else "degree_distribution"
        share, problem = work.sharing(0.5 / len(kinds), kind.term), system.about(kind)
        outcome = share.settled(problem, values=False)
        if outcome.result.status == "unsolved":
            outcome = approximated(problem, outcome.result.reason, work.digits, work.budget.part(0.5))
        findings.add(name, outcome)
    if len(kinds) > 1:
        whole = named("degree_distribution", _added_up(list(findings.results.values()), system.facts, work))
        findings.results = {"degree_distribution": whole.result, **findings.results}
    return findings


def _added_up(shares: list[Result], facts: Facts, work: Work) -> Outcome:
    """The sum of some shares, which is as sure as the least sure of them."""
    first = shares[0]
    if all(share.status == "proved" for share in shares):
        facts = facts.given(*(test for share in shares for test in share.conditions if not test.has(k)))
        domain = tuple(test for test in first.conditions if test.has(k))
        return work.settled(Quantity(Add(*(share.expression for share in shares)), (k,), domain, facts))
    points = [at for at in first.values if all(at in share.values for share in shares)]
    if not points or any(share.status == "unsolved" for share in shares):
        return lacking("degree_distribution", "the share of each kind")
    pairs = {
        at: rounded(
            Add(*(s.values[at] for s in shares)), Add(*(s.errors.get(at, 0) for s in shares)), work.digits - 1
        )
        for at in points
    }
    values, errors = ({at: pair[side] for at, pair in pairs.items()} for side in (0, 1))
    reason = "it is the sum of the shares of the kinds"
    return Outcome(Result("approximation", variables=(k,), values=values, errors=errors, reason=reason), ())
