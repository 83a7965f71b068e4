"""A model's theory beside the measurements of a graph."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from sympy import Float, Function, Integer

from symlink.networks.graphs.graph import Graph
from symlink.networks.graphs.observables import grid, measured
from symlink.networks.graphs.survey import Findings, by_degree, shown, spread
from symlink.networks.names import i, j, k
from symlink.networks.theory.arrays import Theory
from symlink.records.steps import Step, Table
from symlink.report.result import Result

_SHOWN_CELLS = 10


def comparison(theory: Theory, graph: Graph, data: Mapping[str, Result]) -> Findings:
    size = len(theory.degrees) - 1
    degrees = np.arange(size + 1)
    cells = grid(degrees[1:])
    source = f"the model's values in double precision, good to about 10 digits, up to degree {size}"
    model_degrees, model_links = (
        replace(result, status="approximation", reason=source)
        for result in (
            measured(Function("c_model")(k), theory.degrees, degrees),
            measured(Function("l_model")(i, j), theory.link_space[cells], *cells),
        )
    )
    observed, links = data["degree_distribution"], data["link_space"]
    listed = np.unique(graph.degrees)
    mean = Float(2 * len(graph.links) / graph.nodes, 4)
    steps = [
        Step(
            f"Degrees against {theory.model.name}",
            (
                "The data have mean degree ",
                mean,
                "; nothing is fitted. The total variation distance from the model is ",
                _distance(observed, theory.degrees, 1),
                f", where 0 is equal and 1 is disjoint. Degrees above {size} count as one class.",
            ),
            table=by_degree(spread(listed[listed <= size]), observed, model_degrees),
        ),
        Step(
            f"Link-space against {theory.model.name}",
            _link_verdict(links, theory, 1 if graph.directed else 2),
            table=_fullest_cells(graph, links, model_links, data["null_model"], size),
        ),
    ]
    return steps, {"model_degree_distribution": model_degrees, "model_link_space": model_links}


def _distance(result: Result, predicted: np.ndarray, total: int) -> Float:
    """Half the summed gaps between two distributions, with all that lies past the table as one class."""
    gaps = predicted.copy()
    for cell in result.values:
        if max(cell) < len(gaps):
            gaps[cell] -= float(result.values[cell])
    return Float((abs(gaps).sum() + abs(gaps.sum())) / (2 * total), 3)


def _link_verdict(links: Result, theory: Theory, total: int) -> tuple[str | Float, ...]:
    table = "The table lists the fullest cells of the data, with the null model for scale."
    if theory.model.family == "decay":
        return (
            f"The model's link-space has no finite total, so only ratios of cells can be compared. {table}",
        )
    return ("The total variation distance is ", _distance(links, theory.link_space, total), f". {table}")


def _fullest_cells(graph: Graph, links: Result, model: Result, null: Result, size: int) -> Table:
    cells = [cell for cell in links.values if max(cell) <= size and (graph.directed or cell[0] <= cell[1])]
    fullest = sorted(cells, key=lambda cell: -float(links.values[cell]))[:_SHOWN_CELLS]
    columns = (links, model, null)
    rows = (
        (*map(Integer, cell), *(shown(column.values.get(cell)) for column in columns)) for cell in fullest
    )
    return Table((i, j, *(column.symbol for column in columns)), tuple(rows))
