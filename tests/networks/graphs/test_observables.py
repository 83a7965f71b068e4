import json
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from click.testing import CliRunner
from sympy import Rational

import symlink
from symlink.cli.main import main

EXAMPLE = [tuple(pair) for pair in ["BA", "BC", "BD", "BE", "Cp", "Cq", "Cr", "Ds", "Et", "Eu"]]


def floats(result):
    return {key[0] if len(key) == 1 else key: float(value) for key, value in result.values.items() if value}


def square(result, size):
    return [[result.values[i, j] for j in range(1, size + 1)] for i in range(1, size + 1)]


def counts(graph):
    ends = [(graph.degree[a], graph.degree[b]) for a, b in graph.edges]
    return Counter(ends if graph.is_directed() else ends + [pair[::-1] for pair in ends])


@pytest.fixture(params=[nx.gnm_random_graph(60, 70, seed=1), nx.powerlaw_cluster_graph(150, 2, 0.5, seed=2)])
def graph(request):
    return request.param


@pytest.mark.parametrize("exact", [False, True])
def test_agrees_with_networkx(graph, exact):
    found = symlink.network(graph, exact=exact)
    mixing = nx.degree_mixing_dict(graph)
    cells = {(i, j): count for i, row in mixing.items() for j, count in row.items()}
    histogram = nx.degree_histogram(graph)
    assert floats(found["link_space"]) == pytest.approx({c: n / graph.size() for c, n in cells.items()})
    assert floats(found["conditional"]) == pytest.approx(
        {(i, j): count / (i * histogram[i]) for (i, j), count in cells.items()}
    )
    assert floats(found["degree_distribution"]) == pytest.approx(
        {k: count / len(graph) for k, count in enumerate(histogram) if count}
    )
    assert floats(found["knn"]) == pytest.approx(
        {k: mean for k, mean in nx.average_degree_connectivity(graph).items() if k}
    )
    assert floats(found["beta"]) == pytest.approx(
        {i: sum(n / j for j, n in row.items()) / sum(row.values()) for i, row in mixing.items()}
    )
    assert float(found["assortativity"].value) == pytest.approx(nx.degree_assortativity_coefficient(graph))
    for (i, j), value in found["cumulative"].values.items():
        above = sum(count for (x, y), count in cells.items() if x >= i and y >= j)
        assert float(value) == pytest.approx(above / graph.size())
    assert floats(found["null_model"]) == pytest.approx(
        {
            (i, j): i * histogram[i] * j * histogram[j] / (2 * graph.size() ** 2)
            for i in mixing
            for j in mixing
        }
    )


def test_directed_graphs_use_total_degrees_and_sum_to_one():
    graph = nx.gnm_random_graph(40, 120, seed=3, directed=True)
    found = symlink.network(graph, directed=True, exact=True, steps=2)
    assert floats(found["link_counts"]) == counts(graph)
    for name in ("link_space", "null_model", "node_arrival"):
        assert sum(found[name].values.values()) == 1
    expected = np.corrcoef(np.array(list(counts(graph).elements())).T)[0, 1]
    assert float(found["assortativity"].value) == pytest.approx(expected)


def test_a_walk_follows_the_transition_matrix(graph):
    moves = nx.to_numpy_array(graph)
    moves += np.diag(moves.sum(axis=1) == 0)
    expected = np.linalg.matrix_power(moves / moves.sum(axis=1, keepdims=True), 3).mean(axis=0)
    degrees = np.array([degree for _, degree in graph.degree])
    exact = symlink.network(graph, steps=3, exact=True)["node_arrival"].values
    assert [float(value) for value in exact.values()] == pytest.approx(expected)
    assert floats(symlink.network(graph, steps=3)["arrival"]) == pytest.approx(
        {k: expected[degrees == k].mean() for k in degrees}
    )


def test_a_long_walk_is_preferential_attachment():
    found = symlink.network(nx.karate_club_graph(), steps=500)
    assert floats(found["arrival"]) == pytest.approx(floats(found["preferential"]))


def test_the_eleven_node_example():
    found = symlink.network(EXAMPLE, exact=True, remove="link")
    assert square(found["link_counts"], 4) == [[0, 1, 2, 4], [1, 0, 0, 1], [2, 0, 0, 1], [4, 1, 1, 2]]
    tenfold = [[10 * value for value in row] for row in square(found["expected_counts"], 4)]
    assert tenfold == [[2, 12, 26, 25], [12, 0, 3, 7], [26, 3, 6, 10], [25, 7, 10, 6]]
    assert found["node_arrival"].values[(found.details["names"].index("B"),)] == Rational(25, 12 * 11)


@pytest.mark.parametrize(
    ("graph", "part", "is_exact"),
    [
        (nx.Graph(EXAMPLE), "node", True),
        (nx.grid_2d_graph(3, 4), "node", True),
        (nx.karate_club_graph(), "link", True),
        (nx.karate_club_graph(), "node", False),
    ],
)
def test_the_master_equation_is_exact_unless_a_node_closes_a_triangle(graph, part, is_exact):
    found = symlink.network(graph, exact=True, remove=part)
    removals = [([], [link]) for link in graph.edges] if part == "link" else [([node], []) for node in graph]
    total = sum((counts(nx.Graph(nx.restricted_view(graph, *removal))) for removal in removals), Counter())
    expected, master = found["expected_counts"], found["master_equation"]
    assert {cell: value * len(removals) for cell, value in expected.values.items() if value} == total
    assert (master.values == expected.values) is is_exact
    assert master.status == ("measured" if is_exact else "approximation")


def test_a_regular_graph_has_no_assortativity():
    result = symlink.network(nx.petersen_graph())["assortativity"]
    assert result.value is None and "undefined" in result.reason


def test_a_large_hub_overflows_nothing():
    leaves = np.arange(1, 2_200_000)
    found = symlink.network(np.column_stack([0 * leaves, leaves]))
    assert found["assortativity"].value == -1
    assert found["link_space"].values[1, len(leaves)] == 1


def test_many_degrees_stay_sparse():
    links = np.array([(a, 300 + b) for a in range(300) for b in range(a + 1)][:-1] + [(0, 1000)])
    sparse = symlink.network(links, directed=True)
    assert set(sparse["cumulative"].values) == set(sparse["link_space"].values)
    assert sparse["cumulative"].values[1, 1] == 1


@pytest.mark.parametrize(
    "options",
    [
        {"steps": -1},
        {"steps": 1000, "exact": True},
        {"remove": "hub"},
        {"remove": "link", "directed": True},
        {"parameters": {"m": 2}},
        {"header": True},
        {"columns": (1, 1)},
        {"compare": "gnr"},
    ],
)
def test_bad_options(options):
    with pytest.raises(symlink.InputError):
        symlink.network(EXAMPLE, **options)


@pytest.mark.parametrize(
    ("name", "nodes", "links", "dropped", "assortativity"),
    [
        ("ca-GrQc.txt", 5242, 14484, (14484, 12), 0.6593246243),
        ("karate.mtx", 34, 78, (0, 0), -0.4756130977),
        ("out.ucidata-zachary", 34, 78, (0, 0), -0.4756130977),
    ],
)
def test_real_files(shared, name, nodes, links, dropped, assortativity):
    found = symlink.network(shared / "networks" / name)
    assert [found.details[key] for key in ("nodes", "links", "repeats", "self_loops")] == [
        nodes,
        links,
        *dropped,
    ]
    assert float(found["assortativity"].value) == pytest.approx(assortativity, abs=1e-10)


def test_the_command_lists_every_degree_in_json(tmp_path):
    path = tmp_path / "star.csv"
    path.write_text("from,to\n" + "".join(f"hub,leaf {leaf}\n" for leaf in range(40)))
    run = CliRunner().invoke(main, ["network", str(path), "--compare", "ra", "--format", "json"])
    report = json.loads(run.stdout)
    assert (run.exit_code, report["nodes"], report["links"]) == (0, 41, 40)
    results = report["results"]
    assert float(results["link_space"]["values"]["40,1"]) == 1
    assert float(results["knn"]["values"]["40"]) == 1
    assert float(results["model_link_space"]["values"]["1,3"]) == pytest.approx(1 / 4 - 1 / 9)


def test_the_command_answers_for_a_regular_graph(tmp_path):
    path = tmp_path / "ring.txt"
    path.write_text("1 2\n2 3\n3 1\n")
    run = CliRunner().invoke(main, ["network", str(path)])
    assert run.exit_code == 0 and "undefined" in run.stdout and "nan" not in run.stdout.split()
