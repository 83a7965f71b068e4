"""The layout of an edge list, found from its first lines: titles, header and columns."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import dropwhile, islice

from symlink.errors import InputError
from symlink.networks.graphs.reading.hints import SEPARATORS, Hints
from symlink.networks.graphs.reading.tables.columns import choose_columns
from symlink.networks.graphs.reading.tables.headers import (
    counts_rows,
    lists_nodes,
    named_columns,
    names_a_measure,
    role,
    twin_columns,
)
from symlink.networks.graphs.reading.tables.rows import (
    MAX_TITLES,
    Row,
    counts_up,
    is_number,
    is_whole,
    numbered_lines,
    quoted,
)
from symlink.networks.graphs.reading.tables.samples import Table

FURTHER_FIELDS = (
    "Put quotes round a name that holds the separator. If each line is one link with further values, name "
    "the two columns of nodes with --columns. If it lists all of a node's neighbours, "
    "pass --input-format adjlist."
)


@dataclass(frozen=True)
class Layout:
    """`first` is the first link. `width` is the usual number of fields, and `columns` count from 0."""

    separator: str
    quote: str
    columns: tuple[int, int]
    width: int
    first: Row
    titles: tuple[Row, ...]
    header: Row | None

    def notes(self) -> list[str]:
        name = next(name for name, separator in SEPARATORS.items() if separator == self.separator)
        source, target = (quoted(self.first.fields[column]) for column in self.columns)
        notes = [f"Skipped {title} as a title or header." for title in self.titles]
        if self.header:
            notes.append(f"Skipped {self.header} as a header.")
        if self.width > 2:
            first, second = (column + 1 for column in self.columns)
            notes.append(f"Columns {first} and {second} hold the nodes; the others were not used.")
        start = f"the first link, on line {self.first.number}, joins {source} to {target}"
        return [*notes, f"Fields are separated by {name}s; {start}."]


def find_layout(table: Table, hints: Hints) -> Layout:
    titles, header, body = _split_top(table.sample, hints.positions or (0, 1), hints.header)
    if not body:
        raise InputError(f"There are no links below the header on {header}.")
    widths = Counter(len(row.fields) for row in body if len(row.fields) > 1).most_common(1)
    width = widths[0][0] if widths else 2
    columns = hints.positions or _choose_columns(table, header, body, width)
    return Layout(table.separator, table.quote, columns, width, body[0], tuple(titles), header)


def _ends(row: Row, columns: tuple[int, int]) -> list[str]:
    return [row.fields[column] for column in columns if column < len(row.fields) and row.fields[column]]


def _split_top(
    found: list[Row], columns: tuple[int, int], has_header: bool | None
) -> tuple[list[Row], Row | None, list[Row]]:
    """The titles, the header, and the rows that are left to be links."""
    for at, row in enumerate(found[: MAX_TITLES + 1]):
        below = found[at + 1 :]
        if has_header is not False and _is_header(row, below, columns):
            return found[:at], row, below
        if not below or not _is_title(row, below, columns, has_header):
            return (found[:at], row, below) if has_header else (found[:at], None, found[at:])
    return [], None, found


def _is_header(row: Row, below: list[Row], columns: tuple[int, int]) -> bool:
    if _is_numbered_by_pandas(row, below):
        return True
    names = {name for other in below if other.fields != row.fields for name in _ends(other, columns)}
    if names.intersection(_ends(row, columns)):
        return False
    if named_columns(row.fields):
        return 2 * sum(bool(role(name)) for name in names) <= len(names)
    if not below or any(len(other.fields) != len(row.fields) for other in below[:5]):
        return False
    labelled = all(row.fields[1:]) and not any(map(is_number, row.fields))
    later = {cell for other in below for cell in other.fields}
    measures = len(row.fields) > 2 and later.isdisjoint(row.fields) and any(map(names_a_measure, row.fields))
    twins = later.isdisjoint(row.fields) and len(twin_columns(row.fields)) > 1
    numbers = (all(is_number(other.fields[at]) for other in below[:5]) for at in range(len(row.fields)))
    return labelled and (measures or twins or lists_nodes(row.fields) or any(numbers))


def _is_numbered_by_pandas(row: Row, below: list[Row]) -> bool:
    """Whether this is the header 0,1 that pandas makes up: it follows an index, or stands above words."""
    numbers = [field for field in dropwhile(counts_rows, row.fields) if field]
    if len(numbers) < 2 or not counts_up(numbers, (0,)) or not below:
        return False
    indented = row.fields[0] != "0"
    columns = zip(*(other.fields for other in below), strict=False)
    return len(below[0].fields) == len(row.fields) and (
        indented or any(not any(map(is_number, cells)) for cells in islice(columns, 2))
    )


def _is_title(row: Row, below: list[Row], columns: tuple[int, int], has_header: bool | None) -> bool:
    ends = _ends(row, columns)
    names = {name for other in below for name in _ends(other, columns)}
    if not any(len(other.fields) > 1 for other in below):
        return False
    if len(ends) < 2:
        # A link that has lost an end is an error, not a title.
        return bool(row.fields) and (len(row.fields) == 1 or not names.intersection(ends))
    if has_header is False:
        return False
    widths = {len(other.fields) for other in below[len(below) // 2 :] if len(other.fields) > 1}
    if not widths or all(map(is_whole, ends)):
        return False
    above_header = any(_is_header(other, below[at + 1 :], columns) for at, other in enumerate(below[:-1][:3]))
    if has_header:
        later = {name for other in below[1:] for name in _ends(other, columns)}
        above_link = any(is_whole(name) or name in later for name in _ends(below[0], columns))
        return above_header or (len(row.fields) not in widths and not above_link)
    if 5 * sum(all(map(is_whole, _ends(other, columns))) for other in below[-20:]) >= 3 * len(below[-20:]):
        return not any(name in names for name in ends if not is_whole(name))
    if len(row.fields) > max(widths) and not has_attributes(row):
        return row.fields[-1] not in names
    misfit = len(row.fields) < min(widths)
    return not names.intersection(ends) and (misfit or above_header)


def has_attributes(row: Row) -> bool:
    """Whether what follows the first two fields is plainly no part of a name."""
    third = row.fields[2]
    return not any(row.fields[2:]) or third.startswith(("{", "#", "%")) or bool(is_number(third))


def _choose_columns(table: Table, header: Row | None, body: list[Row], width: int) -> tuple[int, int]:
    def first_rows(count: int) -> list[list[str]]:
        return [
            row.fields for row in (body if count <= len(body) else islice(table.rows(body[0].number), count))
        ]

    if re.fullmatch(r"\s*[(\[][^)\]]*,[^(\[]*[)\]],?\s*", body[0].text) or all(map(_opens_bracket, body[:5])):
        raise body[0].error(
            "has brackets round the link or its nodes. Remove them, or put each name in quotes."
        )
    if table.is_konect:
        return 0, 1
    above = [
        line for _, line in islice(numbered_lines(table.text), body[0].number - 1) if re.search(r"\w", line)
    ]
    columns = choose_columns(header and header.fields, first_rows, width, "".join(above[-1:]))
    sources = {row.fields[0] for row in body if row.fields}
    for row in body if columns == (0, 1) and not (header and named_columns(header.fields)) else ():
        if len(row.fields) > 2 and row.fields[2] in sources and not has_attributes(row):
            raise row.error(f"has a node's name in its third field. {FURTHER_FIELDS}")
    return columns


def _opens_bracket(row: Row) -> bool:
    return bool(row.fields and re.fullmatch(r"[(\[{]+[^)\]}]*", row.fields[0]))
