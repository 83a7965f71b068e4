import json

import numpy as np
import pytest
from sympy import Rational, S, exp, factorial, simplify, symbols

import symlink
from symlink.networks.floating.flows import steady_flows
from symlink.networks.floating.mean_weight import mean_weight_of
from symlink.networks.models.catalogue import load_model

k, m, r, z, delta = symbols("k m r z delta")


def event(kind, rate=1, **keys):
    return {"kind": kind, "rate": rate, **keys}


def derived(events, *results, **options):
    return symlink.derive(events, results=results, digits=15, timeout=None, **options)


TURNOVER = [event("add node", links=2), event("remove node")]


@pytest.mark.parametrize("number", range(8))
def test_the_shared_cases(shared, number):
    case = json.loads((shared / "cases" / "events.json").read_text(encoding="utf-8"))[number]
    exact = derived(case["events"], "mean_degree", "assortativity")
    assert [(each.status, each.expression) for each in exact.results.values()] == [
        ("proved", S(case[name])) for name in exact.results
    ]
    state = steady_flows(load_model(case["events"]))[1]
    for name, table in (("degree_distribution", state.degrees(9)), ("link_space", state.link_space(9))):
        for cell, value in case[name].items():
            assert table[tuple(map(int, cell.split(",")))] == pytest.approx(float(value), rel=1e-10, abs=0)
    assert state.assortativity() == pytest.approx(float(S(case["assortativity"])), abs=1e-10)


def test_symbolic_rates():
    links = derived([event("add node", links=0), event("add link", "delta")], "assortativity")
    turnover = derived([event("add node", links="m"), event("remove node")], "assortativity", symbolic=["m"])
    assert (links["assortativity"].status, links["assortativity"].expression) == (
        "proved",
        delta / (2 * delta + 1),
    )
    assert (turnover["assortativity"].status, turnover["assortativity"].expression) == (
        "proved",
        -2 / (12 * m + 1),
    )


def test_moments_come_with_the_conditions_under_which_they_converge():
    events = [event("add node", links=2, kernel="k"), event("remove node", "r")]
    found = derived(events, "assortativity", "tail_exponent")
    assert (r > Rational(1, 3)) in found["assortativity"].conditions
    assert simplify(found["tail_exponent"].expression - (3 - r) / (1 - r)) == 0
    heavy = derived(events, "second_moment", "third_moment", "assortativity", parameters={"r": "1/3"})
    assert [each.status for each in heavy.results.values()] == ["proved", "diverges", "diverges"]


def test_turnover_has_a_proved_law_and_numbers_for_its_links(tmp_path):
    found = symlink.derive(TURNOVER, digits=15, timeout=None)
    degrees, links = found["degree_distribution"], found["link_space"]
    assert degrees.status == "proved"
    assert simplify(degrees.expression.subs(k, 0) - (1 - 5 * exp(-2)) / 4) == 0
    assert links.status == "approximation"
    assert abs(links.values[2, 3] - 0.23829962601) < 1e-11 > links.errors[2, 3]
    step = next(step for step in found.steps if step.title == "Node-space master equation")
    assert " comes from event 2 (remove node)." in step.reason
    found.save(tmp_path / "saved.json")
    assert symlink.verify(tmp_path / "saved.json", timeout=None)["degree_distribution"].status == "proved"


def test_knn_closes_where_links_are_only_added():
    knn = derived([event("add node", links=0), event("add link", "1/2")], "knn")["knn"]
    assert (knn.status, simplify(knn.expression - (k + 9) / 4)) == ("proved", 0)


def test_a_node_that_met_no_hub_is_left_out_of_a_divergence():
    knn = derived([event("add node"), event("add link", 9, kernel="k")], "knn")["knn"]
    assert knn.status == "diverges"
    assert any(condition.subs(k, 1) is S.false for condition in knn.conditions)


def test_rewiring_alone_keeps_its_mean_degree_and_forgets_its_correlations():
    found = derived([event("rewire")], "degree_distribution", "knn")
    assert simplify(found["degree_distribution"].expression - exp(-z) * z**k / factorial(k)) == 0
    assert found["knn"].expression == z + 1


def test_one_event_of_growth_is_the_built_in_model():
    own = derived([event("add node", 3, kernel="k")], "link_space", "mean_degree")
    assert own["link_space"].values == derived("ba", "link_space")["link_space"].values
    assert own["mean_degree"].expression == 2


@pytest.mark.parametrize("kernel", ["sqrt(k)", "Min(k, 300)"])
def test_a_curved_kernel_agrees_with_the_method_for_growth(kernel):
    halves = [event("add node", "1/2", kernel=kernel)] * 2
    mean, bound = derived(halves, "mean_weight")["mean_weight"], mean_weight_of(load_model(kernel=kernel), 15)
    assert abs(mean.value - bound.value) <= mean.error < 1e-10


def test_the_rarest_degrees_keep_their_digits():
    coarse, fine = steady_flows(load_model([event("add node", links=40), event("remove node")]))
    assert fine.link_space(2)[1, 2] < 1e-34
    assert np.allclose(coarse.means_by_degree(1, 4)[1:], fine.means_by_degree(1, 4)[1:], rtol=1e-10)


@pytest.mark.parametrize(
    ("events", "words"),
    [
        ([event("add node"), event("remove node", 2)], "shrinks away"),
        ([event("add node"), event("remove link")], "loses all its links"),
        ([event("add link")], "grows without bound"),
        ([event("add node", links=0)], "no event makes a link"),
        ([event("add node", links=0), event("add link", kernel="k")], "never gains one"),
        ([event("add node", kernel="k^2"), event("remove node", "1/2")], "superlinear"),
    ],
)
def test_a_network_with_no_steady_state_says_so(events, words):
    for result in symlink.derive(events, timeout=None).results.values():
        assert (result.status, result.values) == ("unsolved", {})
        assert words in result.reason
    with pytest.raises(symlink.InputError, match=words):
        symlink.table(events, size=3)


def test_the_other_commands_take_events(tmp_path):
    assert symlink.table(TURNOVER, size=300)[2, 3] == pytest.approx(0.23829962601, rel=1e-10)
    assert symlink.table([event("add node", links=0), event("add link", "1/2")], size=2, exact=True)[
        1, 2
    ] == Rational(5, 36)
    compared = symlink.network([(1, 2), (2, 3)], compare=TURNOVER)["model_degree_distribution"]
    assert float(compared.values[0,]) == pytest.approx(0.080830895954)
    (tmp_path / "claims.toml").write_text(
        "".join(
            f'[[claims]]\nlabel = "{claim}"\nclaim = "{claim}"\n'
            'model = [{kind = "add node", links = 2}, {kind = "remove node"}]\n'
            for claim in ("assortativity = -2/25", "l(2,3) ~ 0.2382996", "mean_degree = 3")
        )
    )
    verdicts = symlink.check_claims(tmp_path / "claims.toml", timeout=None).results.values()
    assert [each.status for each in verdicts] == ["proved", "approximation", "refuted"]
