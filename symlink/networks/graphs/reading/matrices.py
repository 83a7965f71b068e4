"""Matrices as networks, and whether a square of numbers is a matrix or a list of links."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from symlink.errors import InputError
from symlink.networks.graphs.graph import MAX_NODES, Listing, two_kinds
from symlink.networks.graphs.reading.hints import AS_EDGE_LIST, two_readings

AS_MATRIX = ("an adjacency matrix", "--input-format matrix")
AS_BIADJACENCY = ("a matrix whose rows and columns are two kinds of node", "--input-format biadjacency")

_MOST_COLUMNS_BY_CHANCE = 5  # an edge list this narrow may well have as many links as columns


def is_matrix(square: np.ndarray) -> bool:
    """Whether a square of numbers is an adjacency matrix rather than one link a row. Refuses if both fit.

    >>> is_matrix(np.array([[0, 3, 4], [3, 0, 0], [4, 0, 0]])), is_matrix(np.array([[1, 2, 9]] * 3))
    (True, False)
    """
    square = _finite(square)
    size, ends = len(square), square[:, :2]
    symmetric = np.array_equal(square, square.T)
    typical = is_typical(square)
    whole = bool(np.all(ends == ends.round()))
    tidy = whole and np.all(ends[:, 0] != ends[:, 1]) and len(np.unique(ends, axis=0)) == size
    if size > 2:
        narrow = size <= _MOST_COLUMNS_BY_CHANCE
        if (
            (typical and not tidy)
            or (symmetric and (typical or size > 3 or not whole))
            or not (whole or narrow)
        ):
            return True
        if whole and narrow and not typical and (square[:, 2:].all() or (tidy and not symmetric)):
            return False
    elif not typical:
        return False
    raise two_readings(f"This {size} × {size} table of numbers", AS_MATRIX, AS_EDGE_LIST)


def is_typical(square: np.ndarray) -> bool:
    """Whether it has the look of an adjacency matrix: an empty diagonal, or zeros and ones alone."""
    square = _finite(square)
    return not square.diagonal().any() or bool(np.all((square == 0) | (square == 1)))


def _finite(values: np.ndarray) -> np.ndarray:
    """A missing value or an infinite distance stands for no link."""
    return values if np.isfinite(values).all() else np.where(np.isfinite(values), values, 0)


def from_matrix(
    values: Any,
    rows: Sequence[Any] | None = None,
    columns: Sequence[Any] | None = None,
    two_mode: bool = False,
    first: int = 0,
) -> Listing:
    """The links of a dense or sparse matrix. Nodes without labels are numbered from `first`."""
    from scipy.sparse import coo_array, issparse

    height, width = values.shape
    if height + width > MAX_NODES:
        raise InputError(f"The matrix has over {MAX_NODES:,} rows and columns.")
    if height != width and not two_mode:
        raise InputError(
            f"An adjacency matrix is square, but this one is {height} × {width}. "
            f"If it is {AS_BIADJACENCY[0]}, pass {AS_BIADJACENCY[1]}."
        )
    entries = (
        coo_array(values, copy=True) if issparse(values) else coo_array(values.astype(float, copy=False))
    )
    entries.sum_duplicates()
    finite = np.isfinite(entries.data)
    links = np.column_stack([entries.row, entries.col])[finite & (entries.data != 0)]
    rule = "Each entry that is not 0" + ("" if finite.all() else ", missing or infinite") + " is a link."
    names = _names(rows if rows is not None or two_mode else columns, height, first)
    if two_mode:
        return two_kinds(links, names, _names(columns, width, first)).noting(rule)
    if rows is not None and columns is not None and set(rows) == set(columns):
        position = {name: at for at, name in enumerate(rows)}
        links[:, 1] = np.array([position[name] for name in columns])[links[:, 1]]
    keys = links.astype(np.int64) @ np.array([[height, 1], [1, height]])
    mutual = np.array_equal(np.sort(keys[:, 0]), np.sort(keys[:, 1]))
    listing = Listing(links[links[:, 0] <= links[:, 1]] if mutual else links, names, mutual)
    direction = "" if mutual else ", from its row to its column"
    return listing.noting(f"Read as an adjacency matrix. {rule[:-1]}{direction}.")


def _names(labels: Sequence[Any] | None, count: int, first: int) -> np.ndarray:
    if labels is None:
        return np.arange(first, first + count)
    if len(set(labels)) < count:
        raise InputError("Two rows or two columns of the matrix have the same label.")
    return np.fromiter(labels, object, count)
