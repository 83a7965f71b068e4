"""Graphviz's DOT, by the grammar of its specification.

pydot with networkx loses the edges of subgraphs, takes ports for nodes, and refuses negative numbers.
"""

import re
from collections import defaultdict
from functools import cache
from itertools import pairwise, product
from typing import Any

from symlink.errors import InputError
from symlink.networks.graphs.graph import Listing, from_mixed
from symlink.networks.graphs.reading.tables.rows import Row

_GRAMMAR = r"""
start: graph+
graph: "strict"i? (GRAPH | DIGRAPH) name? body
body: "{" (_statement ";"?)* "}"
_statement: chain | setting
setting: name "=" name | (GRAPH | "node"i | "edge"i) attributes+
chain: _end (ARROW _end)* attributes*
_end: nodes | subgraph
nodes: node ("," node)*
node: name (":" name)*
subgraph: ("subgraph"i name?)? body
attributes: "[" (name ("=" name)? (";" | ",")?)* "]"
name: WORD | NUMERAL | STRING ("+" STRING)* | HTML

GRAPH: "graph"i
DIGRAPH: "digraph"i
ARROW: "--" | "->"
WORD: /[A-Za-z_\x80-\U0010ffff][A-Za-z_0-9\x80-\U0010ffff]*/
NUMERAL: /-?(\.[0-9]+|[0-9]+(\.[0-9]*)?)(e[-+]?[0-9]+)?(?![\w.])/
STRING: /"(?:[^"\\]|\\.)*"/s
HTML: /<(?:[^<>]|<(?:[^<>]|<[^<>]*>)*>)*>/
%ignore /[ \t\n\f]+|\/\/[^\n]*|#[^\n]*/
%ignore /\/\*.*?\*\//s
"""


@cache
def _parser() -> Any:
    from lark import Lark

    return Lark(_GRAMMAR, parser="lalr", lexer="basic", maybe_placeholders=False)


def read_dot(text: str) -> Listing:
    from lark import UnexpectedInput

    try:
        graphs = _parser().parse(text).children
    except UnexpectedInput as error:
        number = max(error.line, 1)
        raise Row(number, text.split("\n")[number - 1], []).error(
            f"is not valid DOT at column {error.column}, or the file ends there too soon."
        ) from None
    if len(graphs) > 1:
        raise InputError("This DOT file holds several graphs. Save the one to be measured by itself.")
    walk = _Walk()
    try:
        nodes = walk.body(graphs[0].children[-1])
    except RecursionError:
        raise InputError("The subgraphs of this DOT file are nested too deeply.") from None
    return from_mixed(walk.links, nodes).noting("Read as DOT.")


class _Walk:
    """Collects the links. Each method gives the nodes in its part of the tree, in order."""

    def __init__(self) -> None:
        self.links: list[tuple[str, str, bool]] = []
        self.subgraphs: dict[str, dict[str, None]] = defaultdict(dict)

    def body(self, tree: Any) -> dict[str, None]:
        nodes: dict[str, None] = {}
        for chain in (statement for statement in tree.children if statement.data == "chain"):
            parts = [part for part in chain.children if getattr(part, "data", None) != "attributes"]
            ends = [self.end(part) for part in parts[::2]]
            for arrow, (sources, targets) in zip(parts[1::2], pairwise(ends), strict=True):
                self.links += [(*pair, arrow == "->") for pair in product(sources, targets)]
            for end in ends:
                nodes |= end
        return nodes

    def end(self, tree: Any) -> dict[str, None]:
        if tree.data == "nodes":
            return dict.fromkeys(_name(node.children[0]) for node in tree.children)
        *name, body = tree.children
        nodes = self.subgraphs[_name(name[0])] if name else {}  # subgraphs of one name are one subgraph
        nodes |= self.body(body)
        return dict(nodes)


def _name(tree: Any) -> str:
    if tree.children[0].type in ("WORD", "NUMERAL"):
        return str(tree.children[0])
    return re.sub(r'\\\n|\\(")', r"\1", "".join(piece[1:-1] for piece in tree.children))
