"""Adjacency lists: a node and its neighbours on each line."""

import re
from collections.abc import Iterable
from itertools import chain

from symlink.errors import InputError
from symlink.networks.graphs.graph import Listing, from_names
from symlink.networks.graphs.reading.hints import AS_EDGE_LIST, Hints, two_readings
from symlink.networks.graphs.reading.tables.headers import named_columns
from symlink.networks.graphs.reading.tables.rows import (
    MAX_TITLES,
    SAMPLE_ROWS,
    Row,
    is_number,
    is_whole,
    rows,
)
from symlink.networks.graphs.reading.tables.samples import Table
from symlink.networks.graphs.reading.tables.spellings import merge_spellings

Lists = list[list[str]]

_AS_LIST = ("an adjacency list, with a node and its neighbours on each line", "--input-format adjlist")
_MARKS = (r":(?=\s|$)", r"\s*->", r"(?<=[0-9]):(?=[0-9 ,]*$)")
# These part a node from its neighbours only if something else parts the neighbours from each other.
_GAPS = (r"\t", r"(?<=[0-9]) +(?=\[?[0-9]+([,;] ?[0-9]+)*\]?$|\[\]$)", r',(?=\s*"|[^,]*$)')
_WEIGHTED = r"(?:\(\w+, ?[\d.]+\)|\w+[,:][\d.]+|\w+ \d*\.\d+)"
_has_weights = re.compile(rf"\w+:?(\s+{_WEIGHTED}(?P<second>[,;]?\s+{_WEIGHTED})*+)?").fullmatch
_is_header = re.compile(r"(?i)\W*\w+\W+(neighbou?rs|adjacent|adjacency|friends|targets)\W*").fullmatch


def from_lists(lists: Lists) -> Listing:
    pairs = ((node, other) for node, *others in lists for other in others)
    return merge_spellings(from_names(pairs, dict.fromkeys(fields[0] for fields in lists)))


def filled(row: Row) -> list[str]:
    if not row.fields or not row.fields[0]:
        raise row.error("does not start with a node, or its quotes do not close.")
    return [field for field in row.fields if field]


def are_names(cells: Iterable[str], nodes: Iterable[str]) -> bool:
    """Whether the cells are of the nodes' own kind, and so are no weights or attributes."""
    known = set(nodes)
    if all(map(is_whole, known)):
        return all(map(is_whole, cells))
    return not any(is_number(cell) or re.search(r"^[{(\[]|->|:$", cell) for cell in set(cells) - known)


def read_adjacency_list(table: Table, hints: Hints) -> Listing:
    found = list(table.rows())
    titles = _count_titles(found, hints)
    lists = _marked(found[titles:], table.quote)
    for row in () if lists else found[titles:]:
        if any(field.endswith(":") or field.startswith("{") or field == "->" for field in row.fields):
            raise row.error("should hold a node and its neighbours, and nothing else.")
    return from_lists(lists or list(map(filled, found[titles:]))).noting(
        *(f"Skipped {row} as a title or header." for row in found[:titles]),
        "Read as an adjacency list: a node, then its neighbours.",
    )


def is_adjacency_list(table: Table, suffix: str, hints: Hints) -> bool:
    """Whether the table is surely an adjacency list. Refuses one that may be."""
    if any(
        named_columns(row.fields) and len(row.fields) > 1 and _stands_apart(row, table)
        for row in table.sample[:3]
    ):
        return False
    _refuse_relatives(_plain(table.sample), table)
    found = table.sample[_count_titles(table.sample, hints) :]
    if lists := _marked(found, table.quote):
        numbered = {len(fields) for fields in lists} == {3} and all(is_whole(fields[0]) for fields in lists)
        if numbered and not _is_mutual(lists):
            raise two_readings("The file", _AS_LIST, ("links with a number before each", "--columns 2,3"))
        return True
    if suffix == ".adjlist" or re.match(r"#.*\n# GMT ", table.text):  # the top that networkx writes
        return True
    lists = _plain(found)
    lengths = set(map(len, lists))
    if max(lengths, default=0) < 3:
        return False
    if not table.complete and (len(lengths) > 1 or max(lengths) > 3):
        # The neighbours have their own lines further down. An edge list soon repeats a source.
        lists = _until_repeat(table.rows(found[0].number))
    return _holds_neighbours(lists)


def _stands_apart(header: Row, table: Table) -> bool:
    return not any(header.fields[0] in row.fields for row in table.sample if row is not header)


def _plain(found: Iterable[Row]) -> Lists:
    return [filled(row) for row in found if row.fields and row.fields[0]]


def _until_repeat(found: Iterable[Row]) -> Lists:
    lists: Lists = []
    nodes = set()
    for fields in (filled(row) for row in found if row.fields and row.fields[0]):
        lists.append(fields)
        nodes.add(fields[0])
        if len(lists) > max(len(nodes), SAMPLE_ROWS):
            break
    return lists


def _holds_neighbours(lists: Lists) -> bool:
    """Whether fields with no mark between them are neighbours, not the further columns of an edge list."""
    nodes = {fields[0] for fields in lists}
    neighbours = [cell for fields in lists for cell in fields[1:]]
    if not are_names(neighbours, nodes):
        return False
    further = [cell for fields in lists for cell in fields[2:]]
    named = nodes | {fields[1] for fields in lists if len(fields) > 1}
    known = sum(cell in named for cell in further) / len(further)
    lengths = set(map(len, lists))
    numeric = all(map(is_whole, nodes))
    if len(nodes) < len(lists):
        doubtful = len(lengths) > 3 and known > 0.8
    elif len(lists) > 2 and _is_mutual(lists):
        return True
    else:
        simple = all(len(set(fields)) == len(fields) for fields in lists)
        closed = nodes.issuperset(neighbours)
        if (len(lengths) > 2 and (closed or (simple and (1 in lengths or numeric and known > 0.5)))) or (
            simple and closed and 1 in lengths
        ):
            return True
        usual = numeric or 2 * sum(len(fields) > 2 for fields in lists) >= len(lists)
        doubtful = (len(lengths) > 2 and (numeric or known > 0)) or (
            simple and usual and known == 1 and (len(lengths) > 1 or min(lengths) > 3)
        )
    if doubtful:
        raise two_readings("The file", _AS_LIST, ("an edge list with further columns", AS_EDGE_LIST[1]))
    return False


def _lists_each_once(lists: Lists) -> bool:
    return len({fields[0] for fields in lists}) == len(lists)


def _is_mutual(lists: Lists) -> bool:
    """Whether each link is listed once at each of its ends."""
    pairs = [(node, other) for node, *others in lists for other in others]
    return len(set(pairs)) == len(pairs) and set(pairs) == {
        pair[::-1] for pair in pairs if pair[0] != pair[1]
    }


def _count_titles(found: list[Row], hints: Hints) -> int:
    """How many rows at the top are titles, a header, or the number of nodes."""
    if hints.header is False:
        return 0
    words = [re.findall(r"\w+", row.text) for row in found]
    count = 0
    while count < min(MAX_TITLES, len(found) - 2):
        top, below = words[count], [line for line in words[count + 1 :] if line]
        nodes, names = {line[0] for line in below}, set(chain.from_iterable(below))
        if all(map(str.isdecimal, top)):
            is_title = top[:1] == [str(len(below))] and len(top) <= 2 and len(nodes) == len(below)
            is_title = is_title and (top[0] in nodes or top[0] not in names)
        elif all(word.isdecimal() for line in below[len(below) // 2 :] for word in line):
            is_title = names.isdisjoint(word for word in top if not word.isdecimal())
        else:
            marked = ":" in found[-1].text and ":" not in found[count].text
            is_title = names.isdisjoint(top) and (marked or (len(top) > 1 and nodes == names))
        if not (is_title or _is_header(found[count].text)):
            break
        count += 1
    return max(count, bool(hints.header))


def _marked(found: list[Row], quote: str) -> Lists | None:
    """The lists, if on each line a mark sets the node apart from its neighbours, as in '1: 2, 3'."""
    for mark in (*_MARKS, *_GAPS) if found else ():
        parts = []
        for text in (row.text.strip() for row in found):
            cut = re.search(mark, text)
            if cut is None and (mark in _MARKS or len(text.split()) > 1):
                break
            parts.append((text[: cut.start()], text[cut.end() :]) if cut else (text, ""))
        else:
            if lists := _split(parts, quote, mark in _MARKS):
                return lists
    return None


def _split(parts: list[tuple[str, str]], quote: str, sure: bool) -> Lists | None:
    nodes = [node.strip().strip(quote) for node, _ in parts]
    known = set(nodes)
    if not all(nodes) or (not sure and len(known) < len(nodes)):
        return None
    tails = [re.sub(r'^"([^"]*)"$', r"\1", tail.strip()) for _, tail in parts]
    tails = [re.sub(r"^[\[({](.*)[\])}],?$", r"\1", tail) for tail in tails]
    separator = next((mark for mark in ",;|" if any(mark in tail for tail in tails)), " ")
    lists = []
    for node, tail in zip(nodes, tails, strict=True):
        cells = (
            cell for row in rows(tail, separator, "'" if tail[:1] == "'" else quote) for cell in row.fields
        )
        lists.append([node, *([tail] if tail in known else filter(None, cells))])
    neighbours = [other for fields in lists for other in fields[1:]]
    several = any(len(fields) > 2 for fields in lists)
    if (several and len(known) < len(nodes)) or not are_names(neighbours, nodes):
        return None
    listed = sum(other in known for other in neighbours)
    if sure:
        return lists if listed or not any(re.search(r"[\s,;|]", node) for node in nodes) else None
    ragged = len({len(fields) for fields in lists if len(fields) > 1}) > 1
    plausible = 2 * listed > len(neighbours) or all(map(is_whole, nodes))
    return (
        lists
        if several and plausible and "\t" not in "".join(tails) and (ragged or _is_mutual(lists))
        else None
    )


def _refuse_relatives(lists: Lists, table: Table) -> None:
    """Adjacency lists of other kinds, which would pass for a plain one or for an edge list."""
    top, *others = lists or [[]]
    varied = len(set(map(len, others))) > 1
    whole = all(map(str.isdecimal, chain(*lists))) and max(map(len, lists), default=0) > 2
    counted = whole and len(others) > 2 and all(fields[1:2] == [str(len(fields) - 2)] for fields in others)
    weighted = [_has_weights(row.text.strip()) for row in table.sample]
    if len(top) == 2 and top[1].isdecimal() and any("".join(fields[1:2])[:1] == "{" for fields in others[:9]):
        name = "a multi-line adjacency list of networkx"
    elif counted and (varied or _is_mutual([[fields[0], *fields[2:]] for fields in lists])):
        name = "an adjacency list with the degree of each node before its neighbours"
    elif whole and (len(top) == 2 or (varied and top[2:] == ["0"])) and _is_metis(top, table):
        name = "in the format of METIS"
    elif all(weighted) and any(found and found["second"] for found in weighted) and _lists_each_once(lists):
        name = "an adjacency list with weights"
    else:
        return
    raise InputError(
        f"This seems to be {name}, which cannot be read. Save it as an edge list, "
        "or pass --input-format edgelist if each line is one link already."
    )


def _is_metis(top: list[str], table: Table) -> bool:
    """The numbers of nodes and links, then a line for each node, with its neighbours alone."""
    lengths = [len(row.fields) for row in table.rows()][1:]
    return str(sum(lengths) / 2) == f"{top[1]}.0" and len(lengths) <= float(top[0]) <= table.text.count("\n")
