from functools import cache

import pytest
from sympy import Rational, S, exp, factorial, log, pi, simplify, symbols, zeta

import symlink
from symlink import InputError
from symlink.deadline import Budget
from symlink.networks.models.catalogue import load_model
from symlink.networks.models.distributions import law_of
from symlink.networks.observables.known_network import Work
from symlink.networks.observables.uncorrelated import tail_exponent
from symlink.networks.theory.decay import steady_equations
from symlink.networks.theory.families import derive_model
from symlink.networks.theory.nonassortative import _network

i, j, k, m, p, s, t, x, A, alpha = symbols("i j k m p s t x A alpha")


@cache
def derived(model, distribution=None):
    return symlink.derive(model, distribution=distribution, digits=20, timeout=None)


def basics(distribution):
    return derive_model(load_model("nonassortative", distribution=distribution), 20, observables=False)


def proved(derivation, name):
    assert derivation[name].status == "proved", derivation[name].reason
    return derivation[name].expression


def agree(found, expected, **point):
    values = {symbols(name): S(value) for name, value in point.items()}
    return abs((found - expected).subs(values).evalf(30)) < 1e-25


def test_the_random_graph():
    er, mean = derived("er"), alpha * t
    point = {"alpha": Rational(1, 3), "t": 7, "i": 2, "j": 5, "k": 4}
    links = 2 * exp(-2 * mean) * mean ** (i + j - 2) / (factorial(i - 1) * factorial(j - 1))
    assert list(er)[:2] == ["degree_distribution", "link_space"]
    assert agree(proved(er, "degree_distribution"), exp(-mean) * mean**k / factorial(k), **point)
    assert agree(proved(er, "recovered_degrees"), er["degree_distribution"].expression, **point)
    assert agree(proved(er, "link_space"), links, **point)
    assert agree(proved(er, "beta"), (1 - exp(-mean)) / mean, **point)
    assert [proved(er, name) for name in ("knn", "assortativity", "normalisation")] == [1 + mean, 0, 2]
    tail = proved(er, "cumulative")
    inverse = tail - tail.subs(i, i + 1) - tail.subs(j, j + 1) + tail.subs({i: i + 1, j: j + 1})
    assert agree(inverse, links, **point)
    assert er["tail_exponent"].status == "diverges"


def test_the_random_graph_with_values_keeps_its_proofs_in_time():
    er = derive_model(load_model("er", parameters={"alpha": "1/20", "t": 100}), 20, observables=False)
    assert abs(er["degree_distribution"].values[(2,)] - 25 * exp(-5) / 2) < 1e-18
    assert proved(er, "link_space").free_symbols == {i, j}
    assert proved(er, "link_space_in_time").has(t)


def test_both_removals_reduce_to_one_recurrence():
    links, nodes = (steady_equations(load_model(name)) for name in ("rlr", "rnr"))
    (line,), l = links.constraints, links.unknown.func
    assert links == nodes
    assert (line.left, line.right) == ((i + j - 2) * l(i, j), i * l(i + 1, j) + j * l(i, j + 1))


def test_decay():
    decay = derived("rnr")
    degrees, knn = proved(decay, "degree_distribution"), proved(decay, "knn")
    links = A * factorial(i + j - 3) / (2 ** (i + j) * factorial(i - 1) * factorial(j - 1))
    assert simplify(proved(decay, "link_space") / links) == 1
    assert "one solution among many" in decay["link_space"].reason
    assert degrees.subs(k, 1) == log(2) / (1 + log(2))
    assert agree(degrees, 1 / ((1 + log(2)) * k * (k - 1)), k=6)
    assert (knn.subs(k, 1), knn.subs(k, 9)) == (1 + 1 / log(2), 9)
    assert (proved(decay, "Q"), proved(decay, "tail_exponent"), decay["beta_limit"].expression) == (2, 2, 0)
    assert {decay[name].status for name in ("normalisation", "cumulative", "assortativity")} == {"diverges"}


@pytest.mark.parametrize(
    ("distribution", "lowest", "degrees", "mean"),
    [
        ("2^-k", 1, 2**-k, 2),
        ("k 2^-k", 1, k / 2 ** (k + 1), 3),
        ("k^-3", 1, k**-3 / zeta(3), zeta(2) / zeta(3)),
        ("12/(k(k+1)(k+2))", 2, 12 / (k * (k + 1) * (k + 2)), 4),
        ("2m(m+1)/(k(k+1)(k+2))", m, 2 * m * (m + 1) / (k * (k + 1) * (k + 2)), 2 * m),
        ("x^k/k!", 0, exp(-x) * x**k / factorial(k), x),
        ("p (1-p)^(k-1)", 1, p * (1 - p) ** (k - 1), 1 / p),
        ("Piecewise((1/5, k <= 5), (0, True))", 1, Rational(1, 5), 3),
    ],
)
def test_any_distribution_has_an_uncorrelated_link_space(distribution, lowest, degrees, mean):
    found, degrees = basics(distribution), S(degrees)
    point = {"i": 3, "j": 4, "k": 5, "m": 3, "x": 2, "p": Rational(1, 3)}
    assert found["degree_distribution"].conditions[0] == (k >= lowest)
    assert agree(proved(found, "degree_distribution"), degrees, **point)
    links = 2 * i * j * degrees.subs(k, i) * degrees.subs(k, j) / mean**2
    assert agree(proved(found, "link_space"), links, **point)


def test_a_parameter_is_not_taken_for_the_index_of_a_series():
    mean = proved(basics("(k + n^2)/2^k"), "mean_degree")
    assert mean.subs(symbols("n"), 1) == 2


def test_normalising_is_said():
    assert "normalised" in str(basics("k^-3")) and "normalised" not in str(basics("k^-3/zeta(3)"))


def test_each_moment_of_a_power_law_needs_its_own_exponent():
    law = derived("nonassortative", "k^-s")
    for name, lowest in (("degree_distribution", 1), ("link_space", 2), ("knn", 3), ("assortativity", 4)):
        assert (s > lowest) in law[name].conditions and (s > lowest + 1) not in law[name].conditions
    assert (proved(law, "knn"), proved(law, "tail_exponent")) == (zeta(s - 2) / zeta(s - 1), s)


def test_heavy_tails_diverge():
    cubic, square = (derived("nonassortative", law) for law in ("4/(k(k+1)(k+2))", "k^-2"))
    assert (cubic["knn"].status, cubic["assortativity"].status) == ("diverges", "diverges")
    assert proved(cubic, "beta") == Rational(1, 2)
    assert proved(square, "degree_distribution") == 6 / (pi * k) ** 2
    assert (square["link_space"].status, square["link_space"].expression) == ("diverges", None)
    assert "mean degree diverges" in square["link_space"].reason


def test_series_with_no_closed_form_are_only_checked():
    law = derived("nonassortative", "k^-k")
    assert {law[name].status for name in ("link_space", "normalisation", "knn", "assortativity")} == {
        "checked"
    }
    assert float(law["degree_distribution"].values[(1,)]) == pytest.approx(1 / 1.2912859970626636)


def test_a_regular_network_has_no_assortativity():
    regular = derived("nonassortative", "KroneckerDelta(k, 3)")
    assert (proved(regular, "knn"), regular["assortativity"].status) == (3, "unsolved")


@pytest.mark.parametrize(
    ("distribution", "message"),
    [
        ("1/k", "cannot be normalised"),
        ("(k-3)/2^k", "at k = 1 it is -1"),
        ("(150-k)/2^k", "at k = 151"),
        ("1/(k-5)^2", "undefined at k = 5"),
        ("1/2", "must depend on k"),
        ("2^-i/k^2", "another index"),
    ],
)
def test_what_is_no_distribution_is_refused(distribution, message):
    with pytest.raises(InputError, match=message):
        basics(distribution)


@pytest.mark.parametrize(
    "request_", [("er",), ("rnr",), ("nonassortative", "k^-s"), ("nonassortative", "k^-2")]
)
def test_saved_derivations_verify(request_, tmp_path):
    derivation = derived(*request_)
    derivation.save(tmp_path / "model.json")
    again = symlink.verify(tmp_path / "model.json", timeout=None)
    certified = {name: r.status for name, r in derivation.results.items() if r.status != "checked"}
    assert {name: result.status for name, result in again.results.items()} == certified


@pytest.mark.parametrize(
    ("distribution", "exponents"),
    [
        ("k^(-5) (1 + x k)^(-1/2)", (5, Rational(11, 2))),
        ("log(k + 1)/(k^3 + x k^4)", (3, 4)),
        ("Min(1, 1000/k)/k^2", (3, 3)),
        ("Min(1, 10^8/k)/k^2", (3, 3)),
    ],
)
def test_the_tail_exponent_is_the_limit_itself(distribution, exponents):
    model = load_model("nonassortative", distribution=distribution, assume=["x >= 0"] * ("x" in distribution))
    network = _network(law_of(model.distribution, model.facts))
    result = tail_exponent(network, Work(20, Budget(None))).result
    assert result.status == "proved"
    assert (result.expression.subs(x, 0), result.expression.subs(x, 1)) == exponents
