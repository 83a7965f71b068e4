"""The link-space of a network with a given degree distribution and no correlations."""

from contextlib import suppress
from dataclasses import replace

from sympy import Add, Eq, Expr, S, Sum

from symlink.deadline import OutOfTime
from symlink.engine.outcomes import Outcome
from symlink.errors import InputError
from symlink.kernel.identity import is_zero
from symlink.kernel.problems import Quantity
from symlink.kernel.regions.region import Region
from symlink.networks.models.distributions import Law, from_degree_m, law_of
from symlink.networks.models.model import Model
from symlink.networks.names import DEGREES, LINKS, MEAN_DEGREE, SYMBOLS, i, j, k
from symlink.networks.observables.definitions import observe, unless_divergent
from symlink.networks.observables.direct_sums import readable
from symlink.networks.observables.known_network import Findings, Work, lacking, named
from symlink.networks.observables.uncorrelated import (
    Uncorrelated,
    add_uncorrelated,
    late_ratio,
    product_form,
    tail_exponent,
)
from symlink.records.candidates import NoMethod
from symlink.records.steps import Line, Step, listed
from symlink.report.result import Result
from symlink.solvers.attempts import first_proved

_LATER_STARTS = 20


def derive_nonassortative(model: Model, work: Work, *, observables: bool = True) -> Findings:
    law, total = _with_total(law_of(model.distribution, model.facts), work)
    findings = Findings(steps=[_support_step(law, total, model)])
    degrees = work.evaluated(_network(law, law.lowest), law.weight / law.moment(), k)
    findings.add("degree_distribution", named("degree_distribution", Outcome(degrees.result, ())))
    if degrees.result.expression is None:
        findings.add("link_space", lacking("link_space", "the degree distribution"))
        return findings
    if work.wants_only("degree_distribution"):
        return findings
    mean = _mean(law, total, replace(work, symbol=MEAN_DEGREE))
    findings.steps += (*mean.steps, _independence_step())
    has_mean = mean.result.status in ("proved", "checked")
    if has_mean:
        law = law.given(*mean.result.conditions)
    links = findings.add(
        "link_space", named("link_space", _links(law, work) if has_mean else _no_links(mean))
    )
    findings.results["mean_degree"] = mean.result
    if observables and links.expression is not None and (value := mean.result.expression) is not None:
        findings.provisional = ("recovered_degrees", "normalisation", "assortativity") * value.has(Sum)
        add_uncorrelated(findings, _with_links(law, total, value), work)
        for name in findings.provisional:
            findings.results[name] = _on_trust(findings.results[name])
    elif observables:
        findings.add(*next(observe(_network(law), work, {"tail_exponent": tail_exponent})))
    return findings


def _network(law: Law, lowest: Expr | None = None) -> Uncorrelated:
    """The network before its links are known. By default it leaves out degree 0, as links do."""
    ratio = late_ratio(law.weight) if law.highest is S.Infinity else S.Zero
    lowest = (law.lowest or S.One) if lowest is None else lowest
    ratio = S.NaN if ratio is None else ratio
    return Uncorrelated(S.Zero, ratio, lowest, S.One, law.facts, weights=law.weight, highest=law.highest)


def _with_links(law: Law, total: Expr, mean: Expr) -> Uncorrelated:
    """The total cancels from the links. A sum that has no closed form stays, and cancels in its turn."""
    network = _network(law)
    n = network.index
    ends = Sum(n * DEGREES.func(n), (n, network.lowest, law.highest)) if mean.has(Sum) else mean * total
    return replace(network, links=2 * product_form(DEGREES, ends), links_per_node=ends / (2 * total))


def _on_trust(result: Result) -> Result:
    """A result in which series have cancelled is only as sure as their convergence."""
    if result.status != "proved":
        return result
    reason = "series with no closed form cancel from it, and their convergence is shown outside the checker"
    return replace(result, status="checked", certificate=None, reason=reason)


def _mean(law: Law, total: Expr, work: Work) -> Outcome:
    moment = law.moment(1)
    outcome = unless_divergent(_network(law), work, moment, moment if total == 1 else moment / law.moment())
    definition = Sum(k * DEGREES, (k, law.lowest, law.highest))
    result, (step,) = work.explained(
        "Mean degree", "The number of link ends for each node.", definition, outcome
    )
    if result.status == "proved":
        step = replace(step, lines=(*step.lines, Line(MEAN_DEGREE, result.expression)))
    return named("mean_degree", Outcome(result, (step,)))


def _independence_step() -> Step:
    conditional = SYMBOLS["conditional"]
    reason = (
        "With no correlations, a link ends at degree ",
        j,
        " in proportion to the link ends there, wherever it starts. Row ",
        i,
        " holds the ends at degree ",
        i,
        ", and all rows together hold 2 for each link.",
    )
    lines = (
        Line(conditional, j * DEGREES.func(j) / MEAN_DEGREE),
        Line(LINKS, 2 * i * DEGREES.func(i) * conditional / MEAN_DEGREE),
        Line(LINKS, 2 * product_form(DEGREES, MEAN_DEGREE)),
    )
    return Step("No correlations", reason, lines)


def _links(law: Law, work: Work) -> Outcome:
    """The total cancels, so the link-space may be closed where the total is not."""
    definition = 2 * product_form(law.weight, law.moment(1))
    return Outcome(work.evaluated(_network(law), definition, i, j).result, ())


def _no_links(mean: Outcome) -> Outcome:
    if mean.result.status != "diverges":
        return lacking("link_space", "the mean degree")
    reason = "the mean degree diverges, so no share of the links has a given degree at its ends"
    return Outcome(replace(mean.result, expression=None, reason=reason), ())


def _closed_total(law: Law, work: Work) -> tuple[Law, Expr]:
    """The law with the conditions that its sum needs, and that sum: closed if it can be."""
    with suppress(NoMethod, OutOfTime):
        found = work.budget.run(lambda: first_proved(Quantity(law.moment(), facts=law.facts)), 0.3)
        if found.expression.has(S.Infinity, S.NegativeInfinity, S.NaN) and not found.expression.has(Sum):
            raise InputError(f"The sum of {law.weight} over k diverges, so it cannot be normalised.")
        law = law.given(*found.conditions)
        return law, readable(found.expression, law.region)
    return law, law.moment()


def _with_total(law: Law, work: Work) -> tuple[Law, Expr]:
    """The law from the degree that makes it sum to 1, if there is one, and its total."""
    law, total = _closed_total(law, work)
    region = Region.of_facts(law.facts)
    if total.has(Sum):
        return law, total
    if region.nonnegative(-total):
        raise InputError(f"A degree distribution cannot be negative, but this one sums to {total}.")
    for later in range(_starts_to_try(law)):
        rest = total - Add(*(law.at(law.lowest + step) for step in range(later)))
        if is_zero(rest - 1, region) and law.at(law.lowest + later) != 0:
            return replace(law, lowest=law.lowest + later), S.One
        if region.positive(1 - rest) or law.lowest + later == law.highest:
            break
    if (from_m := from_degree_m(law)) and (found := _closed_total(from_m, work))[1] == 1:
        return found
    return law, total


def _starts_to_try(law: Law) -> int:
    """A start past degree 1 is looked for only in a formula with a constant factor, which was put there to
    normalise it. That k/2^k sums to 1 from degree 3 is an accident."""
    is_scaled = law.weight.as_independent(k, as_Add=False)[0] != 1
    return _LATER_STARTS if is_scaled else 2 if law.lowest == 0 else 1


def _support_step(law: Law, total: Expr, model: Model) -> Step:
    words: list[str | Expr] = ["The degrees start at ", Eq(k, law.lowest)]
    words += [] if law.highest is S.Infinity else [" and end at ", Eq(k, law.highest)]
    words += [", and the formula is not negative there"]
    if assumed := tuple(fact for fact in law.facts.relations if fact not in model.facts.relations):
        words += [", given ", *listed(assumed)]
    words += [". It sums to 1." if total == 1 else ". It is normalised: divided by its sum."]
    words += [" Nodes of degree 0 have no place in the link-space."] if law.lowest == 0 else []
    lines = () if total.has(Sum) else (Line(law.moment(), total),)
    return Step("The degree distribution", tuple(words), lines)
