"""Adjacency matrices as text, with labels on the rows, the columns, both or neither."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice, pairwise

import numpy as np

from symlink.errors import InputError
from symlink.networks.graphs.graph import Listing
from symlink.networks.graphs.reading.hints import AS_EDGE_LIST, Hints, two_readings
from symlink.networks.graphs.reading.matrices import (
    AS_BIADJACENCY,
    AS_MATRIX,
    from_matrix,
    is_matrix,
    is_typical,
)
from symlink.networks.graphs.reading.tables.headers import named_columns
from symlink.networks.graphs.reading.tables.rows import MAX_TITLES, Row, counts_up, is_number
from symlink.networks.graphs.reading.tables.samples import Table

_WORDS = {"": 0, "-": 0, ".": 0, "false": 0, "true": 1, "x": 1, "inf": np.inf}
_WORDS |= dict.fromkeys(("na", "n/a", "nan", "none"), np.nan)


def _value(cell: str) -> float | None:
    return float(cell.replace(",", ".")) if is_number(cell) else _WORDS.get(cell.lower())


def _values(cells: list[str]) -> np.ndarray | None:
    known = {cell: _value(cell) for cell in set(cells)}
    return None if None in known.values() else np.fromiter(map(known.__getitem__, cells), float, len(cells))


@dataclass(frozen=True)
class _Grid:
    """`labels` is the first column, which may yet hold entries, and `rest` is the others."""

    titles: list[Row]
    header: Row | None
    labels: list[str]
    rest: np.ndarray

    def headings(self, count: int) -> list[str] | None:
        return self.header.fields[-count:] if self.header and len(self.header.fields) >= count else None

    def whole(self) -> np.ndarray | None:
        first = _values(self.labels)
        return None if first is None else np.column_stack([first, self.rest])

    def has_square_rest(self) -> bool:
        return len(set(self.labels)) == len(self.labels) == self.rest.shape[1] > 1

    def has_corner(self) -> bool:
        """Whether the header leaves room for a column of labels."""
        return self.header is not None and (
            len(self.header.fields) == self.rest.shape[1] or not self.header.fields[0]
        )

    def listing(self, labelled: bool, two_mode: bool = False) -> Listing:
        values = None if labelled else self.whole()
        values, rows = (self.rest, self.labels) if values is None else (values, None)
        if rows and rows[-1].lower() in ("total", "totals", "sum", "grand total"):
            raise InputError(f"The last row of the matrix, {rows[-1]!r}, seems to hold totals. Remove them.")
        listing = from_matrix(values, rows, self.headings(values.shape[1]), two_mode, first=1)
        notes = [f"Skipped {title} as a title." for title in self.titles]
        notes += [f"The labels of the columns are on {self.header}."] if self.header else []
        return listing.noting(*notes, *["One column holds the labels of the rows."] * bool(rows))


def read_grid(table: Table, hints: Hints) -> Listing:
    """The matrix that the user says this is."""
    grid = _grid(table, hints.header, square=False)
    if isinstance(grid, Row):
        raise grid.error("is not a row of the matrix: each has as many entries, which are numbers.")
    if hints.format == "matrix":
        return grid.listing(grid.has_square_rest())
    distinct = len(set(grid.labels)) == len(grid.labels) > 2
    binary = bool(np.isin(grid.rest, (0, 1)).all())
    return grid.listing(grid.has_corner() or (distinct and (binary or counts_up(grid.labels))), two_mode=True)


def find_matrix(table: Table, hints: Hints) -> Listing | None:
    """The adjacency matrix that the table is, or None if it is no matrix. Refuses one that may be."""
    top = table.sample[: MAX_TITLES + 1]
    named = any(map(_names_ends, top))
    grid = _grid(table, hints.header, square=True)
    if isinstance(grid, _Grid):
        if grid.has_square_rest() and (listing := _with_row_labels(grid, named)):
            return listing
        if len(grid.labels) == grid.rest.shape[1] + 1 > 2 and not named and grid.whole() is not None:
            return _without_row_labels(grid)
    if listing := _among_other_columns(table):
        return listing
    if named:
        return None
    _refuse_triangle(table.sample)
    body = [row for row in top if _values(row.fields[1:]) is not None and row.fields[:1] != [""]]
    if not looks_like_matrix([row.fields for row in body + table.sample[len(top) :]]):
        return None
    grid = _grid(table, hints.header, square=False)
    if isinstance(grid, Row):
        raise grid.error(
            "does not fit in what looks like a matrix, whose rows hold equally many numbers. "
            "Correct it, or pass --input-format edgelist if each line is one link."
        )
    if grid.header and len(set(grid.labels) & set(grid.header.fields)) > 1 and not is_number(grid.labels[0]):
        raise InputError(
            "This looks like an adjacency matrix, but a node lacks its row or its column, or has two."
        )
    raise two_readings(
        "The table looks like a matrix, but is not square. Unless it was cut short, it",
        AS_BIADJACENCY,
        AS_EDGE_LIST,
    )


def looks_like_matrix(rows: list[list[str]]) -> bool:
    """Whether rows of any shape are too full of zeros and ones, or of fractions, to be links."""
    labelled = len({row[0] for row in rows if row}) == len(rows) > 2 or any(
        _value(row[0]) is None for row in rows if row
    )
    table = [[_value(cell) for cell in row[labelled : 200 + labelled]] for row in rows if len(row) > labelled]
    cells = Counter(cell for row in table for cell in row)
    total = cells.total()
    if len(table) < 2 or max(map(len, table)) < 3 or total < 2 * len(table) or cells[None] > total / 10:
        return False
    if cells[0] + cells[1] + cells[None] == total:
        return len(set(map(tuple, table))) > 1 and not (labelled and any(row[0] is None for row in table))
    fractions = sum(all(value and value % 1 > 0 for value in map(_value, row[:2])) for row in rows)
    empty_starts = sum(all(value == 0 for value in row[: 2 - labelled]) for row in table)
    sparse = cells[0] >= 0.3 * total and empty_starts >= max(2, len(table) / 5)
    return sparse or (2 * fractions > len(rows) and max(map(len, rows)) > 3)


def _names_ends(row: Row) -> bool:
    """V1, V2, V3 or node1, node2, node3 head a matrix more often than the ends of links."""
    numbered = len(row.fields) > 2 and counts_up([re.sub(r"\D", "", cell) for cell in row.fields if cell])
    return len(row.fields) < 100 and not numbered and named_columns(row.fields) is not None


def _refuse_triangle(found: list[Row]) -> None:
    """Rows of numbers that grow or shrink by one, and are not those of an adjacency list."""
    steps = {len(below.fields) - len(above.fields) for above, below in pairwise(found)}
    if len(found) < 3 or steps not in ({1}, {-1}) or not all(row.fields for row in found):
        return
    cells = [row.fields for row in found]
    if any(_values(row[1:]) is None for row in cells[1:]):
        return
    hollow = steps == {1} and all(_value(row[-1]) == 0 for row in cells[1:])
    lists = len({row[0] for row in cells}) == len(cells) and all(len(set(row)) == len(row) for row in cells)
    if hollow or (len(found) > 3 and not lists):
        raise InputError("This seems to be one triangle of a matrix. Fill each row to its length with zeros.")


def _with_row_labels(grid: _Grid, named: bool) -> Listing | None:
    headings = grid.headings(len(grid.labels))
    if headings and set(headings) == set(grid.labels):
        by_pandas = counts_up(headings, (0,))  # which numbers the rows and columns of any table so
        return grid.listing(True) if not by_pandas or is_matrix(grid.rest) else None
    symmetric = np.array_equal(grid.rest, grid.rest.T, equal_nan=True)
    if len(grid.labels) < 3 or not (symmetric or is_typical(grid.rest)) or (named and not symmetric):
        return None
    if symmetric and (is_typical(grid.rest) or len(grid.labels) > 3):
        return grid.listing(True)
    if symmetric:
        return None
    alike = (
        not headings or counts_up(grid.labels) or list(map(_gist, headings)) == list(map(_gist, grid.labels))
    )
    if alike and not np.nan_to_num(grid.rest.diagonal()).any():
        return grid.listing(True)
    raise two_readings("The rows and columns do not have the same labels, so this", AS_MATRIX, AS_BIADJACENCY)


def _among_other_columns(table: Table) -> Listing | None:
    """A matrix beside further columns, found by the one column that lists the headings of the others."""
    header = table.sample[0]
    if len(header.fields) < len(table.sample):
        return None
    body = [row.fields for row in islice(table.rows(header.number + 1), len(header.fields) + 1)]
    if len(body) < 3 or any(len(row) != len(header.fields) for row in body):
        return None
    columns = dict(zip(header.fields, map(list, zip(*body, strict=True)), strict=True))
    for heading, labels in columns.items():
        if len(columns.keys() & labels) == len(labels) and _values(labels) is None:
            values = [_values(columns[label]) for label in labels]
            others = [cells for other, cells in columns.items() if other not in (heading, *labels)]
            # A further column with zeros may be that of a node whose row is missing.
            if any(cells is None for cells in values) or any({"0", "0.0"} & set(cells) for cells in others):
                return None
            listing = _Grid([], None, labels, np.array(values).T).listing(True)
            return listing.noting("Columns whose headings are not among those labels were not used.")
    return None


def _without_row_labels(grid: _Grid) -> Listing | None:
    values = grid.whole()
    assert values is not None
    if len(values) > 4 and not grid.header and counts_up(grid.labels[1:]) and all(values[0] == values[:, 0]):
        labels = ("labels", "--input-format matrix --header")
        raise two_readings(
            "The first row and column", labels, ("entries", "--input-format matrix --no-header")
        )
    return grid.listing(False) if not grid.has_corner() and is_matrix(values) else None


def _gist(label: str) -> str:
    """R writes the heading '1 a' as X1.a."""
    return re.sub(r"^[XV](?=\d)|\W", "", label)


def _grid(table: Table, has_header: bool | None, square: bool) -> _Grid | Row:
    """The table as numbers, or the first row that does not fit. With `square`, few more rows than columns."""
    lower = table.sample[len(table.sample) // 2 :]
    # A separator may end each line. But where zeros are left blank, so may a whole column be.
    trailing = all(row.fields[-1:] == [""] and all(row.fields[:-1]) for row in lower)
    width = Counter(len(row.fields) for row in lower).most_common(1)[0][0] - trailing
    above: list[Row] = []
    body: list[Row] = []
    values = []
    for row in islice(table.rows(), width + MAX_TITLES + 3 if square else None):
        row = row._replace(fields=row.fields[:-1]) if trailing and row.fields[-1:] == [""] else row
        entries = _values(row.fields[1:]) if len(row.fields) == width > 1 else None
        if entries is not None and (body or not _is_padded_title(row, above)):
            body.append(row._replace(fields=row.fields[:1]) if body else row)
            values.append(entries)
        elif body or len(above) > MAX_TITLES or _is_spoilt(row, width):
            return row
        else:
            above.append(row)
    if not body:
        return table.sample[-1]
    header = None
    if has_header is not False and len(body) > 1 and _heads_columns(body, values):
        header, values = body.pop(0), values[1:]
    elif (
        has_header is not False
        and above
        and len(above[-1].fields) in (width, width - 1)
        and all(above[-1].fields[1:])
    ):
        labels = above[-1].fields[above[-1].fields[0] == "" :]
        header = above.pop() if len(set(labels)) == len(labels) or len(labels) > 2 else None
    elif has_header and len(body) > 1:
        header, values = body.pop(0), values[1:]
    return _Grid(above, header, [row.fields[0] for row in body], np.array(values))


def _is_spoilt(row: Row, width: int) -> bool:
    """Whether a row above the others is one of them with a faulty entry, and so no title."""
    numbers = [field for field in row.fields if is_number(field)]
    return len(numbers) > max(2, width / 2, len(row.fields) / 2, len(set(numbers)))


def _is_padded_title(row: Row, above: list[Row]) -> bool:
    """A spreadsheet fills a title's line with empty cells. Below a header, that is a node without links."""
    headed = any(len(other.fields) >= len(row.fields) - 1 and all(other.fields[1:]) for other in above)
    return not headed and not any(row.fields[1:]) and _value(row.fields[0]) is None


def _heads_columns(body: list[Row], values: list[np.ndarray]) -> bool:
    """Whether a first row of numbers is a header."""
    corner, *cells = body[0].fields
    labels = [row.fields[0] for row in body[1:]]
    if not all(cells) or len(set(cells)) < len(cells):
        return False
    if _value(corner) is None:
        return set(cells) == set(labels)
    if not corner:
        return all(labels) and (counts_up(cells) or len(body) > 3)
    first = _values(labels)
    if first is None or len(labels) != len(cells) + 1 or corner in cells or len(cells) < 2:
        return False
    below = np.column_stack([first, values[1:]])
    return counts_up(body[0].fields) or (is_typical(below) and np.array_equal(below, below.T))
