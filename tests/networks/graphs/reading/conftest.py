import pytest

from symlink.networks.graphs.reading.hints import Hints
from symlink.networks.graphs.reading.sources import load_graph


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("graphs")

    def read(content, directed=False, name="network", **hints):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return load_graph(folder / name, directed, Hints(**hints))

    return read


@pytest.fixture(scope="session")
def spelt():
    """A graph as text: 'a-b a-c d' has two links and a node without any. Arcs are written a>b."""

    def spelt(graph):
        names = list(map(str, graph.names))
        ends = ([names[a], names[b]] for a, b in graph.links)
        links = sorted(">".join(pair) if graph.directed else "-".join(sorted(pair)) for pair in ends)
        return " ".join(links + sorted(name for name, k in zip(names, graph.degrees, strict=True) if not k))

    return spelt
