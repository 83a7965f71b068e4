"""Cytoscape's SIF: a node, the kind of link and its targets on each line."""

import re
from dataclasses import replace

from symlink.networks.graphs.graph import Listing
from symlink.networks.graphs.reading.hints import Hints, two_readings
from symlink.networks.graphs.reading.tables.adjacency_lists import are_names, filled, from_lists
from symlink.networks.graphs.reading.tables.headers import named_columns
from symlink.networks.graphs.reading.tables.rows import is_date, is_number
from symlink.networks.graphs.reading.tables.samples import Table

_AS_SIF = ("SIF, with a node, the kind of link and its targets on each line", "--input-format sif")
_is_link_kind = re.compile(r"pp|pd|pr|rc|cr|gl|pm|mp|[-=]+>?|<[-=]+>|interacts.with").fullmatch


def read_sif(table: Table, hints: Hints) -> Listing:
    """Tabs separate the fields if there are any, so that names may hold spaces."""
    if hints.separator is None and (table.separator == " " or "\t" in table.text):
        table = replace(table, separator="\t" if re.search(r"\S\t+\S", table.text) else " ")
    found = list(table.rows())
    named = bool(found) and re.fullmatch(
        r"(?i).*(interaction|type|relation).*", "".join(found[0].fields[1:2])
    )
    headed = hints.header or (
        hints.header is None and named and sum(r.fields[1:2] == found[0].fields[1:2] for r in found) == 1
    )
    lists = []
    for row in found[bool(headed) :]:
        fields = filled(row)
        if len(fields) == 2 or (
            len(fields) > 3 and (fields[1] in fields[3:] or not are_names(fields[3:], fields[:3:2]))
        ):
            raise row.error(
                "is not SIF, which has a node alone, or a node, the kind of link and its targets."
            )
        lists.append([fields[0], *fields[2 : 3 if headed else None]])
    listing = from_lists(lists).noting("Read as SIF: a node, the kind of link, then its targets.")
    return listing.noting(f"Skipped {found[0]} as a header.") if headed else listing


def is_sif(table: Table, suffix: str) -> bool:
    """Whether the second field is surely the kind of a link. Refuses a file in which it may be."""
    lists = [[field for field in row.fields if field] for row in table.sample]
    linking = [fields for fields in lists if len(fields) > 1]
    if (
        not linking
        or (suffix != ".sif" and named_columns(lists[0]))
        or 2 * sum(len(f) > 2 for f in linking) <= len(linking)
    ):
        return False
    linking = [fields for fields in linking if len(fields) > 2]
    sources, kinds, targets = ({fields[at] for fields in linking} for at in range(3))
    if suffix == ".sif":
        weighted = all(map(is_number, targets)) and not all(map(is_number, sources))
        return not weighted and (len(kinds & sources) <= len(targets & sources) or kinds <= {"1", "-1"})
    if (
        kinds & (sources | targets)
        or any(map(is_number, kinds))
        or not are_names(list(targets), list(sources))
    ):
        return False
    if any(map(is_date, sources)) or not are_names(sources, targets):
        return False
    lengths = set(map(len, linking))
    further = [cell for fields in linking for cell in fields[3:]]
    if further and (len(lengths) == 1 or not are_names(further, list(sources))):
        return False  # more likely attributes, so it is for the columns to be chosen
    few = len(linking) >= 2 * len(kinds)
    if all(map(_is_link_kind, kinds)) or (
        len(kinds) == 1 and few and sources & targets and "<" not in min(kinds)
    ):
        return True
    if (few and sources & targets) or (len(kinds) == 1 and len(targets) > 2):
        raise two_readings(
            "The file",
            _AS_SIF,
            ("an edge list of two kinds of node", "--columns, with the two that hold them"),
        )
    return False
