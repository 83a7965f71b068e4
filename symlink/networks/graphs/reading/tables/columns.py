"""Which two columns of a table hold the nodes.

Headings are one witness. The other is that most nodes stand at both ends of links, so the two columns share
names. Where the witnesses disagree, the user must choose.
"""

import re
from collections.abc import Callable
from itertools import combinations

from symlink.errors import InputError
from symlink.networks.graphs.reading.hints import two_readings
from symlink.networks.graphs.reading.tables import headers
from symlink.networks.graphs.reading.tables.contents import Contents, Pair
from symlink.networks.graphs.reading.tables.rows import SAMPLE_ROWS, is_number, quoted

_SECOND_SAMPLE = 100_000
_MOST_COLUMNS = 12  # that are compared with each other
_WELL_SHARED = 0.25
_WORDS_OF_SPANS = ("start", "end", "from", "first", "left")


def choose_columns(
    header: list[str] | None, first_rows: Callable[[int], list[list[str]]], width: int, remark: str = ""
) -> Pair:
    """`first_rows` gives so many rows. `remark` is a comment above them, which may be a header."""
    rows = first_rows(SAMPLE_ROWS)
    if header and headers.lists_nodes(header) and len({row[0] for row in rows if row}) == len(rows):
        raise InputError(
            f"The headings {quoted(header[0])} and {quoted(header[1])} are those of a table of nodes. "
            "Give the table of links; or, if this is it, name its two columns of nodes with --columns."
        )
    if width <= 2:
        return headers.named_columns((header or [])[:2]) or (0, 1)
    try:
        return _choose(Contents(rows, width), header, remark)
    except InputError:
        if len(rows) < SAMPLE_ROWS:
            raise
    # The start of a sorted file has few sources, so it shares fewer names than the whole.
    return _choose(Contents(first_rows(_SECOND_SAMPLE), width), header, remark)


def _choose(table: Contents, header: list[str] | None, remark: str) -> Pair:
    header = header or _header_in(remark, table)
    if header is None:
        return _by_contents(table, list(range(table.width)))
    if len(header) == table.width - 1 and table.is_index(0):
        # R leaves the column of row names without a heading.
        apart = not table.shared((0, 1)) and (table.shared((1, 2)) or not any(map(table.is_numeric, (1, 2))))
        if apart or (
            table.counts_rows(0) and table.loops((0, 1)) > table.loops((1, 2)) and table.shared((1, 2))
        ):
            header = ["", *header]
        elif table.counts_rows(0) and not table.is_fractional(2):
            raise _doubt(table, (1, 2), (0, 1), why="The header has one field fewer than the rows. ")
    return _by_header(table, (header + [""] * table.width)[: table.width])


def _doubt(table: Contents, *pairs: Pair, why: str = "") -> InputError:
    readings = []
    for first, second in dict.fromkeys(pairs):
        shown = "".join(f", as {quoted(row[first])} and {quoted(row[second])}" for row in table.rows[:1])
        option = f"--columns {first + 1},{second + 1}"
        readings.append((f"in columns {first + 1} and {second + 1}{shown}", option))
    error = two_readings(f"{why}The nodes", *readings)
    return error if len(set(pairs)) > 1 else InputError(f"{error} If they are in others, name those.")


def _header_in(remark: str, table: Contents) -> list[str] | None:
    """A comment is prose more often than a header, so the rows must bear it out."""
    remark = re.sub(r"(?i)^[#%/\s]*((columns|fields|format)\s*:)?", "", remark).strip()
    cells = re.split(r"\s*[,;|\t]\s*" if re.search(r"[,;|\t]", remark) else r"\s+", remark)
    if len(cells) != table.width or any(map(is_number, cells)):
        return None
    named = headers.named_pairs(cells) or headers.twin_columns(cells)
    if any(headers.names_a_measure(cell) or headers.counts_rows(cell) for cell in cells[:2]):
        return cells
    return (
        cells
        if named and (set(named[0]) == {0, 1} or table.shared(named[0]) > table.shared((0, 1)))
        else None
    )


def _by_header(table: Contents, header: list[str]) -> Pair:
    columns = list(range(table.width))
    while len(columns) > 2 and _numbers_rows(table, header, columns[0]):
        del columns[0]
    if all(headers.is_placeholder(header[at]) for at in columns):
        return _by_contents(table, columns)
    free = [at for at in columns if not headers.names_a_measure(header[at]) and not table.is_date(at)]
    free = [at for at in free if at in columns[:2] or not table.is_fractional(at)]
    free = free if len(free) > 1 else columns
    usable = [cell if at in free else "" for at, cell in enumerate(header)]
    if named := headers.named_pairs(usable):
        return _unless_span(table, usable, _surest(table, header, named), free)
    lead, twins = (columns[0], columns[1]), headers.twin_columns(usable)
    if lead in twins:
        return lead
    if [pair[0] for pair in twins[:2]] == list(lead):
        return _surest(table, header, twins[:2])  # as in u_id, u_name, v_id, v_name
    numbered = headers.counts_rows(header[lead[0]])
    others = [at for at in free if at != lead[0] or not numbered]
    pair = twins[0] if twins else (others[0], others[1]) if len(others) > 1 else lead
    if numbered or not set(lead) <= set(free):
        shares_more = table.shared(pair) > table.shared(lead)
        sure = (twins and (lead[0] not in free or not table.shared(lead))) or table.is_date(lead[0])
        if sure or (shares_more and (twins or not numbered)):
            return pair
        if numbered or lead[0] not in free or not table.shared(lead):
            raise _doubt(table, pair, *[lead] * (lead[0] in free))
    elif (
        twins
        and table.shared(pair) > table.shared(lead) == 0
        and not _words_before_numbers(table, lead, pair)
    ):
        raise _doubt(table, pair, lead)
    return _by_contents(table, free if set(lead) <= set(free) else columns)


def _words_before_numbers(table: Contents, lead: Pair, later: Pair) -> bool:
    return not table.is_numeric(lead[0]) and all(map(table.is_numeric, later))


def _numbers_rows(table: Contents, header: list[str], column: int) -> bool:
    """pandas and R write the numbers of the rows first. An id may also be that of a node."""
    if not headers.counts_rows(header[column]) or not table.is_index(column):
        return False
    return header[column].lower() != "id" or table.shared((column, column + 1)) < table.shared(
        (column + 1, column + 2)
    )


def _surest(table: Contents, header: list[str], pairs: list[Pair]) -> Pair:
    """Of several ways to name the nodes, the first that agrees with the ids, as names may clash."""
    ids = [pair for pair in pairs if headers.names_an_id(header[pair[0]])]
    nodes = max(map(table.nodes, ids or pairs))
    return next(pair for pair in pairs if table.nodes(pair) == nodes)


def _unless_span(table: Contents, header: list[str], named: Pair, free: list[int]) -> Pair:
    """Words such as start and end may head the span of a link, whose nodes are then in other columns."""
    roles = [headers.role(header[at]) for at in named]
    if roles[0] not in _WORDS_OF_SPANS:
        return named
    span = (named[1], named[0]) if roles[0] == "end" else named
    rest = ["" if headers.role(cell) in roles else cell for cell in header]
    if other := headers.named_columns(rest):
        if table.is_period(span):
            return other
        if roles[0] != "from" and table.is_span(span) and table.shared(other):
            raise _doubt(table, other, named)
        return named
    others = [at for at in free[:_MOST_COLUMNS] if rest[at] and not headers.counts_rows(header[at])]
    if len(others) < 2:
        return named
    other = max(combinations(others, 2), key=table.shared)
    before = other[1] < named[0]
    if table.shared(other) and (
        table.is_period(span) or (before and _words_before_numbers(table, other, named))
    ):
        return other
    unshared = table.is_span(span) and not table.shared(named) and (before or roles[0] != "from")
    if table.is_period(span) or unshared or (before and table.shared(other) >= _WELL_SHARED):
        raise _doubt(table, other, named)
    return named


def _by_contents(table: Contents, columns: list[int]) -> Pair:
    """The first two columns, unless two others look far more like the ends of links."""
    lead = first, second = columns[0], columns[1]
    if len(columns) < 3 or not table.rows:
        return lead
    names = [at for at in columns[:_MOST_COLUMNS] if not table.is_date(at) and not table.is_fractional(at)]
    pairs = [pair for pair in combinations(names, 2) if pair != lead]
    if pairs and (any(map(table.is_date, lead)) or table.is_fractional(first) != table.is_fractional(second)):
        rival = max(pairs, key=table.shared)
        if (
            any(map(table.is_date, lead))
            or table.shared(rival)
            or table.is_numeric(rival[0]) == table.is_numeric(rival[1])
        ):
            raise _doubt(table, rival)
    following = second, columns[2]
    tagged = len(table.names[first]) == 1 and not table.is_numeric(first)  # as in 'e 1 2'
    if tagged and following in pairs and all(map(table.is_numeric, following)) and table.shared(following):
        raise _doubt(table, following)
    if len(columns) > 3 and table.is_alias(lead) and table.is_numeric(first) == table.is_numeric(columns[2]):
        rival = max([(first, columns[2]), *pairs], key=lambda pair: table.shared(pair) and table.nodes(pair))
        raise _doubt(table, rival, why="The first two columns seem to name one thing. ")
    alike = table.is_numeric(first) == table.is_numeric(second)
    rival = max((pair for pair in pairs if _could_be_ends(table, pair, lead)), key=table.shared, default=lead)
    if rival != lead and table.shared(rival) >= max(_WELL_SHARED * alike, 3 * table.shared(lead), 1e-9):
        raise _doubt(table, rival, *[lead] * (alike and rival[0] != first))
    if following in pairs and _may_be_clock(table, lead, following):
        why = "The first column may number the rows, or give their times. "
        raise _doubt(table, following, *[lead] * alike, why=why)
    return lead


def _could_be_ends(table: Contents, pair: Pair, lead: Pair) -> bool:
    """Weights and labels share values too, even with nodes, so a rival needs more than that."""
    if not table.is_numeric(pair[0]):
        if pair[0] in lead:
            return pair[0] == lead[0] or pair[1] == pair[0] + 1
        richer = table.nodes(pair) > min(len(table.names[at]) for at in lead)
        return richer and table.is_numeric(lead[0]) != table.is_numeric(lead[1])
    if pair[0] not in lead or table.loops(pair) > 0.02 or table.shared(pair) < _WELL_SHARED:
        return False
    left_out = lead[pair[0] == lead[0]]
    kinds = len(table.names[left_out])
    many_rows = len(table.rows) > 50  # in a few, small weights may well be the numbers of nodes too
    if left_out == lead[1]:
        return not table.is_numeric(left_out) or (many_rows and 4 * kinds < len(table.names[pair[1]]))
    if pair[1] != pair[0] + 1:
        return False
    if not table.is_numeric(left_out):
        return many_rows and kinds > 2
    return kinds > 2 and (many_rows or min(table.values(left_out)) > max(table.values(pair[0])))


def _may_be_clock(table: Contents, lead: Pair, following: Pair) -> bool:
    """Whether the first column rises on every row, and would not make a path or a tree with the second."""
    if len(table.rows) < 3 or not table.is_rising(lead[0]) or table.loops(following) > 0.02:
        return False
    if table.is_numeric(following[0]) != table.is_numeric(following[1]):
        return False
    if not table.shared(following) and len(table.names[following[1]]) < 3:
        return False
    if table.loops(lead) or not table.is_numeric(lead[1]):
        return True
    steps = [b - a for a, b in zip(*map(table.values, lead), strict=True)]
    if not table.shared(lead):
        return len(table.names[lead[1]]) > 1
    is_path_or_tree = len(set(steps[:-1])) == 1 or max(steps) < 0
    numbered = len(steps) > 5 and table.counts_rows(lead[0])
    return numbered and table.shared(following) >= _WELL_SHARED and not is_path_or_tree
