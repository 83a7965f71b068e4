"""Counterparts of the result figures in Smith, Lee, Johnson and Onnela, Link-Space and Network Analysis."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from symlink.networks.figures import degrees, matrices
from symlink.networks.figures.scales import Scale
from symlink.networks.figures.subject import Subject
from symlink.networks.graphs.graph import Graph
from symlink.networks.graphs.reading.sources import load_graph
from symlink.networks.graphs.values import sums_by
from symlink.networks.graphs.walks import arrival
from symlink.report.plots import Chart, Curve, HeatMap

_WALK_NODES = 100_000
_WALK_LINKS = 2
_WALK_STEPS = 12
_WALK_TITLE = f"Saramäki–Kaski network of {_WALK_NODES:,} nodes, m = {_WALK_LINKS}"


def paper_figures(subject: Callable[..., Subject], seed: int) -> dict[str, Callable[[], Chart | HeatMap]]:
    """How to make each figure, in the paper's order. `subject(model, **parameters)` sets up a model."""
    graph = cache(partial(_walk_graph, seed))
    ra, ba, er, xnn = subject("ra"), subject("ba"), subject("er", alpha="5/10^7", t="10^7"), subject("xnn")
    kinds: dict[str, Callable[[Subject], Chart | HeatMap]] = {
        "rows": matrices.rows,
        "link-space": matrices.link_space,
        "cumulative": matrices.cumulative,
    }
    return {
        "walk-degrees": lambda: _walk_degrees(graph(), subject("ba", m=_WALK_LINKS)),
        "walk-arrival": lambda: _walk_arrival(graph()),
        "walk-mean-degree": lambda: _walk_mean_degree(graph()),
        **{
            f"{name}-{kind}": partial(make, model)
            for name, model in (("ra", ra), ("ba", ba), ("er", er))
            for kind, make in kinds.items()
            if (name, kind) != ("er", "rows")
        },
        "knn": lambda: _knn_side_by_side(ra, ba, er),
        "ba-knn": lambda: degrees.knn(ba),
        "ra-conditional": lambda: matrices.conditional(ra),
        "ba-conditional": lambda: matrices.conditional(ba),
        "rlr-link-space": lambda: matrices.link_space(replace(subject("rlr"), size=60)),
        "rlr-degrees": lambda: degrees.degrees(replace(subject("rlr"), size=300)),
        "rnr-knn": lambda: degrees.knn(replace(subject("rnr"), size=60)),
        "xnn-tail": lambda: degrees.tail(xnn),
        "xnn-degrees": lambda: _beside_ba(degrees.degrees(xnn), ba),
        "ba-beta": lambda: degrees.beta(ba),
    }


def _knn_side_by_side(ra: Subject, ba: Subject, er: Subject) -> Chart:
    curves = [replace(degrees.knn(model).curves[0], group=name) for name, model in (("ra", ra), ("er", er))]
    cut = degrees.cut_off_curves(ba)[-1]
    shown = slice(ra.scale.last)
    curves.append(Curve(cut.x[shown], cut.y[shown], "dashed"))
    title = "Mean neighbour degree\nra and ba with m = 1, and er with mean degree 5"
    return Chart(
        title, degrees.DEGREE, degrees.KNN, curves, styles={"dashed": f"ba diverges;\ncut at {cut.group}"}
    )


def _beside_ba(chart: Chart, ba: Subject) -> Chart:
    reference = replace(degrees.degrees(ba).curves[0], style="dashed")
    return replace(chart, curves=[*chart.curves, reference], styles={"dashed": "ba"})


def _walk_graph(seed: int) -> Graph:
    from symlink.networks.simulation.runs.processes import Walk

    grown = Walk(_WALK_NODES, _WALK_LINKS, 0.0).build(np.random.default_rng(seed), lambda share: None)
    return load_graph(np.concatenate([np.column_stack(ends) for ends in grown.stretches()]))


def _walk_degrees(graph: Graph, ba: Subject) -> Chart:
    marks = Scale(_WALK_LINKS, int(graph.degrees.max()), True).marks()
    measured = Curve(marks, (graph.degrees >= marks[:, None]).mean(axis=1), "points")
    chart = degrees.tail(replace(ba, runs=0))
    title = f"Cumulative degree distribution\n{_WALK_TITLE}"
    return replace(
        chart, title=title, curves=[*chart.curves, measured], styles={"points": "walk", "line": "ba"}
    )


def _walk_arrival(graph: Graph) -> Chart:
    seen, labels, nodes = np.unique(graph.degrees, return_inverse=True, return_counts=True)
    curves = [
        Curve(seen, sums_by(labels, arrival(graph, steps, exact=False), len(seen)) / nodes, "points", name)
        for steps, name in ((1, "one step"), (2, "two steps"))
    ]
    curves.append(Curve(seen, seen / graph.degrees.sum(), "dashed"))
    title = f"Chance that a random walk ends at one particular node\n{_WALK_TITLE}"
    return Chart(title, degrees.DEGREE, "$p_k$", curves, True, True, {"dashed": "preferential\nattachment"})


def _walk_mean_degree(graph: Graph) -> Chart:
    steps = np.arange(_WALK_STEPS + 1)
    means = np.array([arrival(graph, count, exact=False) @ graph.degrees for count in steps.tolist()])
    limit = np.full(len(steps), graph.degrees @ graph.degrees / graph.degrees.sum())
    curves = [Curve(steps, means), Curve(steps, means, "points"), Curve(steps, limit, "dashed")]
    title = f"Mean degree of the node that a random walk reaches\n{_WALK_TITLE}"
    return Chart(
        title, "steps", "mean degree", curves, styles={"points": "walk", "dashed": "preferential\nattachment"}
    )
