"""The measured results of a graph."""

import numpy as np
from sympy import Basic, Function, Symbol

from symlink.networks.graphs.graph import Graph
from symlink.networks.graphs.link_space import LinkSpace, cell_keys, cells_of
from symlink.networks.graphs.values import Values, ratio
from symlink.networks.names import SYMBOLS, i, j
from symlink.report.result import Result

FIRST_DEGREES = np.arange(1, 11)  # listed even where they are empty, as they are for a model
MAX_FULL_GRID = 200


def measured(symbol: Basic, numbers: np.ndarray, *indices: np.ndarray, reason: str = "") -> Result:
    """A result with a number at each index. Its variables are the arguments of `symbol`."""
    variables = tuple(argument for argument in symbol.args if isinstance(argument, Symbol))
    return Result("measured", symbol, variables=variables, values=Values(numbers, *indices), reason=reason)


def grid(degrees: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return np.repeat(degrees, len(degrees)), np.tile(degrees, len(degrees))


def observables(graph: Graph, space: LinkSpace, exact: bool) -> dict[str, Result]:
    links = len(graph.links)
    degrees = np.union1d(np.flatnonzero(space.nodes), FIRST_DEGREES)
    cells = cells_of(np.union1d(cell_keys(space.i, space.j), cell_keys(*grid(FIRST_DEGREES))))
    # These two are not sparse, so a graph with many degrees lists them at the occupied cells only.
    dense = grid(degrees[degrees > 0]) if len(degrees) <= MAX_FULL_GRID else cells
    counts = space.at(*cells)
    row_sums = _entries(space.row_sums, cells[0])
    has_row = row_sums > 0
    ends = _entries(space.row_sums, dense[0]) * _entries(space.column_sums, dense[1])
    return {
        "degree_distribution": measured(
            SYMBOLS["degree_distribution"], ratio(_entries(space.nodes, degrees), graph.nodes, exact), degrees
        ),
        "link_counts": measured(Function("L")(i, j), counts, *cells),
        "link_space": measured(SYMBOLS["link_space"], ratio(counts, links, exact), *cells),
        "cumulative": measured(SYMBOLS["cumulative"], ratio(space.cumulative(*dense), links, exact), *dense),
        "conditional": measured(
            SYMBOLS["conditional"],
            ratio(counts[has_row], row_sums[has_row], exact),
            *(index[has_row] for index in cells),
        ),
        "null_model": measured(
            Function("l_0")(i, j), ratio(ends, links * int(space.counts.sum()), exact), *dense
        ),
        "knn": measured(SYMBOLS["knn"], *space.neighbour_means(1, exact)),
        "beta": measured(SYMBOLS["beta"], *space.neighbour_means(-1, exact)),
        "assortativity": _assortativity(space, exact),
    }


def _entries(array: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """The entries of an array that is zero past its end."""
    return np.append(array, 0)[np.minimum(positions, len(array))]


def _assortativity(space: LinkSpace, exact: bool) -> Result:
    value = space.assortativity()
    if value is None:
        reason = "it is undefined, because the degree at one end of a link is the same for every link"
        return Result("unsolved", SYMBOLS["assortativity"], reason=reason)
    return Result(
        "measured", SYMBOLS["assortativity"], value=value if exact or value.is_Integer else value.evalf(15)
    )
