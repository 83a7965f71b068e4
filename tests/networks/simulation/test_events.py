import pickle

import numpy as np
import pytest

import symlink
from symlink.networks.models.catalogue import load_model
from symlink.networks.simulation import schedule
from symlink.networks.simulation.schedule import evolution_of


def event(kind, rate=1, **keys):
    return {"kind": kind, "rate": rate, **keys}


ALL_FIVE = [
    event("add node", 2, links=2, kernel="k + 10"),
    event("add link"),
    event("remove node", "1/2"),
    event("remove link", "1/3"),
    event("rewire", "1/2", kernel="k + 5"),
]
CURVED = [event("add node", links=2, kernel="sqrt(k)"), event("remove node", "1/2"), event("rewire")]
TURNOVER = [event("add node", links=2), event("remove node")]
STEEP = [event("add node", links=2, kernel="k - 1"), event("add link", "1/2")]


@pytest.mark.parametrize("events", [ALL_FIVE, CURVED, TURNOVER, STEEP])
def test_the_theory_describes_the_process(events):
    run = symlink.simulate(events, nodes=10_000)
    assert (run.details["disagreement"], run.details["nodes"]) == (False, 10_000)
    assert run["mean_degree"].status == "measured"


def test_a_slightly_wrong_rate_is_flagged(monkeypatch):
    wrong = load_model([*ALL_FIVE[:3], event("remove link", "1/2"), ALL_FIVE[4]])
    monkeypatch.setattr(schedule, "evolution_of", lambda model, nodes: evolution_of(wrong, nodes))
    assert symlink.simulate(ALL_FIVE, nodes=50_000).details["disagreement"] is True


@pytest.mark.parametrize(
    "events", [ALL_FIVE, CURVED, [event("add node", links=3, kernel="k^3"), event("add link", 5)]]
)
@pytest.mark.parametrize("nodes", [25, 3000])
def test_the_graph_is_simple_and_a_seed_fixes_it(events, nodes):
    process = pickle.loads(pickle.dumps(evolution_of(load_model(events), nodes)))
    first, second = (process.build(np.random.default_rng(1), lambda share: None) for _ in range(2))
    links, again = (
        [pair for ends in each.stretches() for pair in zip(*ends, strict=True)] for each in (first, second)
    )
    assert links == again
    assert len(set(links)) == len(links) == first.links > 0
    assert all(0 <= older < newer < nodes == first.labels for newer, older in links)


def test_a_network_with_no_steady_state_is_still_run():
    run = symlink.simulate([event("add node", links=2), event("remove node", 2)], nodes=1000, runs=2)
    assert (run.details["disagreement"], run.details["nodes"]) == (None, 1000)
    assert "shrinks away" in run.details["comparison"]["theory"]
