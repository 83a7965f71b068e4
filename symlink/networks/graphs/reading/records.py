"""Lists of records, from JSON or from Python: one link each, or the rows of a matrix."""

from collections.abc import Iterable, Mapping, Sized
from itertools import chain
from typing import Any

import numpy as np

from symlink.errors import InputError
from symlink.networks.graphs.graph import Listing, from_names
from symlink.networks.graphs.reading.hints import MATRIX_FORMATS, Hints, two_readings
from symlink.networks.graphs.reading.matrices import AS_BIADJACENCY, from_matrix, is_matrix
from symlink.networks.graphs.reading.tables.columns import choose_columns
from symlink.networks.graphs.reading.tables.grids import looks_like_matrix
from symlink.networks.graphs.reading.tables.headers import named_columns
from symlink.networks.graphs.reading.tables.rows import SAMPLE_ROWS, quoted


def from_records(records: list[Any], hints: Hints, header: list[str] | None = None) -> Listing:
    """One link a record, unless the records are the rows of a matrix."""
    if records and all(isinstance(record, Mapping) for record in records):
        keys = list(dict.fromkeys(chain.from_iterable(records)))
        header, records = list(map(str, keys)), [[record.get(key) for key in keys] for record in records]
    elif records and header is None:
        header = getattr(records[0], "_fields", None)
    plain = set(map(type, records)) <= {tuple, list} and min(map(len, records), default=2) > 1
    for number, record in enumerate(() if plain else records, 1):
        if not is_collection(record) or len(record) < 2 or isinstance(record, Mapping):
            raise _not_a_link(number, record)
    if not records:
        return from_names([])
    named = header is not None and named_columns(list(header))
    if (hints.format in MATRIX_FORMATS or (len(records[0]) > 2 and not named)) and (
        matrix := _as_matrix(records, header, hints)
    ):
        return matrix
    source, target = hints.positions or record_columns(records, header)
    listing = from_names(ends_of(number, record, source, target) for number, record in enumerate(records, 1))
    return listing.noting(*column_notes(len(records[0]), source, target, header))


def column_notes(width: int, source: int, target: int, header: list[str] | None = None) -> list[str]:
    first, second = (quoted(header[at]) if header else at + 1 for at in (source, target))
    return [f"Columns {first} and {second} hold the nodes; the others were not used."] if width > 2 else []


def record_columns(records: Any, header: list[str] | None) -> tuple[int, int]:
    def cells(count: int) -> list[list[str]]:
        return [list(map(str, record)) for record in records[:count]]

    lengths = set(map(len, records))
    if len(lengths) > 1 and not all(
        isinstance(cell, Mapping | float) for r in records for cell in list(r)[2:]
    ):
        raise two_readings(
            "These records differ in length, so they",
            ("lists of a node and its neighbours", "--input-format adjlist"),
            ("links with further values", "--columns, with the two that hold the nodes"),
        )
    return choose_columns(header and list(header), cells, max(lengths))


def _as_matrix(records: list[Any], header: list[str] | None, hints: Hints) -> Listing | None:
    if hints.format == "edgelist" or hints.columns:
        return None
    if hints.format or len(records) == len(records[0]):
        try:
            values = np.array(records)
        except ValueError:
            values = np.array([""])
        if values.ndim == 2 and values.dtype.kind in "biuf":
            if hints.format or is_matrix(values):
                return from_matrix(values, None, header, hints.format == "biadjacency")
            return None
        if hints.format:
            raise InputError("A matrix has rows of equal length, which hold numbers alone.")
    refuse_oblong(records)
    return None


def refuse_oblong(records: Any) -> None:
    """Rows of numbers that are neither a square matrix nor one link each."""
    shape = f"This {len(records)} × {len(records[0])} table"
    if looks_like_matrix([list(map(str, record)) for record in records[:SAMPLE_ROWS]]):
        raise InputError(
            f"{shape} looks like a matrix, but is not square. If it is {AS_BIADJACENCY[0]}, pass "
            f"{AS_BIADJACENCY[1]}. If each row is one link, pass --input-format edgelist."
        )
    if len(records) == 2 and len({type(cell) for record in records for cell in record}) == 1:
        raise InputError(
            f"{shape} may hold a link in each column (pass its transpose), "
            "or in each row (pass --input-format edgelist)."
        )


def is_collection(value: Any) -> bool:
    return isinstance(value, Sized) and isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _not_a_link(number: int, record: Any) -> InputError:
    return InputError(f"Link {number} ({quoted(record)}) is not a pair of nodes.")


def ends_of(number: int, record: Any, source: int, target: int) -> tuple[Any, Any]:
    cells = record if isinstance(record, tuple | list) else list(record)
    if len(cells) <= max(source, target):
        raise _not_a_link(number, record)
    ends = cells[source], cells[target]
    if ends[0] is None or ends[1] is None or ends[0] != ends[0] or ends[1] != ends[1]:
        raise _not_a_link(number, record)
    return ends
