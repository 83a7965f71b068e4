import pytest
import sympy as sp
from sympy import KroneckerDelta, Product, Rational, Sum, binomial, floor, log, pi, symbols

from symlink.kernel.problems import Facts, Quantity
from symlink.oracle import first_counterexample
from symlink.records.results import Counterexample
from symlink.syntax.expressions.facts import parse_facts
from symlink.syntax.recurrences.reader import parse_recurrence

i, j, k, m, n = symbols("i j k m n")


@pytest.fixture(scope="module")
def odd():
    return parse_recurrence(["a(n) = a(n-1) + 2n - 1", "a(0) = 0"])


@pytest.fixture(scope="module")
def plane():
    return parse_recurrence(["u(i,j) = u(i-1,j) + u(i,j-1) - u(i-1,j-1)", "u(i,0) = i", "u(0,j) = j"])


@pytest.mark.parametrize(
    ("error", "first"),
    [
        (KroneckerDelta(n, 0), 0),
        (Rational(1, 10**900), 0),
        (binomial(n, 700), 700),
        (floor(n / 1500), 1500),
        (floor(sp.sqrt(n) / 60), 3600),
        (Product(n - k, (k, 0, 299)), 300),
        (KroneckerDelta(n**2, 250_000), 500),
        (sp.Piecewise((1, sp.Eq(n, 6000)), (0, True)), 6000),
        (pi * binomial(n, 300) / sp.Integer(10) ** 900, 300),
    ],
    ids=lambda value: str(value)[:30],
)
def test_the_first_failure_is_found(odd, error, first):
    found = first_counterexample(odd, n**2 + error)
    assert (found.at, found.expected) == ({n: first}, first**2)


@pytest.mark.parametrize("error", [Rational(1, 10**90), Rational(1, 10**900), sp.exp(-2000)], ids=range(3))
def test_tiny_errors_show_in_the_values(error):
    problem = parse_recurrence(["a(n) = a(n-1) + log(2)", "a(0) = pi"])
    found = first_counterexample(problem, pi + n * log(2) + n * error)
    assert found.at == {n: 1}
    assert abs((Rational(found.claimed) - Rational(found.expected)) / error - 1) < 0.01


@pytest.mark.parametrize(
    ("claim", "first"),
    [
        ((n**3 - 77 * n**2) / (n - 77), 77),
        (n**2 + (sp.tan(pi * n / 6) * sp.cos(pi * n / 6) - sp.sin(pi * n / 6)), 3),
    ],
    ids=str,
)
def test_a_claim_that_is_undefined_at_a_point(odd, claim, first):
    assert first_counterexample(odd, claim) == Counterexample({n: first}, first**2, None)


def test_a_right_claim_has_no_counterexample(odd):
    assert first_counterexample(odd, n**2) is None


def test_a_hint_is_followed(odd):
    claim = n**2 + KroneckerDelta(n**2 + n, 6011 * 6012)
    assert first_counterexample(odd, claim, near=[{n: 6011}]).at == {n: 6011}


@pytest.mark.parametrize(
    ("error", "first"),
    [
        (KroneckerDelta(i + j, 0), (0, 0)),
        (i * j * (j - 1), (1, 2)),
        (j * binomial(i, 700), (700, 1)),
        (floor((i + j) / 120), (0, 120)),
        (binomial(i, 50) * binomial(j, 40), (50, 40)),
    ],
    ids=str,
)
def test_two_indices(plane, error, first):
    found = first_counterexample(plane, i + j + error)
    assert (found.at[i], found.at[j]) == first


def test_an_identity_in_an_integer_parameter():
    problem = Quantity(Sum(binomial(n, k), (k, 0, n)), facts=Facts((n >= 0,), (n,)))
    circle_regions = Sum(binomial(n, k), (k, 0, 200))
    assert first_counterexample(problem, circle_regions) == Counterexample({n: 201}, 2**201, 2**201 - 1)


def test_a_claim_that_fails_only_for_a_large_parameter():
    problem = parse_recurrence(["a(n) = a(n-1) + m", "a(0) = 0"], parse_facts(["m integer", "m >= 1"]))
    found = first_counterexample(problem, n * (m + floor(m / 100)))
    assert found.at[n] == 1 and found.at[m] >= 100
