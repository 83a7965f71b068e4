"""GraphML, GEXF and XGMML, which all hold `node` elements with an id and `edge` elements that join two.

The elements are taken straight from the XML. networkx loses the nodes of nested graphs in silence, and
refuses mixed graphs and attributes of types that it does not know.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element, fromstring

import numpy as np

from symlink.errors import InputError
from symlink.networks.graphs.graph import Listing, from_mixed
from symlink.networks.graphs.reading.formats.libraries import by_library

_ROOTS = {"graphml": "GraphML", "gexf": "GEXF", "graph": "XGMML"}
_OTHER_ROOTS = {"gxl": "GXL", "html": "HTML", "rdf": "RDF", "sbml": "SBML", "svg": "SVG", "pathway": "KGML"}
_HOLDERS = ("graph", "nodes", "edges", "node", "edge", "att")
_DIRECTED = ("directed", "true", "1")


def read_xml(text: str) -> Listing:
    tag = re.search(r"<(?:\w+:)?(\w+)", re.sub(r"(?s)<!--.*?-->", "", text[:100_000]))
    root_name = tag[1].lower() if tag else ""
    if root_name not in _ROOTS:
        kind = _OTHER_ROOTS.get(root_name, "XML of another kind" if tag else "not XML")
        raise InputError(f"This is {kind}, not GraphML, GEXF or XGMML. Save the network as one of those.")
    name = _ROOTS[root_name]
    # Attributes play no part, and some programs write them without escaping.
    bare = re.sub(r"(?s)<data\b[^>]*/>|<data\b.*?</data>", lambda data: "\n" * data[0].count("\n"), text)
    root = by_library(name, lambda: fromstring(bare.lstrip()))
    graphs = [root] if root_name == "graph" else [child for child in root if _tag(child) == "graph"]
    if len(graphs) > 1:
        raise InputError(f"This {name} file holds several graphs. Save the one to be measured by itself.")
    labels: dict[str, str] = {}
    links = []
    for element, directed in _elements(graphs):
        kind, get = _tag(element), element.get
        if kind == "node" and not any(key.endswith("href") for key in element.attrib if name == "XGMML"):
            (node,) = _required(element, name, "id")
            labels[node] = node if name == "GraphML" else get("label") or node
        elif kind == "edge":
            stated = get("type") if name == "GEXF" else get("directed")
            source, target = _required(element, name, "source", "target")
            links.append((source, target, stated in _DIRECTED if stated else directed))
        elif kind == "hyperedge":
            raise InputError("This GraphML file has hyperedges, which are not links between two nodes.")
    listing = from_mixed(links, labels)
    names = np.array([labels.get(node, node) for node in listing.names], object)
    return replace(listing, names=names).noting(f"Read as {name}.")


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _required(element: Element, name: str, *keys: str) -> list[str]:
    if not all(element.get(key) for key in keys):
        raise InputError(f"This is not valid {name}: a node has no id, or an edge has no source or target.")
    return [element.attrib[key] for key in keys]


def _elements(graphs: list[Element]) -> Iterator[tuple[Element, bool]]:
    """Each element of the graphs and of those nested in them, with whether edges there are directed."""
    pending = [(graph, False) for graph in graphs]
    while pending:
        element, directed = pending.pop()
        yield element, directed
        if _tag(element) == "graph":
            stated = element.get("edgedefault") or element.get("defaultedgetype") or element.get("directed")
            directed = stated in _DIRECTED if stated else directed
        if _tag(element) in _HOLDERS:
            pending.extend((child, directed) for child in reversed(element))
