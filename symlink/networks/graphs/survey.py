"""What was measured on a graph, as numbered steps and named results."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from sympy import Expr, Float, Function, Integer, Symbol

from symlink.networks.graphs.graph import Graph
from symlink.networks.graphs.link_space import LinkSpace
from symlink.networks.graphs.observables import grid, measured
from symlink.networks.graphs.removal import remove_one
from symlink.networks.graphs.values import ratio, sums_by, to_sympy
from symlink.networks.graphs.walks import arrival
from symlink.networks.names import i, j, k
from symlink.records.steps import Line, Step, Table
from symlink.report.outline import counted
from symlink.report.result import Result

Findings = tuple[list[Step], dict[str, Result]]

SHOWN_DEGREES = 12


def shown(number: Expr | None) -> Expr | str:
    """A table cell: exact numbers as they are, and floats to four digits."""
    if number is None:
        return "-"
    return Float(number, 4) if number.is_Float else number


def spread(degrees: np.ndarray) -> list[int]:
    """The lowest degrees, then a few more at even ratios up to the highest."""
    if len(degrees) <= SHOWN_DEGREES:
        return degrees.tolist()
    low = SHOWN_DEGREES // 2
    targets = np.geomspace(degrees[low], degrees[-1], SHOWN_DEGREES - low).round()
    return np.union1d(degrees[:low], degrees[np.searchsorted(degrees, targets)]).tolist()


def by_degree(degrees: list[int], *results: Result) -> Table:
    rows = ((Integer(x), *(shown(result.values.get((x,))) for result in results)) for x in degrees)
    return Table((k, *(result.symbol for result in results)), tuple(rows))


def reading_step(graph: Graph) -> Step:
    kind = "directed" if graph.directed else "undirected"
    size = f"As a simple {kind} graph, it has {graph.nodes} nodes and {counted(len(graph.links), 'link')}."
    dropped = f"Dropped: {counted(graph.repeats, 'repeat')} and {counted(graph.self_loops, 'self-loop')}."
    return Step("The network", (" ".join([*graph.notes, size, dropped]),))


def observable_steps(graph: Graph, space: LinkSpace, results: Mapping[str, Result]) -> list[Step]:
    degrees = np.flatnonzero(space.nodes)
    counts, link_space, null = (results[name].symbol for name in ("link_counts", "link_space", "null_model"))
    ways = (
        "The first degree is the source's, and a degree counts links in both directions. "
        "The link-space sums to 1."
        if graph.directed
        else "Each link counts in both directions, so the link-space sums to 2."
    )
    counting = (counts, " links run from a node of degree ", i, " to one of degree ", j, f". {ways}")
    means = (
        "The fraction of nodes of each degree, and the mean degree and mean inverse degree of the nodes "
        "that they link to. Without correlations the last two columns are flat, and the link-space is ",
        null,
        ", the product of its row and column sums over its total.",
    )
    columns = (results[name] for name in ("degree_distribution", "knn", "beta"))
    return [
        Step(
            "Link-space",
            counting,
            (Line(link_space, counts / Symbol("M")), Line(Symbol("M"), Integer(len(graph.links)))),
        ),
        Step("Degrees and neighbours", means, table=by_degree(spread(degrees), *columns)),
    ]


def walk(graph: Graph, space: LinkSpace, steps: int, exact: bool) -> Findings:
    probabilities = arrival(graph, steps, exact)
    degrees = np.flatnonzero(space.nodes)
    totals = sums_by(graph.degrees, probabilities, len(space.nodes))[degrees]
    reached = measured(Function("p_walk")(k), totals / ratio(space.nodes[degrees], 1, exact), degrees)
    preferential = measured(Function("p_pref")(k), ratio(degrees, 2 * len(graph.links), exact), degrees)
    results = {"arrival": reached, "preferential": preferential}
    if exact:
        results["node_arrival"] = measured(Function("p")(Symbol("v")), probabilities, np.arange(graph.nodes))
    means = [
        to_sympy(totals @ degrees),
        to_sympy(ratio(space.nodes[degrees] * degrees, 2 * len(graph.links), exact) @ degrees),
    ]
    reason: tuple[Any, ...] = (
        f"A walker starts at a random node and takes {counted(steps, 'step')}; with no link to follow, "
        "it stays. The table gives its mean chance of ending at one particular node of degree ",
        k,
        ", and the chance that preferential attachment picks that node. The node reached has mean degree ",
        shown(means[0]),
        ", against ",
        shown(means[1]),
        ".",
    )
    return [Step("Random walk", reason, table=by_degree(spread(degrees), reached, preferential))], results


def removal(graph: Graph, space: LinkSpace, part: str, exact: bool) -> Findings:
    sums = remove_one(graph, space, part)
    cells = grid(sums.degrees)
    expected, predicted = (
        measured(Function(name)(i, j), ratio(total.ravel(), sums.choices, exact), *cells)
        for name, total in (("L_next", sums.enumerated), ("L_master", sums.predicted))
    )
    gaps = abs(sums.enumerated - sums.predicted)
    verdict = "It equals the enumeration in every cell."
    if gaps.any():
        cause = "it moves one end of a link at a time, but removing a corner of a triangle moves both ends"
        error = to_sympy(ratio([gaps.max()], sums.choices, exact)[0])
        predicted = replace(predicted, status="approximation", reason=cause, error=error)
        differing = counted(int(np.count_nonzero(gaps)), "cell")
        verdict = f"It is not exact here, and differs in {differing}: {cause}."
    counts, choices = Function("L"), Symbol("M" if part == "link" else "N")
    change = i * counts(i + 1, j) + j * counts(i, j + 1) - (i + j - int(part == "link")) * counts(i, j)
    enumeration = (
        f"Each of the {sums.choices} {part}s was removed in turn, and the counts were averaged to give "
    )
    steps = [
        Step(f"One {part} removed", (enumeration, expected.symbol, ".")),
        Step(
            "The master equation",
            (f"This predicts the same average from the counts alone. {verdict}",),
            (Line(predicted.symbol, counts(i, j) + change / choices),),
        ),
    ]
    return steps, {"expected_counts": expected, "master_equation": predicted}
