"""A graph from a file or a Python object."""

import os
from pathlib import Path
from typing import Any

from symlink.errors import InputError
from symlink.networks.graphs.graph import Graph, Listing
from symlink.networks.graphs.reading.files import from_file
from symlink.networks.graphs.reading.hints import Hints
from symlink.networks.graphs.reading.objects import from_object

_NO_HINTS = Hints()


def load_graph(source: Any, directed: bool = False, hints: Hints = _NO_HINTS) -> Graph:
    """The simple graph in a file, or in a graph, matrix or table of links.

    >>> load_graph([("a", "b"), ("b", "a"), ("b", "c"), ("c", "c")])
    Graph(nodes=3, directed=False, repeats=1, self_loops=1, notes=())
    """
    if not isinstance(source, str | os.PathLike):
        return (source if isinstance(source, Listing) else from_object(source, hints)).simplified(directed)
    try:
        return from_file(Path(source), hints).simplified(directed)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
