"""Matrix Market, GML, GraphML and Pajek, read by SciPy and networkx.

The libraries pass over some faults in silence and refuse some common dialects, so the text is checked and
brought to their dialect first.
"""

import io
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from symlink.errors import InputError
from symlink.networks.graphs.graph import MAX_NODES, Listing, from_networkx, two_sided
from symlink.networks.graphs.reading.rows import Row, rows

_MAX_PAJEK_NODES = 10_000_000


def reader_for(text: str) -> Callable[[str], Listing] | None:
    """The reader for the format that the text announces; None for an edge list."""
    top = text[:100_000].lstrip()
    content = re.sub(r"(?m)^[ \t]*[#%].*", "", top).lstrip()
    if re.match(r"(?i)%+ *MatrixMarket", top):
        return _matrix_market
    if re.match(r"<(\?xml|!--|!DOCTYPE|graphml|gexf|html)", top):
        return _graphml
    if re.search(r"(?m)(^|\s)graph\s*\[", content[:2000]):
        return _gml
    if re.search(r"(?im)^[ \t]*\*vertices\s", content[:2000]):
        return _pajek
    if re.match(r'[\[{]\s*["\[{]|(strict\s+)?(di)?graph\b[^\n]*\{', content):
        raise InputError("This looks like JSON or DOT. Save it as an edge list, GML, GraphML or Pajek.")
    return None


def _by_library(name: str, parse: Callable[[], Any]) -> Any:
    try:
        return parse()
    except Exception as error:  # on a damaged file the libraries raise errors of any kind
        raise InputError(f"This is not valid {name}: {str(error)[:200]!r}") from None


def _matrix_market(text: str) -> Listing:
    from scipy.io import mmread

    banner = text.lstrip().partition("\n")[0].lower().split()
    if "array" in banner:
        raise InputError("This Matrix Market file is a dense array. Save it in coordinate form.")
    size = next(rows(text, " "), None)
    if size is None:
        raise InputError("This Matrix Market file has no size line.")
    if len(size.fields) != 3 or not all(re.fullmatch("[0-9]{1,18}", field) for field in size.fields):
        raise size.error("should give the numbers of rows, columns and entries.")
    height, width, entries = map(int, size.fields)
    if max(height, width) > MAX_NODES or entries > text.count("\n"):
        raise size.error(f"announces more entries than the file has lines, or over {MAX_NODES:,} nodes.")
    # As a general pattern, each entry is one link: none is mirrored, and values are passed over.
    body = text.split("\n", size.number)[-1]
    body = re.sub(r"%.*", "", body) if "%" in body else body
    top = "%%MatrixMarket matrix coordinate pattern general\n" + "%\n" * (size.number - 2)
    stream = io.BytesIO(f"{top}{height} {width} {entries}\n{body}\n".encode())
    if cut_short := re.search(r"(?m)^[ \t]*[0-9]+[ \t]+[0-9]+[^\s0-9].*", body):  # SciPy would read 2.5 as 2
        number = size.number + 1 + body.count("\n", 0, cut_short.start())
        raise Row(number, cut_short[0], []).error("is not a link.")
    matrix = _by_library("Matrix Market", lambda: mmread(stream))
    links = np.column_stack([matrix.row, matrix.col])
    mutual = any(word.endswith(("symmetric", "hermitian")) for word in banner)
    listing = Listing(links, np.arange(1, max(height, width) + 1), mutual)
    listing = listing.noting(f"Read as Matrix Market, with the sizes on {size}. Each entry is a link.")
    return listing if height == width else two_sided(listing)


def _gml(text: str) -> Listing:
    import networkx

    # As a multigraph, so that repeats are counted rather than refused.
    text = re.sub(
        r"\bgraph\s*\[", "graph [ multigraph 1 ", re.sub(r"\bmultigraph\s+[01]\b", "", text), count=1
    )
    graph = _by_library("GML", lambda: networkx.parse_gml(text, label=None))
    return _labelled(graph).noting("Read as GML.")


def _graphml(text: str) -> Listing:
    import networkx

    if not re.search(r"<(\w+:)?graphml", text):
        raise InputError("This is XML or HTML, but not GraphML.")
    if len(re.findall(r"<graph[\s>]", text)) > 1:
        raise InputError("This GraphML file holds several graphs. Save the one to be measured by itself.")
    # Attributes play no part, and networkx refuses those whose type or key it does not know.
    bare = re.sub(r"(?s)<data\b[^>]*/>|<data\b.*?</data>", lambda data: "\n" * data[0].count("\n"), text)
    graph = _by_library("GraphML", lambda: networkx.parse_graphml(bare.lstrip(), force_multigraph=True))
    if "None" in graph and '"None"' not in text:
        raise InputError("This is not valid GraphML: a node has no id, or an edge has no source or target.")
    return from_networkx(graph).noting("Read as GraphML.")


def _labelled(graph: Any) -> Listing:
    labels = (data.get("label", node) for node, data in graph.nodes(data=True))
    return replace(from_networkx(graph), names=np.fromiter(labels, object, len(graph)))


def _pajek(text: str) -> Listing:
    import networkx

    labels, arcs, edges, titles = _pajek_sections(text)
    if arcs:
        edges = [*edges, *(pair[::-1] for pair in edges if pair[0] != pair[1])]
    lines = [
        f"*vertices {len(labels)}",
        *(f"{node} {node}" for node in labels),
        "*arcs" if arcs else "*edges",
    ]
    graph = networkx.parse_pajek([*lines, *(f"{source} {target}" for source, target in arcs + edges)])
    listing = replace(from_networkx(graph), names=np.array(list(labels.values()), object))
    if arcs and edges:
        listing = listing.noting("The file has arcs and edges, so each edge was taken as two arcs.")
    return listing.noting(*(f"Skipped {title} as a title." for title in titles), "Read as Pajek.")


Pairs = list[tuple[str, str]]


def _pajek_sections(text: str) -> tuple[dict[str, str], Pairs, Pairs, list[Row]]:
    """The label of each vertex, the arcs, the edges, and the lines above the first section."""
    labels: dict[str, str] = {}
    arcs: Pairs = []
    edges: Pairs = []
    titles = []
    section, start = "", 0
    for at, row in enumerate(rows(text, " ")):
        if row.text.lstrip().startswith("*"):
            section, start = row.text.split()[0].lower(), at
            if section == "*vertices" and not labels:
                labels = _pajek_vertices(row)
            elif section not in ("*network", "*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix"):
                raise row.error("starts a Pajek section that is not part of a single network.")
        elif section in ("", "*network"):
            titles.append(row)
        elif section == "*vertices":
            if not row.fields or row.fields[0] not in labels:
                raise row.error(f"is not a vertex from 1 to {len(labels)}.")
            labels[row.fields[0]] = row.fields[:2][-1]
        else:
            (edges if "edges" in section else arcs).extend(_pajek_links(row, section, at - start, labels))
    return labels, arcs, edges, titles


def _pajek_vertices(row: Row) -> dict[str, str]:
    count = "".join(row.fields[1:2])
    if not re.fullmatch("[0-9]{1,9}", count) or int(count) > _MAX_PAJEK_NODES:
        raise row.error(f"should give the number of vertices, at most {_MAX_PAJEK_NODES:,}.")
    return {str(node): str(node) for node in range(1, int(count) + 1)}


def _pajek_links(row: Row, section: str, position: int, labels: dict[str, str]) -> Pairs:
    ends = row.fields if section.endswith("list") else row.fields[:2]
    if section == "*matrix":
        if len(row.fields) != len(labels):
            raise row.error(f"should have {len(labels)} entries.")
        filled = (node for node, entry in zip(labels, row.fields, strict=True) if entry.strip("0."))
        ends = [str(position), *filled]
    least = 2 if section in ("*arcs", "*edges") else 1
    if len(ends) < least or not all(end in labels for end in ends):
        raise row.error(f"is not a link between vertices from 1 to {len(labels)}.")
    return [(ends[0], end) for end in ends[1:]]
