"""GML, read by networkx.

It refuses much that igraph, graph-tool, Gephi and yEd write in attributes, which play no part here. So they
are taken out first, and each name is replaced by a number.
"""

import html
import re
from dataclasses import replace

import numpy as np

from symlink.errors import InputError
from symlink.networks.graphs.graph import Listing, from_mixed
from symlink.networks.graphs.reading.formats.libraries import by_library
from symlink.networks.graphs.reading.tables.rows import quoted

_ENTRY = re.compile(
    r'#.*|(?P<key>[^\s\[\]"]++)\s*+(?P<value>\[|"(?:\\"(?![ \t]*[\n\]])|[^"])*+"|[^\s\[\]"]+)'
)
_NAMING = ("id", "label", "source", "target")


def read_gml(text: str) -> Listing:
    import networkx

    numbers: dict[str, int] = {}

    def plain(entry: re.Match[str]) -> str:
        key, value, kept = entry["key"], entry["value"], ""
        if value == "[":
            # As a directed multigraph, so that each edge keeps its ends in order and repeats are counted.
            kept = {"graph": "graph [ directed 1 multigraph 1", "node": "node [", "edge": "edge ["}.get(
                key, "x ["
            )
        elif key == "directed":
            kept = "arrow " + str(int(value.strip('"').lower() not in ("0", "false")))
        elif key in _NAMING:
            name = (
                str(int(value)) if re.fullmatch(r"[+-]?\d{1,99}", value) else html.unescape(value.strip('"'))
            )
            kept = f"{key} {numbers.setdefault(name, len(numbers))}"
        return f" {kept} " + "\n" * entry[0].count("\n")

    bare = _ENTRY.sub(plain, text)
    names = list(numbers)
    try:
        graph = by_library("GML", lambda: networkx.parse_gml(bare, label=None))
    except InputError as error:
        named = re.sub(
            r"(source|target|id) (\d+)", lambda m: f"{m[1]} {quoted(names[int(m[2])])}", str(error)
        )
        raise InputError(named) from None
    edges = graph.edges(data="arrow", default=graph.graph.get("arrow", 0))
    labels = [
        data.get("label") if isinstance(data.get("label"), int) else node
        for node, data in graph.nodes.items()
    ]
    listing = from_mixed(list(edges), graph)
    return replace(listing, names=np.array([names[label] for label in labels], object)).noting("Read as GML.")
