"""The network in a Python object. Other libraries' types are known by their methods, and never imported."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from symlink.errors import InputError
from symlink.networks.graphs.graph import Listing, from_networkx, from_numbers
from symlink.networks.graphs.reading.hints import AS_EDGE_LIST, MATRIX_FORMATS, Hints, two_readings
from symlink.networks.graphs.reading.matrices import AS_BIADJACENCY, AS_MATRIX, from_matrix, is_matrix
from symlink.networks.graphs.reading.plain_data import from_data
from symlink.networks.graphs.reading.records import column_notes, record_columns, refuse_oblong
from symlink.networks.graphs.reading.tables.headers import named_columns
from symlink.networks.graphs.reading.tables.rows import SAMPLE_ROWS, counts_up

_FORMATS = (None, "edgelist", "adjlist", *MATRIX_FORMATS)


def from_object(source: Any, hints: Hints) -> Listing:
    try:
        return _listing(source, hints)
    except InputError as error:
        raise InputError(_in_python(str(error))) from None


def _in_python(message: str) -> str:
    """
    >>> _in_python("Pass --input-format matrix or --columns 2,3.")
    'Pass input_format="matrix" or columns=(2, 3).'
    """
    message = re.sub(r"--input-format (\w+)", r'input_format="\1"', message)
    return re.sub(r"--columns (\d+),(\d+)", r"columns=(\1, \2)", message).replace("--columns", "columns=")


def _listing(source: Any, hints: Hints) -> Listing:
    if hints.header is not None or hints.separator is not None:
        raise InputError("The header and separator options apply to files only.")
    if hints.format not in _FORMATS:
        raise InputError(f"The format {hints.format} applies to files only. Pass the path of the file.")
    if hasattr(source, "is_multigraph") or hasattr(source, "get_edgelist"):
        if hints != Hints():
            raise InputError("A graph has one reading, so it takes no input format or columns.")
        return from_networkx(source) if hasattr(source, "is_multigraph") else _from_igraph(source)
    if hasattr(source, "tocoo"):
        if source.ndim != 2 or hints.columns or hints.format not in (None, *MATRIX_FORMATS):
            raise InputError("A sparse array is read as an adjacency matrix, and has two dimensions.")
        return from_matrix(source, two_mode=hints.format == "biadjacency")
    if hasattr(source, "columns") and hasattr(source, "to_numpy"):
        return _from_frame(source, hints)
    if hasattr(source, "__array__"):
        return _from_array(np.asarray(source), hints)
    if not isinstance(source, Iterable) or isinstance(source, bytes) or hasattr(source, "read"):
        raise InputError(
            "A network is a path, a networkx or igraph graph, a matrix, or a table or list of links, "
            f"not {type(source).__name__}."
        )
    if type(source).__module__.startswith("networkx") and "Edge" in type(source).__name__:
        listing = from_data([link[:2] for link in source], hints)  # a key or a weight may follow the ends
        return replace(listing, mutual=not type(source).__name__.startswith(("In", "Out")))
    return from_data(source, hints)


def _from_igraph(graph: Any) -> Listing:
    names = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    links = np.array(graph.get_edgelist(), np.int64).reshape(-1, 2)
    return Listing(links, np.fromiter(names, object, graph.vcount()), not graph.is_directed())


def _from_array(array: np.ndarray, hints: Hints) -> Listing:
    if array.dtype.names and array.ndim == 1:
        return from_data(array.tolist(), hints, list(array.dtype.names))
    if array.ndim != 2 or array.shape[1] < 2:
        raise InputError(
            f"An array has a row for each link, or is a matrix. This has the shape {array.shape}."
        )
    if array.dtype.kind not in "biuf" or hints.format == "adjlist" or not len(array):
        return from_data(array.tolist(), hints)
    height, width = array.shape
    undecided = not hints.format and not hints.columns
    if hints.format in MATRIX_FORMATS or (undecided and height == width and is_matrix(array)):
        return from_matrix(array, two_mode=hints.format == "biadjacency")
    if undecided and height != width > 2:
        refuse_oblong(array)
    source, target = hints.positions or (record_columns(array, None) if width > 2 else (0, 1))
    if max(source, target) >= width:
        raise InputError(f"The array has only {width} columns.")
    ends = array if (source, target, width) == (0, 1, 2) else array[:, [source, target]]
    listing = from_numbers(ends) if ends.dtype.kind in "iu" else from_data(ends.tolist(), Hints())
    if undecided and height == width:
        listing = listing.noting(
            _in_python(f"Each row was taken as a link; for a matrix, pass {AS_MATRIX[1]}.")
        )
    return listing.noting(*column_notes(width, source, target))


def _from_frame(frame: Any, hints: Hints) -> Listing:
    """A DataFrame of pandas, or of Polars, which has no index."""
    header = list(map(str, frame.columns))
    index = getattr(frame, "index", None)
    numbered = index is None or np.array_equal(index, np.arange(len(frame)))
    if numbered and counts_up(header, (0,)):
        return _from_array(np.asarray(frame), hints)
    may_be_matrix = len(header) > 1 and len(frame) and (hints.format in MATRIX_FORMATS or hints == Hints())
    if may_be_matrix and (listing := _labelled_matrix(frame, header, None if numbered else index, hints)):
        return listing
    if len(header) == 2 and hints == Hints() and (array := np.asarray(frame)).dtype.kind in "iu":
        return from_numbers(array[:, record_columns(array[:SAMPLE_ROWS], header)])
    if index is None:
        records = frame.rows()
    else:
        records = list(frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None))
    if hints.format == "adjlist":
        return from_data([[cell for cell in record if cell is not None] for record in records], hints)
    return from_data(records, hints, header)


def _labelled_matrix(frame: Any, header: list[str], index: Any, hints: Hints) -> Listing | None:
    """Without an index, the labels of the rows may be the first column, as a file leaves them."""
    square = len(frame) in (len(header), len(header) - 1)
    if not hints.format and not square and (named_columns(header) or len(header) < 3):
        return None
    values, rows = frame.to_numpy(), None if index is None else list(map(str, index))
    first = list(map(str, frame[frame.columns[0]]))
    if rows is None and (set(first) == set(header[1:]) or isinstance(values[0, 0], str)):
        values, rows, header = values[:, 1:], first, header[1:]
    try:
        numbers = values.astype(float)
    except (TypeError, ValueError):
        if hints.format:
            raise InputError("A matrix holds numbers alone.") from None
        return None
    if hints.format or (rows and len(rows) == len(header) and set(rows) == set(header)):
        return from_matrix(numbers, rows, header, hints.format == "biadjacency")
    worded = rows and not all(map(str.isdecimal, rows)) and not named_columns(header)
    if worded and np.mean(np.nan_to_num(numbers) == 0) > 0.25:
        raise two_readings(
            "The rows and the columns have different labels, so this", AS_BIADJACENCY, AS_EDGE_LIST
        )
    return None
