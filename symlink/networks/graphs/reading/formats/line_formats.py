"""Small formats that resemble edge lists: Trivial Graph Format, LGL and DIMACS."""

import re
from dataclasses import replace
from itertools import islice

import numpy as np

from symlink.errors import InputError
from symlink.networks.graphs.graph import Listing, from_mixed, from_names
from symlink.networks.graphs.reading.hints import AS_EDGE_LIST, two_readings
from symlink.networks.graphs.reading.tables.rows import Row, is_whole, numbered_lines, rows

_MAX_NODES = 10_000_000
_DIVIDER = re.compile(r"\n#[ \t]*(?:\n|\Z)")
_LGL_HEAD = re.compile(r"#[ \t]*(\S+)").fullmatch
_is_weight = re.compile(r"(?i)[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf|nan)").fullmatch


def recognise(text: str, suffix: str) -> str | None:
    return "tgf" if _is_tgf(text, suffix) else "lgl" if _is_lgl(text, suffix) else None


def _lines(text: str, first: int = 1) -> list[Row]:
    return [
        Row(number + first - 1, line, line.split()) for number, line in numbered_lines(text) if line.strip()
    ]


def _is_tgf(text: str, suffix: str) -> bool:
    """Distinct nodes with labels above a lone #, and links between them below it."""
    divider = _DIVIDER.search(text) if "#" in text else None
    if divider is None:
        return False
    labels: dict[str, list[str]] = {}
    for row in rows(text[: divider.start()], " ", multiline=False):
        node, *label = row.text.split()
        if node in labels:
            return False
        labels[node] = label
    if not labels or suffix == ".tgf":
        return bool(labels)
    links = [row.text.split()[:2] for row in islice(rows(text[divider.end() :], " ", multiline=False), 400)]
    known = sum(len(ends) == 2 and labels.keys() >= set(ends) for ends in links)
    linking = sum(bool(label) and label[0] != node and label[0] in labels for node, label in labels.items())
    return (
        2 * known > len(links)
        and 2 * linking < len(labels)
        and not all(label[:1] not in ([], [node]) and is_whole(label[0]) for node, label in labels.items())
    )


def read_tgf(text: str) -> Listing:
    divider = _DIVIDER.search(text)
    if divider is None:
        raise InputError("This is not valid TGF: no line with a lone # parts the nodes from the links.")
    nodes = [row for row in _lines(text[: divider.start()]) if not row.text.startswith("#")]
    labels = {row.fields[0]: " ".join(row.fields[1:]) or row.fields[0] for row in nodes}
    links = _lines(text[divider.end() :], text.count("\n", 0, divider.end()) + 1)
    links = [row for row in links if not row.text.startswith("#")]
    for row in links:
        if len(row.fields) < 2 or not labels.keys() >= set(row.fields[:2]):
            raise row.error("is not a link between two of the nodes above the #.")
    listing = from_names((row.fields[:2] for row in links), labels)
    return replace(listing, names=np.array(list(labels.values()), object)).noting("Read as TGF.")


def _is_lgl(text: str, suffix: str) -> bool:
    """A line '# node' above each node's neighbours, which stand one a line and may have a weight."""
    top = text[:20_000].lstrip()
    if not _LGL_HEAD(top.partition("\n")[0].strip()):
        return False
    heads, entries = [], []
    for row in _lines(top if len(text) <= 20_000 else top.rpartition("\n")[0]):
        if head := _LGL_HEAD(row.text.strip()):
            heads.append(head[1])
        elif len(row.fields) > 2 or re.search("[#,;|]", row.text) or not all(map(_is_weight, row.fields[1:])):
            return False
        else:
            entries.append((heads[-1], *row.fields))
    if suffix == ".lgl" or all(len(entry) == 2 for entry in entries):
        return bool(entries)
    neighbours = {entry[1] for entry in entries}
    weights = {weight for entry in entries for weight in entry[2:]}
    numbered = any(map(_is_weight, neighbours))
    if any(float(weight) % 1 for weight in weights) and (not numbered or all(map(is_whole, neighbours))):
        return True
    if 2 * sum(entry[0] == entry[1] for entry in entries) > len(entries):
        return False  # the comments group the links by their source
    if neighbours.isdisjoint(heads):
        if numbered or len(heads) < 2:
            return False
    elif len(weights) == 1 or not numbered:
        return True
    lgl = ("LGL, where '# node' stands above that node's neighbours and weights", "--input-format lgl")
    raise two_readings("The file", lgl, AS_EDGE_LIST)


def read_lgl(text: str) -> Listing:
    nodes: list[str] = []
    pairs = []
    for row in _lines(text):
        if head := _LGL_HEAD(row.text.strip()):
            nodes.append(head[1])
        elif nodes and len(row.fields) <= 2 and all(map(_is_weight, row.fields[1:])):
            pairs.append((nodes[-1], row.fields[0]))
        else:
            raise row.error("should be '# node', or below it a neighbour with at most a weight.")
    return replace(from_names(pairs, dict.fromkeys(nodes)), mutual=True).noting("Read as LGL.")


def read_dimacs(text: str) -> Listing:
    count, links = 0, []
    for row in _lines(text):
        kind, *numbers = row.fields if row.fields[0].isalpha() else ["e", *row.fields]
        if kind == "p" and not count:
            if len(numbers) != 3 or numbers[0] == "cnf" or not re.fullmatch("[0-9]{1,7}", numbers[1]):
                raise row.error(f"should announce a graph in DIMACS, of fewer than {_MAX_NODES:,} nodes.")
            count = int(numbers[1])
        elif kind not in ("c", "n", "v") and not row.text.startswith(("#", "%")):
            ends = [
                int(end) for end in numbers[:2] if re.fullmatch("[0-9]{1,9}", end) and 0 < int(end) <= count
            ]
            if kind not in ("e", "a") or len(ends) < 2:
                raise row.error(f"is not a DIMACS link between nodes from 1 to {count}.")
            links.append((ends[0], ends[1], kind == "a"))
    return from_mixed(links, range(1, count + 1)).noting("Read as DIMACS.")
