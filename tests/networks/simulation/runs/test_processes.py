from collections import Counter

import networkx as nx
import numpy as np
import pytest

from symlink.networks.simulation.runs import processes
from symlink.networks.simulation.runs.ensemble import Ensemble
from symlink.networks.simulation.runs.processes import Attachment, RandomGraph, Redirection, Removal, Walk
from symlink.networks.simulation.runs.tally import class_floors, measure, run

KARATE = tuple(np.array(nx.karate_club_graph().edges, np.int32).T.copy())
PROCESSES = [
    Attachment(3000, 1, 1.0),
    Attachment(900, 4, 10.0),
    Attachment(900, 2, 0.0),
    Redirection(3000, 1, 0.2),
    Walk(3000, 1, 0.25),
    Walk(900, 3, 0.0),
    RandomGraph(900, 0.004),
    RandomGraph(60, 0.7),
    Removal(34, KARATE, 30, of_nodes=False),
    Removal(34, KARATE, 9, of_nodes=True),
]


def quiet(share):
    return None


def links_of(network):
    return [
        link for near, far in network.stretches() for link in zip(near.tolist(), far.tolist(), strict=True)
    ]


@pytest.mark.parametrize("process", PROCESSES, ids=lambda process: type(process).__name__)
def test_a_run_is_a_simple_graph_and_its_counts_agree_with_networkx(process, monkeypatch):
    monkeypatch.setattr(processes, "STRETCH", 256)
    network = process.build(np.random.Generator(np.random.SFC64(1)), quiet)
    graph = nx.Graph(links_of(network))
    assert graph.number_of_edges() == network.links and not nx.number_of_selfloops(graph)
    ensemble = Ensemble(lowest=0)
    ensemble.add(measure(network, class_floors(0), quiet))
    found = {name: {at: e.mean for at, e in cells.items()} for name, cells in ensemble.observables.items()}

    nodes = network.labels - network.absent
    degrees = Counter(dict(graph.degree).values()) + Counter({0: nodes - len(graph)})
    assert {k: round(c * nodes) for (k,), c in found["degree_distribution"].items() if c} == degrees
    i, j = np.array(list(nx.node_degree_xy(graph))).T
    for (x, y), value in found["link_space"].items():
        assert value * network.links == pytest.approx(np.sum((i == x) & (j == y)))
    for (x, y), value in list(found["cumulative"].items())[::7]:
        assert value * network.links == pytest.approx(np.sum((i >= x) & (j >= y)))
    for (k,), value in found["knn"].items():
        assert (value, found["beta"][k,]) == pytest.approx((j[i == k].mean(), (1 / j[i == k]).mean()))
    assert found["assortativity"][()] == pytest.approx(nx.degree_assortativity_coefficient(graph))


@pytest.mark.parametrize(
    ("process", "chance"),
    [
        (Attachment(4, 1, 0.0), 1 / 3),
        (Attachment(4, 1, 1.0), 1 / 2),
        (Attachment(4, 1, 4.0), 5 / 7),
        (Walk(4, 1, 0.25), 7 / 12),
        (Redirection(4, 1, 0.25), 7 / 12),
    ],
)
def test_the_chance_of_a_star_on_four_nodes(process, chance):
    rng = np.random.Generator(np.random.SFC64(2))
    targets = np.zeros(2, np.int32)
    stars = 0
    for _ in range(4000):
        process._grow(rng, targets, iter([(2, 4)]))
        stars += targets[0] == targets[1]
    assert stars / 4000 == pytest.approx(chance, abs=0.03)


def test_the_walk_links_to_neighbouring_nodes_unless_it_passes_its_start():
    graph = nx.Graph(links_of(Walk(400, 2, 0.0).build(np.random.Generator(np.random.SFC64(3)), quiet)))
    distances = Counter(
        nx.shortest_path_length(graph.subgraph(range(node)), *(v for v in graph[node] if v < node))
        for node in range(3, 400)
    )
    assert set(distances) <= {1, 2} and distances[1] > 300


def test_standard_errors_are_those_of_the_runs():
    tallies = [run(Attachment(500, 2, 0.5), 2, 7, number) for number in range(6)]
    ensemble = Ensemble(lowest=2)
    for tally in tallies:
        ensemble.add(tally)
    samples = {
        ("degree_distribution", (2,)): [tally.nodes[0] / 500 for tally in tallies],
        ("link_space", (2, 3)): [tally.pairs[2, 3] / 997 for tally in tallies],
        ("assortativity", ()): [tally.assortativity for tally in tallies],
    }
    for (name, cell), values in samples.items():
        estimate = ensemble.observables[name][cell]
        assert (estimate.mean, estimate.error) == pytest.approx(
            (np.mean(values), np.std(values, ddof=1) / 6**0.5)
        )
