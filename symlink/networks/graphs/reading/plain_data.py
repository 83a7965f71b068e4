"""Networks as lists and dictionaries, from JSON or from Python: node-link data, neighbours, or columns."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from symlink.errors import InputError
from symlink.networks.graphs.graph import Listing, from_names
from symlink.networks.graphs.reading.hints import MATRIX_FORMATS, Hints, two_readings
from symlink.networks.graphs.reading.records import ends_of, from_records, is_collection
from symlink.networks.graphs.reading.tables.headers import named_columns
from symlink.networks.graphs.reading.tables.rows import quoted

_NODE_KEYS = ("id", "key", "name", "label")


def from_data(data: Any, hints: Hints, header: list[str] | None = None) -> Listing:
    try:
        if isinstance(data, Mapping):
            return _from_mapping(data, hints)
        if hints.format == "adjlist":
            return _from_neighbours([(row[0], row[1:]) for row in map(list, data) if row])
        return from_records(data if isinstance(data, list) else list(data), hints, header)
    except RecursionError:
        raise InputError("The data is nested too deeply.") from None
    except TypeError as error:
        raise InputError(f"A node's name must be a number, a string or a tuple: {error}.") from None


def _from_mapping(data: Mapping[Any, Any], hints: Hints) -> Listing:
    if isinstance(data.get("graphs"), list):
        if len(data["graphs"]) != 1:
            raise InputError("This data holds several graphs. Save the one to be measured by itself.")
        data = {"graph": data["graphs"][0]}
    for inner in (data.get("graph"), data.get("elements")):
        if isinstance(inner, Mapping) and _links_key(inner) and not _links_key(data):
            return _from_mapping({"directed": _direction(data), **inner}, hints)
    if isinstance(elements := data.get("elements"), list) and all(isinstance(e, Mapping) for e in elements):
        found = list(map(_unwrapped, elements))
        data = {
            "nodes": [item for item in found if not {"source", "target"} <= item.keys()],
            "edges": [item for item in found if {"source", "target"} <= item.keys()],
        }
    if key := _links_key(data):
        return _from_node_link(data, key, hints)
    if data and all(isinstance(key, tuple) and not _holds_tuples(data[key]) for key in data):
        return from_records(list(data), hints)  # values by link
    if not all(map(is_collection, data.values())) or not any(map(len, data.values())):
        raise InputError("This data has no 'links' or 'edges', and does not map each node to its neighbours.")
    header = list(map(str, data))
    columns = [list(cells.values() if isinstance(cells, Mapping) else cells) for cells in data.values()]
    headed = named_columns(header) and set(data).isdisjoint(map(str, chain(*columns)))
    is_table = headed or hints.columns or hints.format in ("edgelist", *MATRIX_FORMATS)
    if is_table and len(set(map(len, columns))) == 1 and hints.format != "adjlist":
        return from_records(list(zip(*columns, strict=True)), hints, header)
    listing = _from_neighbours(list(data.items()))
    if hints.format != "adjlist" and not np.isin(listing.links[:, 1], np.arange(len(data))).any():
        raise two_readings(
            "No key of this data is another's neighbour, so it",
            ("a list of neighbours for each node", "--input-format adjlist"),
            ("the columns of an edge list", "--input-format edgelist"),
        )
    return listing


def _holds_tuples(value: Any) -> bool:
    """Whether this could be the neighbours of a node named by a tuple."""
    return is_collection(value) and (isinstance(value, list) or any(isinstance(v, tuple) for v in value))


def _from_neighbours(lists: list[tuple[Any, Any]]) -> Listing:
    # The keys of JSON are strings, even where the same nodes are numbers in the lists.
    keys = {node for node, _ in lists}
    pairs = [
        (
            node,
            str(other) if other not in keys and isinstance(other, int) and isinstance(node, str) else other,
        )
        for node, others in lists
        for other in others
    ]
    if any(isinstance(other, tuple) and other[:1] and other[0] in keys for _, other in pairs):
        pairs = [(node, other if other in keys else other[0]) for node, other in pairs]  # (neighbour, weight)
    listing = from_names(pairs, dict.fromkeys(node for node, _ in lists))
    return listing.noting("Read as a list of neighbours for each node.")


def _links_key(data: Mapping[Any, Any]) -> str | None:
    keys = [key for key in ("links", "edges", "adjacency") if isinstance(data.get(key), list | tuple)]
    return next((key for key in keys if data[key] and all(map(is_collection, data[key]))), None)


def _direction(data: Mapping[Any, Any]) -> Any:
    options = data.get("options")
    return (
        False
        if isinstance(options, Mapping) and options.get("type") == "undirected"
        else data.get("directed")
    )


def _unwrapped(item: Any) -> Any:
    """Cytoscape puts the fields of a node or an edge under 'data'."""
    wrapped = isinstance(item, Mapping) and isinstance(item.get("data"), Mapping)
    return item["data"] if wrapped and not item.keys() & {"id", "source", "from"} else item


def _name(node: Any, key: str | None) -> Any:
    name = node.get(key) if isinstance(node, Mapping) else node
    return tuple(_name(part, None) for part in name) if isinstance(name, list) else name


def _from_node_link(data: Mapping[Any, Any], key: str, hints: Hints) -> Listing:
    nodes = list(map(_unwrapped, data.get("nodes") or data.get("vertices") or ()))
    links = list(map(_unwrapped, data[key]))
    if key == "adjacency":
        if len(links) != len(nodes) or not all(isinstance(other, Mapping) for row in links for other in row):
            return from_records(links, hints)
        links = [(node, other) for node, others in zip(nodes, links, strict=True) for other in others]
    elif isinstance(first := links[0], Mapping):
        header = list(map(str, first))
        ends = hints.positions or named_columns(header)
        if ends is None or max(ends) >= len(header) or not all(isinstance(link, Mapping) for link in links):
            raise InputError(f"Each of the {key} needs a 'source' and a 'target'.")
        fields = ["source", "target"] if {"source", "target"} <= first.keys() else [header[at] for at in ends]
        links = [[link.get(field) for field in fields] for link in links]
    pairs = [ends_of(number, link, 0, 1) for number, link in enumerate(links, 1)]
    listing = _joined(nodes, pairs)
    return replace(listing, mutual=_direction(data) is False).noting("Read as node-link data.")


def _joined(nodes: list[Any], pairs: list[tuple[Any, Any]]) -> Listing:
    """The ends of a link name their nodes by one of the nodes' fields, or else by position."""
    first = nodes[0] if nodes and isinstance(nodes[0], Mapping) else {}
    for key in [*_NODE_KEYS, *first]:
        names = [_name(node, key) for node in nodes]
        ends = [_name(end, key) for pair in pairs for end in pair]
        if None in names or None in ends or any(isinstance(name, Mapping) for name in names):
            continue
        if not nodes:
            return from_names([ends])
        position = {str(name): at for at, name in enumerate(names)}
        if len(position) == len(nodes) and all(str(end) in position for end in ends):
            links = np.array([position[str(end)] for end in ends], np.int64).reshape(-1, 2)
            return Listing(links, np.fromiter(names, object, len(nodes)))
    for pair in pairs:
        if not all(isinstance(end, int) and 0 <= end < len(nodes) for end in pair):
            listed = {str(_name(node, key)) for node in nodes for key in _NODE_KEYS}
            stray = next((ends for ends in pairs if not listed >= set(map(str, ends))), None)
            if stray is None:
                raise InputError("Two nodes have the same name, so the links do not say which they join.")
            shown = pair if isinstance(pair[0], int) else stray
            raise InputError(f"The link {quoted(shown)} has an end that is not among the nodes.")
    key = next((key for key in _NODE_KEYS if key in first), None)
    names = [at if _name(node, key) is None else _name(node, key) for at, node in enumerate(nodes)]
    return Listing(np.array(pairs, np.int64).reshape(-1, 2), np.fromiter(names, object, len(nodes)))
