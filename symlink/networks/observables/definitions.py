"""What follows from a link-space: row sums, correlations, assortativity and the tail."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

from sympy import Basic, Expr, Function, Limit, Not, Pow, S, Sum, sqrt

from symlink.algebra.letters import names_in, symbols_named
from symlink.engine.outcomes import Outcome
from symlink.kernel.expressions.arithmetic import as_it_stands, minus, over, raised, times
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.problems import Quantity, expressions_in
from symlink.kernel.regions.region import Region
from symlink.networks.names import LINKS, SYMBOLS, i, j, k, unsolved
from symlink.networks.observables.cumulative import cumulative
from symlink.networks.observables.known_network import Solved, Words, Work, named
from symlink.records.steps import Line, Step

Observable = Callable[[Solved, Work], Outcome]
_POWERS = ((0, 0), (1, 1), (1, 0), (0, 1), (2, 0), (0, 2))
c, l = SYMBOLS["degree_distribution"].func, SYMBOLS["link_space"].func
BY_THE_RATIO = (
    "If ",
    c(k),
    " falls as a power of ",
    k,
    ", the ratio of successive terms gives the exponent.",
)


def recovered_degrees(network: Solved, work: Work) -> Outcome:
    ends = S.One if network.directed else k / network.links_per_node  # per node, as a share of all links
    definition = over(network.row_sum(S.One), ends)
    reason = (
        "A row of the link-space counts the link ends at nodes of one degree, so it gives the degrees back."
    )
    return work.explained("Degrees from row sums", reason, definition, work.evaluated(network, definition, k))


def normalisation(network: Solved, work: Work) -> Outcome:
    reason = "Each link is counted " + ("once." if network.directed else "once from each end.")
    definition = network.total(S.One)
    outcome = work.diverging(network, definition) or work.evaluated(network, definition)
    return work.explained("Normalisation", reason, definition, outcome)


def conditional(network: Solved, work: Work) -> Outcome:
    definition = over(l(i, j), built(Sum, l(i, k), (k, network.lowest, S.Infinity)))
    reason = ("The chance that a link from degree ", i, " ends at degree ", j, ".")
    return work.explained("Conditional degree", reason, definition, work.evaluated(network, definition, i, j))


def _along_a_row(weight: Expr) -> Words:
    return "The mean of ", weight, " along row ", k, "."


def knn(network: Solved, work: Work) -> Outcome:
    definition = over(network.row_sum(j), network.row_sum(S.One))
    outcome = unless_divergent(network, work, network.row_sum(j), definition, k)
    return work.explained("Mean degree of neighbours", _along_a_row(j), definition, outcome)


def beta(network: Solved, work: Work) -> Outcome:
    definition = over(network.row_sum(over(1, j)), network.row_sum(S.One))
    outcome = work.evaluated(network, definition, k, patience=0.2 if network.has_short_sums else 0.0)
    return work.explained("Mean inverse degree of neighbours", _along_a_row(over(1, j)), definition, outcome)


def pearson(moment: Callable[[Expr, Expr], Expr], directed: bool = False) -> Expr:
    """The coefficient, from the sums of i^p j^q l(i,j). An undirected link-space is symmetric."""
    whole, joint, first, second, across, up = (moment(*map(S, powers)) for powers in _POWERS)
    spread = minus(times(whole, across), raised(first, 2))
    if directed:
        other = minus(times(whole, up), raised(second, 2))
        return minus(times(whole, joint), times(first, second)) / sqrt(times(spread, other))
    # SymPy would leave this power as it is, but only after a long look at whether the sums are real.
    return times(minus(times(whole, joint), raised(first, 2)), as_it_stands(Pow, spread, S.NegativeOne))


def pearson_step(
    work: Work, outcome: Outcome, total: Callable[[Expr], Expr], directed: bool = False
) -> Outcome:
    """The outcome, explained in moments that have a letter of their own."""
    used = names_in(*expressions_in((outcome.result.problem, LINKS)))
    name, p, q = islice(symbols_named("Spqrsuv", used | {"r"}), 3)
    moment = Function(name.name)
    notation = Line(moment(p, q), total(times(raised(i, p), raised(j, q))))
    reason = "Pearson's coefficient of the degrees at the two ends of a link."
    return work.explained("Assortativity", reason, pearson(moment, directed), outcome, notation)


def assortativity(network: Solved, work: Work) -> Outcome:
    definition = pearson(lambda p, q: network.total(times(raised(i, p), raised(j, q))), network.directed)
    outcome = work.diverging(network, network.total(S.One)) or unless_divergent(
        network, work, network.row_sum(j**2), definition
    )
    if outcome.result.status == "diverges":
        why = "the moments in its definition diverge, so it has no value"
        where = tuple(condition for condition in outcome.result.conditions if not condition.has(k))
        outcome = Outcome(
            replace(outcome.result, expression=None, variables=(), conditions=where, reason=why),
            outcome.steps,
        )
    return pearson_step(work, outcome, network.total, network.directed)


def unless_divergent(network: Solved, work: Work, moment: Expr, definition: Expr, *indices: Basic) -> Outcome:
    """The value of a definition, or else the divergence of the moment that it needs."""
    if diverging := work.diverging(network, moment, k):
        return diverging
    result, steps = work.evaluated(network, definition, *indices)
    stated = (*network.facts.relations, *(index >= network.lowest for index in indices))
    limits = [condition for condition in result.conditions if condition not in stated]
    around = Region.of_facts(network.facts)
    limits = [limit for limit in limits if all(map(around.given(limit).implies, limits))][:1]
    if result.status == "proved" and limits:
        beyond = replace(network, facts=network.facts.given(Not(limits[0])))
        if work.diverging(beyond, moment, k):
            result = replace(
                result, reason=f"it holds for {limits[0]}; for {Not(limits[0])} the sums diverge"
            )
    return Outcome(result, steps)


def tail_exponent(network: Solved, work: Work) -> Outcome:
    definition = Limit(k * (1 - c(k) / c(k - 1)), k, S.Infinity)
    problem = Quantity(Limit(factored(k * (1 - network.degree_ratio)), k, S.Infinity), facts=network.facts)
    result, steps = work.settled(problem)
    if result.status == "diverges":
        result = replace(result, reason="the degree distribution falls faster than any power")
    return work.explained("Tail exponent", BY_THE_RATIO, definition, Outcome(result, steps))


OBSERVABLES: dict[str, Observable] = {
    "recovered_degrees": recovered_degrees,
    "normalisation": normalisation,
    "conditional": conditional,
    "cumulative": cumulative,
    "knn": knn,
    "beta": beta,
    "assortativity": assortativity,
    "tail_exponent": tail_exponent,
}


_SLOWEST = ("cumulative", "knn", "beta")


def observe(
    network: Solved, work: Work, observables: dict[str, Observable] = OBSERVABLES
) -> Iterator[tuple[str, Outcome]]:
    """Each observable by name. The slow ones are worked out last, and none may take all the time."""
    unwanted = set() if work.wanted is None else observables.keys() - work.wanted
    found = {name: Outcome(unsolved(name, "it was not asked for"), ()) for name in unwanted}
    for name in sorted(
        (name for name in observables if name not in unwanted),
        key=lambda name: _SLOWEST.index(name) if name in _SLOWEST else -1,
    ):
        share = 1.0 if len(found) == len(observables) - 1 else 0.5
        found[name] = named(name, observables[name](network, work.sharing(share, SYMBOLS[name])))
    shown: set[object] = set()
    for name in observables:
        yield (
            name,
            Outcome(found[name].result, tuple(_without_repeats(step, shown) for step in found[name].steps)),
        )


def _without_repeats(step: Step, shown: set[object]) -> Step:
    """The step, less the sentences and the lines that an earlier observable has shown."""
    reason = tuple(part for part in step.reason if not (part in shown and _is_sentence(part)))
    lines = tuple(line for line in step.lines if line not in shown)
    shown.update(step.reason, step.lines)
    return replace(step, reason=reason, lines=lines)


def _is_sentence(part: object) -> bool:
    return isinstance(part, str) and part[:1].isupper() and part.endswith(".")
