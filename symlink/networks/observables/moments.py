"""What the balance equations give exactly when all kernels are linear, even where c and l have no formula."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from sympy import Expr, Limit, Max, S, Sum

from symlink.engine.outcomes import Outcome
from symlink.kernel.problems import Quantity
from symlink.networks.equations.balances import balances, mean_degree
from symlink.networks.models.model import Model
from symlink.networks.names import DEGREES, LINKS, SYMBOLS, i, j, k
from symlink.networks.observables.definitions import BY_THE_RATIO, pearson, pearson_step
from symlink.networks.observables.known_network import Words, Work, named
from symlink.report.result import Result

MOMENTS = ("mean_degree", "second_moment", "third_moment")
_STEPS: dict[str, tuple[str, Words]] = {
    "mean_degree": ("Mean degree", "The number of link ends for each node."),
    "second_moment": ("Second moment", "The mean square of the degree."),
    "third_moment": ("Third moment", "The mean cube of the degree."),
    "normalisation": ("Normalisation", "Each link is counted once from each end."),
    "tail_exponent": ("Tail exponent", BY_THE_RATIO),
}


def exact_moments(model: Model, work: Work, wanted: Collection[str]) -> Iterator[tuple[str, Outcome]]:
    nodes, links = balances(model)
    facts = mean_degree(model)[1]

    def over_nodes(power: int) -> Expr:
        return Sum(k**power * DEGREES, (k, nodes.lowest, S.Infinity))

    def over_links(weight: Expr) -> Expr:
        return Sum(weight * LINKS, (j, links.lowest, S.Infinity), (i, links.lowest, S.Infinity))

    def settled(definition: Expr, share: Work) -> Outcome:
        own = (nodes, links) if definition.has(LINKS) else (nodes,)
        return share.settled(Quantity(definition, facts=facts, balances=own), values=False)

    definitions = {
        **{name: over_nodes(power) for power, name in enumerate(MOMENTS, start=1)},
        "normalisation": over_links(S.One),
        "assortativity": pearson(lambda p, q: over_links(i**p * j**q)),
        "tail_exponent": Limit(k * (1 - DEGREES / DEGREES.func(k - 1)), k, S.Infinity),
    }
    is_explained = False
    for name, definition in definitions.items():
        if name not in wanted:
            continue
        share = work.sharing(0.6, SYMBOLS[name])
        result, steps = settled(definition, share)
        if name == "assortativity" and result.status == "unsolved":
            if (third := settled(over_nodes(3), share).result).status == "diverges":
                why = "the moments in its definition diverge, so it has no value"
                result = replace(third, expression=None, reason=why)
        elif name == "tail_exponent" and result.status == "diverges":
            result = replace(result, reason="the degree distribution falls faster than any power")
        elif result.status == "proved" and set(result.conditions) - set(facts.relations):
            beyond = "c(k) falls faster than any power" if name == "tail_exponent" else "a moment may diverge"
            result = replace(result, reason=f"where its last condition fails, {beyond}")
        # Each step would say alike how moments are found, and the first has said it.
        steps = tuple(replace(step, reason=()) if is_explained else step for step in steps)
        is_explained |= any(step.title == "Moments" for step in steps)
        if name == "assortativity":
            yield name, named(name, pearson_step(share, Outcome(result, steps), over_links))
        else:
            yield name, named(name, share.explained(*_STEPS[name], definition, Outcome(result, steps)))


def diverging_knn(model: Model, work: Work) -> Outcome | None:
    """New links reach hubs in proportion to their degrees, so knn diverges with the second moment."""
    ((_, (second, _)),) = exact_moments(model, work, ["second_moment"])
    if second.status != "diverges":
        return None
    reason = "links reach the hubs in proportion to their degrees, and the second moment diverges"
    return Outcome(among_hubs(model, Result("diverges", SYMBOLS["knn"], S.Infinity, (k,), reason=reason)), ())


def among_hubs(model: Model, knn: Result) -> Result:
    """A node that is born with its links and never gains one may have met no hub, if the kernels differ."""
    kernels = {event.kernel for event in model.events if event.chooses}
    if knn.status != "diverges" or balances(model)[0].down != 0 or len(kernels) == 1:
        return knn
    return replace(knn, conditions=(k > Max(*(event.links for event in model.events)),))
