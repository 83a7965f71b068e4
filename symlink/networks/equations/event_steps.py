"""The steps that show a model's events, and which of them gives which term of the master equations."""

from collections.abc import Sequence
from contextlib import suppress

from sympy import Add, Basic, Derivative, Eq, Expr, Function

from symlink.engine.restatement import rule_line
from symlink.kernel.expressions.arithmetic import as_it_stands, over, times
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.problems import Balance, Recurrence
from symlink.networks.equations.balances import in_whole_numbers, mean_degree, sides
from symlink.networks.equations.event_terms import Terms, all_terms, each_terms, mean_weights
from symlink.networks.equations.steady_state import NotSteady
from symlink.networks.models.events import Event
from symlink.networks.models.model import Model
from symlink.networks.names import DEGREES, LINKS, MEAN_DEGREE, L, M, N, X, i, j, k, t
from symlink.records.steps import Line, Step

Words = list[str | Basic]

_DEEDS = {
    "add link": "adds a link, whose two ends are each",
    "remove node": "removes a random node, with its links",
    "remove link": "removes a random link",
    "rewire": "moves a random end of a random link to a node",
}


def described(event: Event, is_alone: bool = False) -> Words:
    subject = "The one event" if is_alone else f"Event {event.number}"
    words: Words = [f"{subject}, at the rate ", event.rate, ", "]
    if event.kind == "add node":
        links = " link, to a node" if event.links == 1 else " links, each to a node"
        words += ["adds a node with ", *(["no links"] if event.links == 0 else [event.links, links])]
    else:
        words.append(_DEEDS[event.kind])
    if event.chooses:
        words += [" chosen with the weight ", event.kernel] if event.kernel.has(k) else [" chosen at random"]
    return [*words, ". "]


def events_step(model: Model) -> Step:
    terms = all_terms(model.events)
    words = [part for event in model.events for part in described(event, len(model.events) == 1)]
    words += ["There are ", N(t), " nodes and ", M(t), " links, so the mean degree is "]
    words += [as_it_stands(Eq, MEAN_DEGREE, over(times(2, M(t)), N(t))), "."]
    for kernel, mean in mean_weights(model.events).items():
        if kernel.has(k):
            why = ", since it is linear." if mean.has(MEAN_DEGREE) else ", to be found."
            words += [" The mean of ", kernel, " is ", mean, why]
    lines = [Line(Derivative(N(t), t), terms.nodes), Line(Derivative(M(t), t), terms.links)]
    with suppress(NotSteady):
        lines.append(Line(MEAN_DEGREE, factored(mean_degree(model)[0]), relation="->"))
    return Step(
        "The attachment kernel" if model.family == "growth" else "The events", tuple(words), tuple(lines)
    )


def _master_step(
    title: str, words: Words, count: Expr, letter: str, events: Sequence[Event], changes: Sequence[Expr]
) -> Step:
    rate = Derivative(count, t)
    if len(events) == 1:
        return Step(title, tuple(words), (Line(rate, changes[0]),))
    names = [Function(f"{letter}_{event.number}")(*count.args) for event in events]
    for name, event in zip(names, events, strict=True):
        words = [*words, " ", name, f" comes from {event.name}."]
    return Step(title, tuple(words), (Line(rate, Add(*names)), *map(Line, names, changes)))


def node_master_step(model: Model, terms: Sequence[Terms] = ()) -> Step:
    words: Words = [X(k, t), " counts the nodes of degree ", k, ". A node moves one degree when it gains or "]
    words += ["loses a link. The equation holds on average, in a large network."]
    changes = [each.node_change for each in terms or each_terms(model.events)]
    return _master_step("Node-space master equation", words, X(k, t), "F", model.events, changes)


def link_master_step(model: Model, terms: Sequence[Terms] = ()) -> Step:
    ends = (" a newer node of", " an older one of") if model.directed else ("", "")
    words: Words = [
        L(i, j, t),
        f" counts the links from{ends[0]} degree ",
        i,
        f" to{ends[1]} degree ",
        j,
        ". ",
    ]
    words += [
        "A link moves when an end gains a link or loses another. The equation assumes that there are no "
        "short cycles: no link is made twice, and no event changes both ends of a link."
    ]
    changes = [each.link_change(model.directed) for each in terms or each_terms(model.events)]
    return _master_step("Link-space master equation", words, L(i, j, t), "G", model.events, changes)


def steady_step(problem: Recurrence | Balance) -> Step:
    if problem.name == DEGREES.name:
        title, form = "Steady state of the degrees", (X(k, t), times(N(t), DEGREES))
    else:
        title, form = "Steady state of the link-space", (L(i, j, t), times(M(t), LINKS))
    words: Words = ["In the steady state ", as_it_stands(Eq, *form), ". Putting that in removes the time"]
    if isinstance(problem, Recurrence):
        return Step(title, (*words, ":"), tuple(rule_line(problem, rule) for rule in problem.rules))
    pivot, right = in_whole_numbers(*sides(problem))
    where = tuple(index >= problem.lowest for index in problem.indices)
    words += [
        ". All terms below degree ",
        problem.lowest,
        " are 0, and the others sum to ",
        problem.total,
        ":",
    ]
    return Step(title, tuple(words), (Line(pivot * problem.unknown, right, where),))
