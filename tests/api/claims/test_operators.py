import pytest
import sympy
from sympy import Function, Rational, binomial, harmonic, latex, symbols

import symlink
from symlink import G, InputError, S, W
from symlink.report.latex.printer import Printer
from symlink.report.text.linear import linear
from symlink.syntax.problems.identities import parse_identity

a, j, k, n, x = symbols("a j k n x")


def nested(term, start, repeats, upper):
    if repeats == 0:
        return term(upper)
    return sum(nested(term, start, repeats - 1, place) for place in range(start, upper + 1))


@pytest.mark.parametrize(("operator", "start"), [(S, 2), (W, 1)])
def test_values_are_those_of_nested_sums(operator, start):
    general = operator(1 / j, n)
    for repeats in range(4):
        for upper in range(1, 6):
            expected = nested(lambda place: Rational(1, place), start, repeats, upper)
            assert general.subs({n: repeats, j: upper}).doit() == expected


def test_closed_forms_are_derived():
    p, q = symbols("p q", integer=True, positive=True)
    assert G(p, q).doit() == binomial(p + q - 1, p)
    assert W(1 / j).doit() == harmonic(j)
    formula = S(j, n).doit()
    assert not formula.has(S)
    assert formula.subs({n: 3, j: 5}) == nested(lambda place: place, 2, 3, 5)
    assert G(n).doit().subs({n: -2, j: 4}) == 0


def test_a_sum_with_no_closed_form_stays():
    unknown = W(Function("f")(j), n)
    assert unknown.doit() == unknown


def test_operators_compose_and_bind_their_variable():
    assert S(S(j, n), 2) == S(j, n + 2)
    assert S(x**2, n, x, j) == S(j**2, n)
    assert S(a * j, n).free_symbols == {a, j, n}
    assert W(S(j)).subs(j, 3).doit() == 0 + 2 + 5
    assert W(W(x * k, 1, k, x), 1, x, 3).doit() == 1 * 1 + 2 * 3 + 3 * 6
    assert W(a * j).subs(a, j).subs(j, 3).doit() == 3 * 6


@pytest.mark.parametrize(
    "expression",
    [S(1, n), W(j**2, n + 1), S(k, n, k), G(n - 1), G(n, k + 1), W(j * x, 2, x, j), 2 * G(n) ** 2 / S(W(j))],
    ids=str,
)
def test_printed_operators_read_back(expression):
    for text in (linear(expression), Printer().source(expression), latex(expression)):
        assert parse_identity(f"{text} = 0").left == expression


@pytest.mark.parametrize(
    "build", [lambda: S(j, -1), lambda: W("j"), lambda: G(sympy.S.Half), lambda: G(1, 0)]
)
def test_bad_arguments_are_refused(build):
    with pytest.raises(InputError):
        build()


def test_check_reads_operators_unless_the_problem_has_their_names():
    def status(*lines, claim):
        return symlink.check(*lines, claim=claim)["claim"].status

    assert status("a(n) = a(n-1) + n", "a(1) = 1", claim="a(n) = G_n(2)") == "proved"
    assert status("a(n) = a(n-1) + n", "a(1) = 1", claim="a(n) = G_n(3)") == "refuted"
    assert status("G(n) = 2 G(n-1)", "G(0) = 1", claim="G(n) = 2^n") == "proved"
    assert status("a(n) = S a(n-1)", "a(0) = 2", claim="a(n) = S^n(1+1)") == "proved"
