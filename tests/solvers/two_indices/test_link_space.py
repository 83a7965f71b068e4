"""The link-space of growing networks, against formulas and tables that are written out here."""

from functools import cache

import pytest
from sympy import Rational, Sum, binomial, symbols

from symlink.engine.road import settle
from symlink.kernel.certificates import Certificate, Lemma
from symlink.kernel.quantities import explicit
from symlink.networks.equations.balances import recurrences
from symlink.networks.models.catalogue import load_model
from symlink.networks.names import DEGREES
from symlink.solvers.two_indices import candidates

i, j, m, lam = symbols("i j m lam")


def link_problem(model=None, **options):
    loaded = load_model(model, **options)
    degrees, _ = settle(recurrences(loaded)[0], digits=15)
    return explicit(recurrences(loaded)[1], [Lemma(DEGREES, degrees.expression, Certificate())])


def link_space(model=None, **options):
    result, _ = settle(link_problem(model, **options), digits=15)
    assert result.status == "proved"
    return result.expression


def iterated(links, shift, directed):
    """l(i, j) for the weight k + shift, straight from the master equations."""

    def f(k):
        return links * (k + shift) / (2 * links + shift)

    def c(k):
        return 0 if k < links else (f(k - 1) * c(k - 1) + int(k == links)) / (1 + f(k))

    @cache
    def share(a, b):
        if min(a, b) < links:
            return 0
        influx = f(b - 1) * c(b - 1) * int(a == links) + f(a - 1) * c(a - 1) * int(
            b == links and not directed
        )
        return (f(a - 1) * share(a - 1, b) + f(b - 1) * share(a, b - 1) + influx / links) / (1 + f(a) + f(b))

    return share


def test_preferential_attachment_is_two_rational_terms():
    corner = 24 / ((i + j - 1) * (i + j) * (i + j + 1) * (i + j + 2))
    assert link_space("ba") == 4 / (i * (i + 1) * j * (j + 1)) - corner


def test_preferential_attachment_closes_for_symbolic_links():
    formula = link_space("ba", symbolic=["m"])
    share = binomial(2 * m + 2, m + 1) * binomial(i + j - 2 * m, i - m) / binomial(i + j + 2, i + 1)
    expected = 2 * m * (m + 1) / (i * (i + 1) * j * (j + 1)) * (1 - share)
    assert not formula.has(Sum)
    for point in ({m: 1, i: 1, j: 1}, {m: 3, i: 3, j: 8}, {m: 4, i: 11, j: 6}):
        assert formula.subs(point) == expected.subs(point)


def test_random_attachment_has_the_known_first_row():
    formula = link_space("ra")
    for degree in range(1, 7):
        expected = Rational(1, 2) ** (degree - 1) - Rational(1, 3) ** (degree - 1)
        assert formula.subs({i: 1, j: degree}).doit() == expected


@pytest.mark.parametrize(
    ("links", "shift", "directed", "closes"),
    [
        (200, 0, False, True),
        (1, 0, True, True),
        (1, 3, False, True),
        (1, Rational(-1, 2), False, False),
        (4, Rational(7, 3), True, False),
    ],
)
def test_linear_weights(links, shift, directed, closes):
    formula = link_space(kernel=f"k + ({shift})", parameters={"m": links}, directed=directed)
    table = iterated(links, Rational(shift), directed)
    assert formula.has(Sum) != closes
    for a, b in ((0, 0), (0, 3), (2, 0), (4, 3)):
        assert formula.subs({i: links + a, j: links + b}).doit() == table(links + a, links + b)


def test_symbolic_shift_and_links():
    formula = link_space("shifted", symbolic=["m"])
    point = {m: 2, lam: Rational(-3, 4), i: 4, j: 5}
    assert formula.subs(point).doit() == iterated(2, Rational(-3, 4), False)(4, 5)


def test_steps_name_each_move():
    titles = [step.title for step in next(candidates(link_problem("ba"))).steps]
    assert titles.index("A separable solution") < titles.index("Count lattice paths")
    assert "Divide out a hypergeometric factor" in titles
