from collections import namedtuple

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from symlink import InputError
from symlink.networks.graphs.reading.hints import Hints
from symlink.networks.graphs.reading.sources import load_graph

LINKS = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4)]
SPELT = "0-1 0-2 1-2 2-3 3-4"
GRAPH = nx.Graph(LINKS)
MATRIX = nx.to_numpy_array(GRAPH)
Tie = namedtuple("Tie", "year source target")


@pytest.mark.parametrize(
    "source",
    [
        *(LINKS, set(LINKS), iter(LINKS), np.array(LINKS, np.uint8), list(map(frozenset, LINKS))),
        *(GRAPH, GRAPH.edges, GRAPH.edges(data=True), nx.MultiGraph(GRAPH).edges, GRAPH.adj),
        *(nx.to_dict_of_lists(GRAPH), nx.to_dict_of_dicts(GRAPH), nx.node_link_data(GRAPH, edges="edges")),
        *(MATRIX, 2.5 * np.triu(MATRIX), MATRIX > 0, MATRIX.tolist(), np.where(MATRIX, 1, np.nan)),
        *(sparse.csr_array(MATRIX), sparse.lil_matrix(MATRIX), sparse.dok_array(MATRIX)),
        [(*link, 0.5) for link in LINKS],
        np.array([(*link, 7) for link in LINKS]),
        np.array([(9, *link) for link in LINKS], [("t", int), ("src", int), ("dst", int)]),
        [Tie(2020, *link) for link in LINKS],
        [{"weight": 1, "to": b, "from": a} for a, b in LINKS],
        dict.fromkeys(LINKS, 0.5),
        dict(zip(["source", "target"], zip(*LINKS, strict=True), strict=True)),
    ],
    ids=lambda source: type(source).__name__,
)
def test_objects(spelt, source):
    assert spelt(load_graph(source)) == SPELT


def test_data_frames(spelt):
    pandas = pytest.importorskip("pandas")
    labelled = nx.to_pandas_adjacency(GRAPH).iloc[::-1]
    for frame in (
        pandas.DataFrame(LINKS),
        pandas.DataFrame(LINKS, columns=["who", "whom"]),
        pandas.DataFrame(MATRIX),
        nx.to_pandas_edgelist(GRAPH).assign(weight=0.5)[["weight", "source", "target"]].iloc[::-1],
        labelled,
        labelled.reset_index(),
    ):
        assert spelt(load_graph(frame)) == SPELT
    assert spelt(load_graph(pandas.DataFrame({"target": [1], "source": [2]}), directed=True)) == "2>1"
    with pytest.raises(InputError, match="Link 2"):
        load_graph(pandas.DataFrame({"source": [1, 2], "target": [2, None]}).convert_dtypes())
    with pytest.raises(InputError, match='input_format="biadjacency"'):
        load_graph(pandas.DataFrame([[1, 0, 1], [0, 1, 1]], index=["a", "b"], columns=["x", "y", "z"]))


def test_igraph(spelt):
    igraph = pytest.importorskip("igraph")
    assert spelt(load_graph(igraph.Graph(LINKS, n=6))) == SPELT + " 5"
    assert spelt(load_graph(igraph.Graph.TupleList([("b", "a")], directed=True), directed=True)) == "b>a"


def test_a_stored_zero_is_no_link(spelt):
    assert spelt(load_graph(sparse.coo_array(([1, 0], ([0, 1], [1, 2])), (3, 3)))) == "0-1 2"


def test_an_undirected_graph_has_both_directions():
    sources = (GRAPH, GRAPH.edges, nx.DiGraph(LINKS).edges)
    assert [len(load_graph(source, directed=True).links) for source in sources] == [10, 10, 5]


def test_a_two_by_two_array_has_two_readings(spelt):
    square = np.array([[0, 2], [3, 0]])
    with pytest.raises(InputError, match='input_format="matrix".*input_format="edgelist"'):
        load_graph(square)
    assert spelt(load_graph(square, hints=Hints(format="matrix"))) == "0-1"
    assert spelt(load_graph(square, hints=Hints(format="edgelist"))) == "0-2 0-3"
    assert 'input_format="matrix"' in load_graph(np.array([[1, 2], [3, 4]])).notes[0]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (np.array(LINKS).T, "transpose"),
        (MATRIX[:4], "not square"),
        (sparse.csr_array(MATRIX[:4]), "biadjacency"),
        ([[0, 1, 2], [1, 2], [2, 3]], "adjlist"),
        ([(100 + at, *link) for at, link in enumerate(LINKS)], r"columns=\(2, 3\)"),
        (np.eye(3), "no link"),
        ([], "no link"),
        (["ab"], "Link 1"),
        ([(1, None)], "Link 1"),
        (np.array([[1, np.nan]]), "Link 1"),
        ([([], 1)], "name"),
        (7, "not int"),
    ],
)
def test_refusals(source, message):
    with pytest.raises(InputError, match=message):
        load_graph(source)
