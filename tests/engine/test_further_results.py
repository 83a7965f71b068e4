"""`results=` and `terms=`, as a user meets them."""

import json

import pytest
from sympy import Ne, Rational, S, exp, oo, simplify, sqrt, symbols, sympify

import symlink
from symlink.cli.main import main
from symlink.networks.observables import definitions
from symlink.workers.calls import IN_PROCESS_VARIABLE

a, b, k, n, p, rho, t, z = symbols("a b k n p rho t z")
ALL = ["mean", "variance", "generating_function", "asymptotics"]


@pytest.fixture(scope="module")
def ba():
    return symlink.derive("ba", results=ALL, timeout=None)


def test_the_degrees_of_ba(ba):
    assert list(ba) == ALL
    assert [(r.status, r.expression) for r in (ba["mean"], ba["variance"])] == [
        ("proved", 2),
        ("diverges", oo),
    ]
    assert (ba["asymptotics"].expression, ba["asymptotics"].remainder) == (
        4 / k**3 - 12 / k**4 + 28 / k**5,
        k**-6,
    )
    assert ba["generating_function"].expression.subs(z, -1) == sympify("5 - 8*log(2)")


def test_each_format_shows_the_remainder(ba):
    assert "c(k) = 4/k^3 - 12/k^4 + 28/k^5 + O(1/k^6)" in ba.to_text()
    for source in (ba.to_latex(), ba.to_markdown()):
        assert r"\frac{28}{k^{5}} + O\left(\frac{1}{k^{6}}\right)" in source
    assert json.loads(ba.to_json())["results"]["asymptotics"]["remainder"] == "k**(-6)"


def test_stirlings_series_is_shown_as_it_is_known():
    found = symlink.solve("a(n) = n a(n-1)", "a(0) = 1", results="asymptotics", digits=20)
    assert "a(n) = n^n sqrt(2 pi n) exp(-n) (1 + 1/(12n) + 1/(288 n^2) + O(1/n^3))" in found.to_text()


def test_they_verify_and_an_edited_remainder_does_not(ba, tmp_path):
    ba.save(path := tmp_path / "ba.json")
    assert [result.status for result in symlink.verify(path).results.values()] == [
        ba[name].status for name in ALL
    ]
    path.write_text(path.read_text().replace("k**(-6)", "k**(-7)"))
    assert symlink.verify(path)["asymptotics"].status == "refuted"


@pytest.mark.parametrize(
    ("lines", "facts", "mean", "variance", "series"),
    [
        (("f(n) = a f(n-1)/n", "f(0) = exp(-a)"), ["a > 0"], a, a, exp(a * (z - 1))),
        (("f(n) = f(n-1)/2", "f(0) = 1"), [], 1, 2, 2 / (2 - z)),  # its total is 2
        (
            ("n f(n) = a f(n-1) + 2b f(n-2) for n >= 1", "f(0) = exp(-a-b)", "f(-1) = 0"),
            ["a > 0", "b > 0"],
            a + 2 * b,
            a + 4 * b,
            exp(a * (z - 1) + b * (z**2 - 1)),
        ),
        (
            ("P(k,n+1) = p P(k-1,n) + (1-p) P(k,n)", "P(-1,n) = 0", "P(k,0) = [k = 0]"),
            ["0 < p < 1"],
            n * p,
            n * p * (1 - p),
            (1 - p + p * z) ** n,
        ),
    ],
    ids=["poisson", "geometric", "hermite", "binomial"],
)
def test_laws(lines, facts, mean, variance, series):
    found = symlink.solve(*lines, assume=facts, results=ALL[:3], digits=20, timeout=None)
    assert [result.status for result in found.results.values()] == ["proved"] * 4
    gaps = [
        simplify(found[name].expression - known)
        for name, known in zip(ALL, (mean, variance, series), strict=False)
    ]
    assert gaps == [0, 0, 0]


def test_a_walk_on_the_integers():
    lines = ("diff(P(n,t), t) = (P(n-1,t) + P(n+1,t))/2 - P(n,t)", "P(n,0) = [n = 0]")
    found = symlink.solve(*lines, results=ALL[:3], digits=15, timeout=None)
    assert [found[name].expression for name in ALL[:3]] == [0, t, exp(t * (z - 1) ** 2 / (2 * z))]
    assert found["generating_function"].conditions[-1] == Ne(z, 0)


def test_a_walk_with_a_drift():
    term = "n^2 exp(-(a+b) t) (a/b)^(n/2) besseli(n, 2 t sqrt(a b))"
    total = symlink.summation(term, "n", "-oo", "oo", assume=["a > 0", "b > 0", "t > 0"], digits=15)["sum"]
    assert total.status == "proved" and simplify(total.expression - (a + b) * t - (a - b) ** 2 * t**2) == 0


def test_a_queue_with_c_servers():
    term = "n Piecewise((a^n/n!, n <= c), (a^n/(c^(n-c) c!), True))"
    total = symlink.summation(term, "n", 0, "oo", assume=["0 < a < c", "c positive integer"], digits=15)[
        "sum"
    ]
    assert total.status == "proved" and simplify(total.expression.subs({"a": 1, "c": 2})) == 4


def test_a_moment_has_the_condition_for_it_to_exist():
    lines = ("f(k) = (k-1) f(k-1)/(k+rho)", "f(1) = rho/(rho+1)")
    variance = symlink.solve(*lines, assume=["rho > 0"], results="variance", digits=20)["variance"]
    assert variance.expression == rho**2 / ((rho - 1) ** 2 * (rho - 2))
    assert (rho > 2) in variance.conditions


@pytest.mark.parametrize(
    ("lines", "series", "radius"),
    [
        (("a(n) = a(n-1) + a(n-2)", "a(0) = 0", "a(1) = 1"), z / (1 - z - z**2), (sqrt(5) - 1) / 2),
        (
            ("(n+2) a(n) = (2n+1) a(n-1) + (3n-3) a(n-2)", "a(0) = 1", "a(1) = 1"),
            (1 - z - sqrt(1 - 2 * z - 3 * z**2)) / (2 * z**2),
            Rational(1, 3),
        ),
    ],
    ids=["fibonacci", "motzkin"],
)
def test_generating_functions_from_the_recurrence(lines, series, radius):
    found = symlink.solve(*lines, results=["generating_function"], digits=20)["generating_function"]
    assert found.status == "proved" and set(found.conditions) == {z > -radius, z < radius}
    assert simplify((found.expression - series).subs(z, S(1) / 5)) == 0


def test_with_no_closed_form_the_equation_is_shown():
    lines = ("n^2 a(n) = (7n^2 - 7n + 2) a(n-1) + 8 (n-1)^2 a(n-2)", "a(0) = 1", "a(1) = 2")
    found = symlink.solve(*lines, results=ALL, terms=2, digits=12)
    assert [found[name].status for name in ALL] == ["unsolved"] * 3 + ["approximation"]
    assert "Derivative(G(z), (z, 2))" in found.to_text()
    assert "a(n) ~= 0.367552596948*8^n (1 - 1/(3n) + O(1/n^2))/n" in found.to_text()


def test_a_stationary_law_with_no_closed_form_gets_numbers():
    balance = "P(n-1) + 2 P(n-2) + (n+1)^2 P(n+1) - (3 + n^2) P(n) = 0 for n >= 0"
    lines = (balance, "P(-1) = 0", "P(-2) = 0", "Sum(P(n), (n,0,oo)) = 1")
    found = symlink.solve(*lines, results=ALL, digits=15, timeout=None)
    assert [found[name].status for name in ALL] == ["approximation"] * 2 + ["unsolved", "approximation"]
    terms = [S.Zero, S.One]  # the flux through each cut is 0
    for m in range(1, 61):
        terms.append((3 * terms[-1] + 2 * terms[-2]) / m**2)
    law = [term / sum(terms) for term in terms[1:]]
    assert (
        abs(found["mean"].value - sum(m * each for m, each in enumerate(law))) < found["mean"].error < 1e-13
    )
    assert abs(found["asymptotics"].expression.subs(n, 60).evalf() / law[60] - 1) < 1e-3


def test_the_tail_of_a_network_that_loses_nodes(tmp_path):
    events = ('kind = "add node"\nlinks = 2\nkernel = "k"', 'kind = "remove node"\nrate = "1/4"')
    (path := tmp_path / "model.toml").write_text("".join(f"[[events]]\n{event}\n" for event in events))
    found = symlink.derive(path, results="asymptotics,tail_exponent", terms=1, digits=12, timeout=None)
    assert found["asymptotics"].expression.as_coeff_exponent(k)[1] == -found["tail_exponent"].expression


def test_derive_computes_only_what_is_named(monkeypatch):
    monkeypatch.setenv(IN_PROCESS_VARIABLE, "1")
    monkeypatch.setitem(definitions.OBSERVABLES, "knn", None)
    found = symlink.derive("ra", results="assortativity, critical_a", digits=20)
    assert {name: result.status for name, result in found.results.items()} == {
        "assortativity": "proved",
        "critical_a": "unsolved",
    }


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"results": ["asymptotic"]}, "Did you mean 'asymptotics'"),
        ({"results": ["knn"]}, "No result is named 'knn'"),
        ({"results": 3}, "list of names"),
        ({"terms": 0}, "number of terms"),
    ],
)
def test_bad_requests(keywords, message):
    with pytest.raises(symlink.InputError, match=message):
        symlink.solve("a(n) = 2 a(n-1)", "a(0) = 1", **keywords)


def test_the_flags(capsys):
    with pytest.raises(SystemExit) as end:
        main(["derive", "ba", "--results", "tail_exponent,asymptotics", "--terms", "1", "--format", "json"])
    results = json.loads(capsys.readouterr().out)["results"]
    assert end.value.code == 0
    assert {name: entry["expression"] for name, entry in results.items()} == {
        "tail_exponent": "3",
        "asymptotics": "4/k**3",
    }
