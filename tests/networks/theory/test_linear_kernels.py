from functools import cache

import mpmath
import pytest
from sympy import Rational, S, Sum, binomial, pi, symbols

import symlink
from symlink.networks.models.catalogue import load_model
from symlink.networks.observables import definitions
from symlink.networks.observables.known_network import Solved
from symlink.networks.theory import closed_forms
from symlink.networks.theory.families import derive_model

i, j, k, m, lam, a = symbols("i j k m lam a")


@cache
def full(model, **options):
    return symlink.derive(model, timeout=None, **options)


def main_results(model=None, **options):
    results = derive_model(load_model(model, **options), observables=False).results
    assert [result.status for result in results.values()] == ["proved", "proved"]
    return results["degree_distribution"].expression, results["link_space"].expression


def value(expression, **point):
    return expression.subs(point).doit()


def iterated(weight, links, size, directed=False):
    """c and l straight from the steady-state equations, in code that the product does not share."""
    mean = weight(2 * links)
    f = {d: Rational(links) * weight(d) / mean for d in range(links - 1, size + 1)}
    c, l = {links - 1: 0}, {}
    for d in range(links, size + 1):
        c[d] = (f[d - 1] * c[d - 1] + int(d == links)) / (1 + f[d])
    for x in range(links, size + 1):
        for y in range(links, size + 1):
            inflow = f[x - 1] * l.get((x - 1, y), 0) + f[y - 1] * l.get((x, y - 1), 0)
            inflow += f[y - 1] * c[y - 1] / links if x == links else 0
            inflow += f[x - 1] * c[x - 1] / links if y == links and not directed else 0
            l[x, y] = inflow / (1 + f[x] + f[y])
    return c, l


def test_ba_is_proved_with_no_summation_sign():
    derivation = full("ba")
    links = derivation["link_space"]
    assert derivation["degree_distribution"].expression == 4 / (k * (k + 1) * (k + 2))
    expected = 4 / (i * (i + 1) * j * (j + 1)) - 24 / ((i + j - 1) * (i + j) * (i + j + 1) * (i + j + 2))
    assert (links.status, (links.expression - expected).cancel(), links.numeric.digits) == ("proved", 0, 50)
    assert links.values[1, 2] == Rational(2, 15)


def test_ba_observables():
    derivation = full("ba")
    assert {
        name: result.status for name, result in derivation.results.items() if result.status != "proved"
    } == {
        "knn": "diverges",
        "assortativity": "diverges",
    }
    beta, limit = derivation["beta"].expression, derivation["beta_limit"].expression
    assert beta.subs(k, 1) == Rational(31, 6) - pi**2 / 2
    assert limit == pi**2 / 6 - 1
    assert abs(beta.subs(k, 5000).evalf() - limit.evalf()) < 1e-3
    assert (derivation["critical_a"].expression - 1 + 3 / (pi**2 - 6)).cancel() == 0
    assert (derivation["tail_exponent"].expression, derivation["normalisation"].expression) == (3, 2)


def test_ba_has_a_cumulative_form_of_two_terms():
    assert full("ba")["cumulative"].expression == 4 / (i * j) - 4 / ((i + j) * (i + j - 1))


def test_beta_at_large_m_is_a_proved_series():
    beta = symlink.derive("ba", parameters={"m": 10}, results=["beta"], timeout=None)["beta"]
    assert (beta.status, len(beta.expression.atoms(Sum))) == ("proved", 1)
    # The first row obeys (j + 12) l(10,j) = (j - 1) l(10,j-1) + 22/(j (j + 1)), and sums to 1/6.
    share, total = 0.0, 0.0
    for n in range(11, 20_000):
        share = ((n - 1) * share + 22 / (n * (n + 1))) / (n + 12)
        total += 6 * share / n
    assert float(beta.values[10,]) == pytest.approx(total, rel=1e-6)


def test_the_cumulative_form_and_the_conditional_fit_the_link_space():
    for model in ("ba", "ra"):
        results = full(model).results
        links, cumulative = results["link_space"].values, results["cumulative"].values
        assert cumulative[1, 1] == 2
        assert cumulative[2, 3] - cumulative[3, 3] - cumulative[2, 4] + cumulative[3, 4] == links[2, 3]
        assert results["conditional"].values[2, 3] == links[2, 3] / (
            2 * results["degree_distribution"].values[2,]
        )
        assert results["recovered_degrees"].values == results["degree_distribution"].values


def test_ra():
    derivation = full("ra")
    assert derivation["degree_distribution"].expression == 2**-k
    assert value(derivation["link_space"].expression, i=1, j=7) == S(2) ** -6 - S(3) ** -6
    assert (derivation["knn"].expression - (k**2 + 5 * k + 8) / (4 * k)).cancel() == 0
    assert (derivation["assortativity"].status, derivation["assortativity"].expression) == ("proved", 0)
    assert derivation["tail_exponent"].status == "diverges"
    first_row = mpmath.nsum(lambda n: (2 ** (1 - n) - 3 ** (1 - n)) / n, [1, mpmath.inf])
    assert derivation["beta"].status == "proved"
    assert float(derivation["beta"].values[1,]) == pytest.approx(float(2 * first_row), rel=1e-13)


@pytest.mark.parametrize(
    ("kernel", "weight", "links", "directed"),
    [
        ("k + 3", lambda d: d + 3, 1, False),
        ("3k - 2.5", lambda d: 3 * d - S(5) / 2, 1, False),
        ("(2k + 1)/7", lambda d: 2 * d + 1, 3, False),
        ("k - 1", lambda d: d - 1, 2, False),
        ("5", lambda d: 5, 2, False),
        ("k + 100", lambda d: d + 100, 1, False),
        ("k", lambda d: d, 2, True),
        ("k + 1/2", lambda d: d + S.Half, 1, True),
    ],
)
def test_any_linear_kernel_agrees_with_plain_iteration(kernel, weight, links, directed):
    degrees, link_space = main_results(kernel=kernel, parameters={"m": links}, directed=directed)
    c, l = iterated(weight, links, links + 5, directed)
    assert value(degrees, k=links + 5) == c[links + 5]
    for x, y in [(0, 0), (0, 1), (1, 0), (0, 4), (3, 0), (2, 5)]:
        assert value(link_space, i=links + x, j=links + y) == l[links + x, links + y]


def test_ba_for_symbolic_m_has_no_summation_sign():
    degrees, links = main_results("ba", symbolic=["m"])
    corner = binomial(2 * m + 2, m + 1) * binomial(i + j - 2 * m, i - m) / binomial(i + j + 2, i + 1)
    expected = 2 * m * (m + 1) / (i * (i + 1) * j * (j + 1)) * (1 - corner)
    assert degrees == 2 * m * (m + 1) / (k * (k + 1) * (k + 2))
    assert not links.has(Sum)
    assert links.count_ops() <= expected.count_ops() + 1
    for point in ({m: 1, i: 1, j: 4}, {m: 3, i: 3, j: 3}, {m: 4, i: 9, j: 6}):
        assert links.subs(point) == expected.subs(point)


def test_shifted_has_its_assortativity_as_a_formula_with_a_range():
    derivation = full("shifted", symbolic=("m",))
    top = (lam - m) * (m - 1) * (3 * lam * m + lam + 2 * m**2 + 2 * m)
    bottom = (m + 1) * (7 * lam**2 * m + lam**2 + 7 * lam * m**2 + 5 * lam * m + 2 * m**3 + 2 * m**2)
    result = derivation["assortativity"]
    assert (result.status, (result.expression - top / bottom).cancel()) == ("proved", 0)
    assert (lam > m) in result.conditions
    assert (lam > 0) in derivation["knn"].conditions
    assert (derivation["tail_exponent"].expression - 3 - lam / m).cancel() == 0


def test_gnr_is_ba_at_one_half_and_ra_at_one():
    degrees, links = main_results("gnr")
    for chance, model in ((S.Half, "ba"), (S.One, "ra")):
        assert value(degrees, a=chance, k=6) == full(model)["degree_distribution"].values[6,]
        assert value(links, a=chance, i=3, j=5) == full(model)["link_space"].values[3, 5]


def test_a_directed_link_space_sums_to_one_and_its_rows_to_the_degrees():
    results = symlink.derive("ra", parameters={"m": 2}, directed=True, timeout=None).results
    assert results["normalisation"].expression == 1
    assert results["recovered_degrees"].values == results["degree_distribution"].values
    _, l = iterated(lambda d: 1, 2, 90, directed=True)

    def mean(weight):
        return sum(weight(x, y) * float(share) for (x, y), share in l.items())

    first, second = mean(lambda x, y: x), mean(lambda x, y: y)
    spread = (mean(lambda x, y: x * x) - first**2) * (mean(lambda x, y: y * y) - second**2)
    pearson = (mean(lambda x, y: x * y) - first * second) / spread**0.5
    assert float(results["assortativity"].value) == pytest.approx(pearson, rel=1e-9)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"model": "bb"}, "Did you mean 'ba'"),
        ({"model": "ba", "parameters": {"m": 0}}, "whole number"),
        ({"model": "ba", "parameters": {"m": "3/2"}}, "whole number"),
        ({"model": "ba", "parameters": {"lam": 1}}, "not a parameter"),
        ({"model": "ba", "parameters": {"m": 2}, "symbolic": ["m"]}, "both set and symbolic"),
        ({"model": "ba", "kernel": "k"}, "either a model"),
        ({"kernel": "k - 1"}, "at degree 1 it is 0"),
        ({"kernel": "10 - k"}, "at degree 10 it is 0"),
        ({"kernel": "1/(k-3)^2"}, "at degree 3 it is undefined"),
        ({"kernel": "k + j"}, "index"),
        ({"model": "shifted", "parameters": {"lam": -1}}, "must be positive"),
        ({"model": "gnr", "parameters": {"a": 2}}, "contradicts"),
        ({"model": "gnr", "parameters": {"m": 2}}, "not a parameter"),
        ({"model": "er", "directed": True}, "directed"),
        ({"model": "ba", "digits": 0}, "digits"),
        ({"model": "ba", "timeout": -1}, "timeout"),
    ],
)
def test_bad_models_are_refused(options, words):
    with pytest.raises(symlink.InputError, match=words):
        symlink.derive(**options)


def test_an_observable_whose_proof_fails_keeps_its_range(monkeypatch):
    monkeypatch.setattr(Solved, "proposals", lambda *_: ())
    monkeypatch.setattr(closed_forms, "OBSERVABLES", {"assortativity": definitions.assortativity})
    result = symlink.derive(kernel="k + lam", parameters={"m": 2}, assume=["lam > 0"], timeout=None)[
        "assortativity"
    ]
    assert result.status == "checked"
    assert (lam > 2) in result.conditions


def test_a_cumulative_link_space_is_evaluated_far_out():
    found = symlink.derive("ra", results=["link_space", "cumulative"], timeout=None)
    corners = found["cumulative"].evaluate({"i": [600, 601, 600, 601], "j": [700, 700, 701, 701]})
    links = found["link_space"].evaluate({"i": 600, "j": 700})
    assert corners @ [1, -1, -1, 1] == pytest.approx(links, rel=1e-9, abs=0)
