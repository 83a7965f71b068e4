"""Pajek networks and projects. networkx reads neither lists nor two-mode matrices, and skips faulty lines."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from symlink.networks.graphs.graph import Listing, from_mixed
from symlink.networks.graphs.reading.tables.rows import Row, is_number, rows

_MAX_NODES = 10_000_000
_LINK_SECTIONS = ("*arcs", "*edges", "*links", "*arcslist", "*edgeslist", "*matrix")
_OTHER_OBJECTS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def read_pajek(text: str) -> Listing:
    labels: list[str] = []
    links: list[tuple[int, int, bool]] = []
    titles: list[Row] = []
    first_mode, in_network = 0, True
    for name, start, body in _sections(text):
        if name in ("*network", *_OTHER_OBJECTS):
            in_network = name == "*network"
        if start is None or name == "*network":
            titles += body
        elif name == "*vertices" and in_network:
            if labels:
                raise start.error("starts a second network. Save the one to be measured by itself.")
            labels, first_mode = _vertices(start, body)
        elif name in _LINK_SECTIONS:
            pairs = (
                _matrix(start, body, len(labels), first_mode)
                if name == "*matrix"
                else _pairs(name, body, len(labels))
            )
            links += (
                (source, target, name.startswith(("*arcs", "*matrix", "*links"))) for source, target in pairs
            )
        elif in_network:
            raise start.error("starts a Pajek section that is not part of a single network.")
    listing = replace(from_mixed(links, range(1, len(labels) + 1)), names=np.array(labels, object))
    return listing.noting(*(f"Skipped {title} as a title." for title in titles), "Read as Pajek.")


def _sections(text: str) -> Iterator[tuple[str, Row | None, list[Row]]]:
    """The name, the first line and the other lines of each section. What stands above them has no name."""
    name, start = "", None
    body: list[Row] = []
    for row in rows(text, " ", multiline=False):
        if row.text.lstrip().startswith("*"):
            yield name, start, body
            name, start, body = re.split(r"[\s:]", row.text.strip())[0].lower(), row, []
        else:
            body.append(row)
    yield name, start, body


def _vertex(field: str, count: int) -> int:
    """The number of a vertex, or 0 if there is none."""
    return int(field) if re.fullmatch("[0-9]{1,9}", field) and int(field) <= count else 0


def _vertices(start: Row, body: list[Row]) -> tuple[list[str], int]:
    """The labels, and how many of the vertices are of the first mode; 0 if there is only one."""
    count = _vertex("".join(start.fields[1:2]), _MAX_NODES)
    if not count:
        raise start.error(f"should give the number of vertices, at most {_MAX_NODES:,}.")
    labels = list(map(str, range(1, count + 1)))
    for row in body:
        fields = row.fields or [part.strip() for part in row.text.split('"')]  # a label may hold a quote
        if not (vertex := _vertex(fields[0], count)):
            raise row.error(f"is not a vertex from 1 to {count}.")
        labels[vertex - 1] = fields[:2][-1]
    return labels, _vertex("".join(start.fields[2:3]), count - 1)


def _pairs(section: str, body: list[Row], count: int) -> Iterator[tuple[int, int]]:
    listed = section.endswith("list")
    for row in body:
        fields = row.fields or row.text.split()
        if not listed and fields[0].endswith(":"):  # the number of a relation
            fields = fields[1:]
        # In a list, a minus sign marks a link of negative weight.
        ends = [
            _vertex(field, count)
            for field in ([f.removeprefix("-") for f in fields] if listed else fields[:2])
        ]
        if len(ends) < (1 if listed else 2) or not all(ends):
            raise row.error(f"is not a link between vertices from 1 to {count}.")
        yield from ((ends[0], end) for end in ends[1:])


def _matrix(start: Row, body: list[Row], count: int, first_mode: int) -> Iterator[tuple[int, int]]:
    """A two-mode matrix has a row for each vertex of the first mode, and a column for each of the second."""
    entries = []
    for row in body:
        if not row.fields or not all(map(is_number, row.fields)):
            raise row.error("should hold numbers alone.")
        entries += [float(field.replace(",", ".")) != 0 for field in row.fields]
    if all(len(row.fields) == count for row in body) and len(body) in (count, first_mode):
        first_mode = 0
    elif len(entries) != (first_mode or count) * (count - first_mode):
        raise start.error(
            f"should be followed by {first_mode or count} rows of {count - first_mode} entries."
        )
    for at in np.flatnonzero(entries).tolist():
        source, target = divmod(at, count - first_mode)
        yield source + 1, first_mode + target + 1
