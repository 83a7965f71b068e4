"""Edge lists: one link a line. A line that is not a link is named, and so is each doubtful reading."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from symlink.networks.graphs.graph import Listing, from_names, two_sided
from symlink.networks.graphs.reading.hints import Hints
from symlink.networks.graphs.reading.tables.bulk import read_numbers, read_words
from symlink.networks.graphs.reading.tables.headers import named_columns
from symlink.networks.graphs.reading.tables.layout import (
    FURTHER_FIELDS,
    Layout,
    find_layout,
    has_attributes,
)
from symlink.networks.graphs.reading.tables.rows import (
    COMMENT_MARKS,
    Row,
    counts_up,
    is_number,
    is_whole,
    numbered_lines,
    quoted,
    rows,
)
from symlink.networks.graphs.reading.tables.samples import Table
from symlink.networks.graphs.reading.tables.spellings import merge_spellings

_MISSING = {"NA", "N/A", "#N/A", "NaN", "nan", "NULL", "null", "None", "-", "?"}


def read_edge_list(table: Table, hints: Hints) -> Listing:
    text, layout = table.text, find_layout(table, hints)
    if _is_size_line(text, layout, hints):
        return read_edge_list(table, replace(hints, header=True))
    listing = read_numbers(text, layout) or _named(text, layout, hints)
    if hints.header is None and layout.header is None:
        listing = listing.noting(*_doubts_on_first_link(listing, table, layout.first))
    listing = replace(listing, notes=(*layout.notes(), *listing.notes))
    konect = re.match(r"% *(sym|bip)\b", text)
    if konect and konect[1] == "bip":
        return two_sided(listing)
    return replace(listing, mutual=bool(konect))


def _is_size_line(text: str, layout: Layout, hints: Hints) -> bool:
    """Whether the first row is 'nodes nodes links', above nodes that are not numbered as in Matrix Market."""
    fields = layout.first.fields
    if hints != Hints() or layout.header or len(fields) != 3 or layout.width != 2 or fields[0] != fields[1]:
        return False
    return fields[2] == str(sum(1 for _ in rows(text, layout.separator, first=layout.first.number + 1)))


def _named(text: str, layout: Layout, hints: Hints) -> Listing:
    wider: list[Row] = []
    listing = read_words(text, layout) or from_names(_pairs(text, layout, hints, wider))
    if wider and layout.width == 2:
        listing = listing.noting(
            f"Some lines have further fields, which were not used; the first is {wider[0]}."
        )
    _refuse_hidden_links(text, layout, listing.names)
    words = [name for name in listing.names if not is_whole(name)]
    if broken := next((name for name in words if "\n" in name), None):
        listing = listing.noting(f"A name in quotes, {quoted(broken)}, runs over several lines.")
    if not hints.columns and 0 < len(words) <= max(2, len(listing.names) // 50) < len(listing.names) - len(
        words
    ):
        listing = listing.noting(_stray_words(text, layout, set(words)))
    return merge_spellings(listing)


def _pairs(text: str, layout: Layout, hints: Hints, wider: list[Row]) -> Iterator[tuple[str, str]]:
    """The two ends on each row. The first row with more fields than usual is put in `wider`."""
    source, target = layout.columns
    needed = max(layout.columns) + 1
    header = layout.header.fields if layout.header else None
    width = max(layout.width, len(header or ()))
    for row in rows(text, layout.separator, layout.quote, layout.first.number):
        fields = row.fields
        if len(fields) < needed or not (fields[source] and fields[target]):
            found = f"columns {source + 1} and {target + 1} must each name a node"
            alone = layout.width == 2 and not header and re.fullmatch(r"\w+", row.text.strip())
            advice = " If it is a node without links, pass --input-format adjlist." if alone else ""
            raise row.error(f"is not a link: {found if fields else 'its quotes do not close'}.{advice}")
        if fields == header and not counts_up(fields):
            raise row.error("repeats the header. Remove it, or make it a comment with #.")
        if len(fields) > width and any(fields[width:]) and not hints.columns:
            if not (has_attributes(row) or (is_whole(fields[0]) and is_whole(fields[1]))):
                raise row.error(
                    f"has {len(fields)} fields where most lines have {layout.width}. {FURTHER_FIELDS}"
                )
            wider[:] = wider or [row]
        yield fields[source], fields[target]


def _refuse_hidden_links(text: str, layout: Layout, names: np.ndarray) -> None:
    """A link from a node named like a hashtag would pass for a comment."""
    marked = {name for name in names if name.startswith(COMMENT_MARKS)}
    for number, line in numbered_lines(text) if marked else ():
        name = line.strip().replace("\t", layout.separator).partition(layout.separator)[0].strip()
        if name in marked:
            raise Row(number, line, []).error(
                f"may be a comment or a link from the node {quoted(name)}. "
                "Put the name in quotes, or remove the line."
            )


def _stray_words(text: str, layout: Layout, words: set[str]) -> str:
    """A note on the few names that are not whole numbers, or an error if one is plainly no node."""
    strays = []
    for row in rows(text, layout.separator, layout.quote, layout.first.number):
        if found := [row.fields[column] for column in layout.columns if row.fields[column] in words]:
            strays.append((row, found))
    first, second = (column + 1 for column in layout.columns)
    for row, found in strays:
        alone = len(found) == 2 and all(other.fields == row.fields for other, _ in strays)
        if alone or named_columns(found) or any(word in _MISSING or is_number(word) for word in found):
            raise row.error(
                f"holds {quoted(found[0])}, while the other nodes are whole numbers. Correct the line, "
                f"or pass --columns {first},{second} to take every name as it stands."
            )
    row, found = strays[0]
    return f"Most nodes are whole numbers, but {quoted(found[0])} on {row} was taken as a node too."


def _doubts_on_first_link(listing: Listing, table: Table, first: Row) -> list[str]:
    """Refuses a first row that is likely a header, and notes one that could be."""
    ends, others = listing.links[0], listing.links[1:]
    if not len(others):
        return []
    below = [row.fields for row in table.sample if row.number > first.number]
    further = list(zip(*below, strict=False))[2:]
    unlike = len(below) > 2 and any(not any(map(str.isdecimal, cells)) for cells in further)
    if first.fields[1:] == [str(len(others))] and first.fields[0] == str(len(np.unique(others))):
        doubt, likely = "the numbers of nodes and links", len(others) > 9 or not np.isin(ends, others).all()
    elif table.separator != " " and counts_up(first.fields, (0,)) and (unlike or ends[0] not in others):
        doubt = "the header that pandas gives to columns without names"
        likely = unlike or (ends[1] not in others and "2" not in map(str, listing.names))
    elif all(is_whole(str(name)) for name in listing.names[ends]) or np.isin(ends, others).any():
        return []
    else:
        leaves = np.bincount(others.ravel()) == 1
        stands_out = len(set(map(len, listing.names))) > 1 and not leaves[others].all(axis=1).any()
        doubt, likely = "a header, as its names occur nowhere else", stands_out and len(others) > 2
    if likely:
        raise first.error(
            f"may be a link, or {doubt}. Pass --header to skip it, or --no-header to read it as a link."
        )
    return [f"The link on {first} may instead be {doubt}; pass --header to skip it."]
