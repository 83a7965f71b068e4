"""The layout of an edge list, found from its first lines: titles, header, separator and columns."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice

from symlink.errors import InputError
from symlink.networks.graphs.reading.headers import counts_rows, named_columns, names_an_end
from symlink.networks.graphs.reading.rows import (
    COMMENT_MARKS,
    SEPARATORS,
    Hints,
    Row,
    is_number,
    is_whole,
    numbered_lines,
    quoted,
    rows,
)
from symlink.networks.graphs.reading.separators import find_quote, find_separator

SAMPLE_ROWS = 400
MAX_TITLES = 10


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


def find_layout(text: str, hints: Hints) -> Layout:
    sample = _sample(text)
    quote = find_quote(sample)
    separator = SEPARATORS.get(hints.separator or "", hints.separator) or find_separator(sample, quote)
    found = list(rows(sample, separator, quote))
    if not found:
        raise InputError("There are no links: every line is empty or a comment.")
    columns = (hints.columns[0] - 1, hints.columns[1] - 1) if hints.columns else (0, 1)
    titles, header, body = _split_top(found, columns, hints.header)
    if not body:
        raise InputError(f"There are no links below the header on {header}.")
    width = Counter(len(row.fields) for row in body if len(row.fields) > 1).most_common(1)
    usual = width[0][0] if width else 2
    if not hints.columns:
        columns = _choose_columns(header, body, usual)
    return Layout(separator, quote, columns, usual, body[0], tuple(titles), header)


def _sample(text: str) -> str:
    content = (
        number for number, line in numbered_lines(text) if line.strip() and not line.startswith(COMMENT_MARKS)
    )
    last = max(islice(content, SAMPLE_ROWS), default=0)
    return "\n".join(line for _, line in islice(numbered_lines(text), last))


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
    names = {name for other in below if other.fields != row.fields for name in _ends(other, columns)}
    if names.intersection(_ends(row, columns)):
        return False
    if named_columns(row.fields):
        return 2 * sum(map(names_an_end, names)) <= len(names)
    if not below or any(len(other.fields) != len(row.fields) for other in below[:5]):
        return False
    labelled = all(row.fields[1:]) and not any(map(is_number, row.fields))
    return labelled and any(
        all(is_number(other.fields[column]) for other in below[:5]) for column in range(len(row.fields))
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


def _choose_columns(header: Row | None, body: list[Row], width: int) -> tuple[int, int]:
    counted = width > 2 and [row.fields[:1] for row in body] in (
        [[str(at + start)] for at in range(len(body))] for start in (0, 1)
    )
    if header and counted and len(header.fields) == width - 1:
        raise _unclear(header, "has one field fewer than the rows, whose first column may be row numbers")
    if header and (named := named_columns(header.fields)):
        return named
    if header and width > 2 and counts_rows(header.fields[0]):
        raise _unclear(header, "starts with a column that may number the rows")
    _refuse_other_notations(body, width)
    return 0, 1


def _refuse_other_notations(body: list[Row], width: int) -> None:
    """These would read as an edge list, but as the wrong one."""
    if re.fullmatch(r"\s*[(\[][^)\]]*,[^(\[]*[)\]],?\s*", body[0].text):
        raise body[0].error(
            "has brackets round the link. Remove them, or they would become part of the names."
        )
    if body[0].fields[:1] in (["p"], ["c"]) and re.search(
        r"(?m)^p \w+ \d+ \d+", "\n".join(row.text for row in body)
    ):
        raise body[0].error("looks like DIMACS. Keep only the lines that are links, and pass --columns 2,3.")
    wide = [row for row in body if len(row.fields) > 2]
    if len(wide) == len(body) == width and all(set(row.fields) <= {"0", "1"} for row in body):
        raise _unclear(body[0], "looks like a row of an adjacency matrix, not a link")
    sources = {row.fields[0] for row in body if row.fields}
    listing = len({len(row.fields) for row in body}) > 2 and len(sources) == len(body)
    if listing and all(is_whole(field) for row in wide for field in row.fields):
        raise _unclear(wide[0], "looks like a row of an adjacency list, not one link")
    for row in wide:
        if row.fields[2] in sources and not has_attributes(row):
            raise _unclear(row, "has a node's name in its third field")


def _unclear(row: Row, reason: str) -> InputError:
    return row.error(f"{reason}. Say which two columns hold the nodes, as in --columns 1,2 or --columns 2,3.")
