"""Cytoscape's SIF: a node, the kind of link and its targets on each line."""

import re
from dataclasses import replace

from symlink.networks.graphs.graph import Listing
from symlink.networks.graphs.reading.hints import Hints, two_readings
from symlink.networks.graphs.reading.tables.adjacency_lists import are_names, filled, from_lists
from symlink.networks.graphs.reading.tables.headers import named_columns
from symlink.networks.graphs.reading.tables.rows import Row, is_date, is_number
from symlink.networks.graphs.reading.tables.samples import Table

_AS_SIF = ("SIF, with a node, the kind of link and its targets on each line", "--input-format sif")
_is_link_kind = re.compile(r"pp|pd|pr|rc|cr|gl|pm|mp|[-=]+>?|<[-=]+>|interacts.with").fullmatch


def read_sif(table: Table, hints: Hints) -> Listing:
    """Tabs separate the fields if there are any, so that names may hold spaces."""
    if hints.separator is None and (table.separator == " " or "\t" in table.text):
        table = replace(table, separator="\t" if re.search(r"\S\t+\S", table.text) else " ")
    found = list(table.rows())
    headed = _has_header(found) if hints.header is None else hints.header
    lists = []
    for row in found[headed:]:
        fields = filled(row)[: 3 if headed else None]  # below a header, further columns are attributes
        further = fields[3:]
        if len(fields) == 2 or (further and (fields[1] in further or not are_names(further, fields[:3:2]))):
            raise row.error(
                "is not SIF, which has a node alone, or a node, the kind of link and its targets. "
                "If each line is one link with further values, name its two columns of nodes with --columns."
            )
        lists.append([fields[0], *fields[2:]])
    notes = [f"Skipped {row} as a header." for row in found[:headed]]
    return from_lists(lists).noting(*notes, "Read as SIF: a node, the kind of link, then its targets.")


def _has_header(found: list[Row]) -> bool:
    if len(found) < 2 or len(found[0].fields) < 3:
        return False
    first, *below = found
    if not {field for row in below for field in row.fields}.isdisjoint(first.fields[:3]):
        return False
    if re.search("(?i)interaction|type|relation", first.fields[1]):
        return True
    if len(below) > 2 and len({field for row in below for field in row.fields[1:2]}) == 1:
        raise first.error("may be a link, or a title. Pass --header to skip it, or --no-header to read it.")
    return False


def is_sif(table: Table, suffix: str) -> bool:
    """Whether the second field is surely the kind of a link. Refuses a file in which it may be."""
    lists = [[field for field in row.fields if field] for row in table.sample]
    linking = [fields for fields in lists if len(fields) > 2]
    if len(linking) <= sum(len(fields) == 2 for fields in lists):
        return False
    sources, kinds, targets = ({fields[at] for fields in linking} for at in range(3))
    if suffix == ".sif":
        weighted = all(map(is_number, targets)) and not all(map(is_number, sources))
        return not weighted and (len(kinds & sources) <= len(targets & sources) or kinds <= {"1", "-1"})
    if named_columns(lists[0]) or kinds & (sources | targets) or any(map(is_number, kinds)):
        return False
    if any(map(is_date, sources)) or not (are_names(sources, targets) and are_names(targets, sources)):
        return False
    further = [cell for fields in linking for cell in fields[3:]]
    if further and (len(set(map(len, linking))) == 1 or not are_names(further, sources)):
        return False  # more likely attributes, so it is for the columns to be chosen
    likely = len(linking) >= 2 * len(kinds) and not sources.isdisjoint(targets)
    if all(map(_is_link_kind, kinds)) or (likely and len(kinds) == 1 and "<" not in min(kinds)):
        return True
    if likely or (len(kinds) == 1 and len(targets) > 2):
        other = ("an edge list of two kinds of node", "--columns, with the two that hold them")
        raise two_readings("The file", _AS_SIF, other)
    return False
