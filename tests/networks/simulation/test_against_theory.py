import json
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from click.testing import CliRunner

import symlink
from symlink.cli.main import main
from symlink.networks.simulation import plans
from symlink.networks.simulation.runs import machine
from symlink.networks.simulation.runs.processes import Attachment


@pytest.mark.parametrize(
    ("model", "options"),
    [
        ("ba", {"nodes": 100_000}),
        ("ba", {"nodes": 30, "runs": 200}),
        ("ba", {"nodes": 20_000, "runs": 1}),
        ("ra", {"nodes": 20_000, "runs": 2, "parameters": {"m": 3}}),
        ("shifted", {"nodes": 20_000, "parameters": {"m": 2, "lam": "-3/2"}}),
        (None, {"nodes": 50_000, "kernel": "2k + 7"}),
        ("gnr", {"nodes": 50_000, "parameters": {"a": 0.3}}),
        ("xnn", {"nodes": 20_000, "parameters": {"a": 1}}),
        ("er", {"nodes": 50_000, "parameters": {"alpha": "1/10000"}}),
        ("er", {"nodes": 200, "runs": 50, "parameters": {"alpha": "1/2", "t": 100}}),
        ("rlr", {"graph": nx.karate_club_graph(), "runs": 200}),
        ("rnr", {"graph": nx.barabasi_albert_graph(500, 1, seed=1), "runs": 200, "remove": 100}),
    ],
)
def test_a_right_theory_is_not_flagged(model, options):
    derivation = symlink.simulate(model, **options)
    assert derivation.details["disagreement"] is False
    assert {result.status for result in derivation.results.values()} == {"measured"}
    assert float(sum(derivation["degree_distribution"].values.values())) == pytest.approx(1)


@pytest.mark.parametrize("runs", [1, 3, 10])
def test_xnn_shows_its_gap_however_few_the_runs(runs):
    derivation = symlink.simulate("xnn", nodes=100_000, runs=runs, parameters={"a": "1/4"})
    assert derivation.details["disagreement"] is True
    assert float(derivation["degree_distribution"].values[1,]) == pytest.approx(0.723, abs=0.004)
    assert derivation.details["comparison"]["cells"][0]["theory"] == pytest.approx(0.714, abs=5e-4)
    assert derivation.steps[-1].title == "Significant disagreement"


def test_a_slightly_wrong_kernel_is_flagged(monkeypatch):
    monkeypatch.setattr(plans, "Attachment", lambda nodes, m, slope: Attachment(nodes, m, 1.1 * slope))
    assert symlink.simulate("ba", nodes=100_000).details["disagreement"] is True


def test_the_walk_is_not_ba():
    assert symlink.simulate("Saramaki-Kaski", nodes=20_000).details["disagreement"] is True


def test_node_removal_shows_the_triangles_that_its_equation_misses():
    triangles = nx.disjoint_union_all([nx.complete_graph(3)] * 1000)
    cells = symlink.simulate("rnr", graph=triangles, runs=20).details["comparison"]["cells"]
    assert {cell["result"] for cell in cells if cell["significant"]} == {"link_space"}


def test_assortativity_of_random_attachment():
    result = symlink.simulate("ra", nodes=100_000, parameters={"m": 2})["assortativity"]
    assert abs(result.value - 7 / 45) < 5 * result.error < 0.01


@pytest.mark.parametrize("model", ["rlr", "rnr"])
def test_the_theory_of_removal_is_the_mean_over_all_choices(model):
    tree = nx.Graph(["BA", "BC", "BD", "BE", "C1", "C2", "C3", "D4", "E5", "E6"])
    degrees, links = np.zeros(11), np.zeros((11, 11))
    for gone in combinations(tree.edges if model == "rlr" else tree, 3):
        left = nx.restricted_view(tree, *((), gone) if model == "rlr" else (gone, ()))
        np.add.at(degrees, [degree for _, degree in left.degree], 1)
        for cell in nx.node_degree_xy(left):
            links[cell] += 1
    expected = {"degree_distribution": degrees / degrees.sum(), "link_space": 2 * links / links.sum()}
    cells = symlink.simulate(model, graph=tree, remove=3, runs=2).details["comparison"]["cells"]
    assert len(cells) == 65
    for cell in cells:
        assert cell["theory"] == pytest.approx(
            expected[cell["result"]][tuple(map(int, cell["at"].split(",")))]
        )


def test_no_theory_means_no_verdict():
    assert symlink.simulate("xnn", nodes=500, parameters={"a": 0}).details["disagreement"] is None


def test_the_command_gives_json_with_errors():
    outcome = CliRunner().invoke(
        main, ["simulate", "ba", "--nodes", "1e4", "--runs", "3", "--format", "json"]
    )
    report = json.loads(outcome.stdout)
    assert (outcome.exit_code, report["nodes"], report["disagreement"]) == (0, 10_000, False)
    assert float(report["results"]["link_space"]["values"]["1,2"]) == pytest.approx(2 / 15, abs=0.01)
    assert 0 < float(report["results"]["assortativity"]["error"]) < 0.1


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        ("ba", {}, "how many nodes"),
        ("ba", {"nodes": 10.5}, "whole number"),
        ("ba", {"nodes": 10**10}, "at most"),
        ("ba", {"nodes": 100, "runs": 0}, "--runs"),
        ("ba", {"nodes": 100, "seed": -1}, "--seed"),
        ("ba", {"nodes": 4, "parameters": {"m": 3}}, "clique"),
        ("ba", {"nodes": 10**9}, "GB of memory"),
        ("ba", {"nodes": 100, "remove": 3}, "rlr and rnr"),
        ("gnr", {"nodes": 100}, "--set a="),
        ("er", {"nodes": 100, "parameters": {"alpha": "1/2", "t": 500}}, "mean degree"),
        ("rlr", {"nodes": 100}, "--graph"),
        ("rlr", {"graph": nx.path_graph(4), "remove": 3}, "At most 2"),
    ],
)
def test_bad_input_gets_one_message(model, options, message, monkeypatch):
    monkeypatch.setattr(machine, "available_memory", lambda: 4e9)
    with pytest.raises(symlink.InputError, match=message):
        symlink.simulate(model, **options)
