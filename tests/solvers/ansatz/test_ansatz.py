import pytest
from sympy import Eq, Function, Rational, binomial, exp, factorial, fibonacci, log, symbols

import symlink
from symlink import InputError, ansatz

i, j, k, n, t, A, b, x, alpha = symbols("i j k n t A b x alpha")
RA = (
    "l(i,j) = (l(i-1,j) + l(i,j-1))/3",
    "l(1,j) = (2^(1-j) + l(1,j-1))/3",
    "l(i,1) = (2^(1-i) + l(i-1,1))/3",
    "l(1,1) = 0",
)


def test_the_first_guess_for_random_attachment_is_off_by_four_in_the_interior():
    guess = ansatz(*RA, form="b/(4*2^(i+j)*3^(i+j))")
    interior = guess.details["failures"][0]
    assert guess["solution"].status == "refuted"
    assert (interior["at"]["i"], interior["at"]["j"]) == (2, 2)
    assert interior["right"] == 4 * interior["left"]


def test_the_base_that_solves_that_interior():
    found = ansatz(RA[0], form="b x^(i+j)")["solution"]
    assert (found.status, found.expression) == ("proved", b * Rational(2, 3) ** (i + j))


def test_the_link_space_of_the_random_graph():
    equation = (
        "diff(alpha t^2 l(i,j,t)/2, t) = (alpha t)^2 (l(i-1,j,t) + l(i,j-1,t) - 2 l(i,j,t))/2"
        " + 2 exp(-2 alpha t) (alpha t)^(i+j-1)/((i-1)! (j-1)!) for i >= 1, j >= 1"
    )
    found = ansatz(equation, form="w exp(-2 alpha t) (alpha t)^(i+j-2)/((i-1)! (j-1)!)")
    assert (found["solution"].status, found.details["constants"]) == ("proved", {"w": 2})


def test_a_function_of_time_is_integrated():
    found = ansatz("diff(c(k,t), t) = alpha c(k-1,t) - alpha c(k,t) for k >= 1", form="f(t) (alpha t)^k/k!")
    formula = found["solution"].expression
    assert found["solution"].status == "proved"
    assert formula.subs(k, 0) / formula.subs(k, 0).subs(t, 0) == exp(-alpha * t)


@pytest.mark.parametrize(
    ("lines", "form", "expected"),
    [
        (("a(n) = a(n-1) + a(n-2)", "a(0) = 0", "a(1) = 1"), "A r^n + B s^n", fibonacci(n)),
        (("a(n) = 2 a(n-1) + 2^n", "a(0) = 1"), "a(n) = (A + B n) r^n", (n + 1) * 2**n),
        (("a(n) = a(n-1) + 2n - 1", "a(1) = 1"), "n^p", n**2),
        (("a(n) = 2 a(n/2) + n", "a(1) = 0"), "A n log(n) + B n", n * log(n) / log(2)),
        (("a(n) = a(n-1)/(1 + a(n-1))", "a(0) = 1"), "1/b(n)", 1 / (n + 1)),
        (("a(n) = 2 a(n-1)", "a(0) = 0"), A * 2**n, 0 * n),
    ],
)
def test_solutions(lines, form, expected):
    found = ansatz(*lines, form=form)["solution"]
    assert found.status == "proved"
    assert abs((found.expression - expected).subs(n, 8).evalf(30)) < 1e-20


def test_a_line_that_the_form_meets_by_vanishing_leaves_no_equation():
    found = ansatz(
        "u(n,k) = u(n-1,k) + u(n-1,k-1)", "u(n,0) = 1", "u(0,k) = 0 for k > 0", form="f(n)/(k! (n-k)!)"
    )
    assert Eq(Function("f")(0), 0) not in found.details["reduced"]
    assert found["solution"].expression == binomial(n, k)


def test_an_unsolved_function_still_gives_its_equation():
    found = ansatz("a(n) = n a(n-1) + a(n-1)^3", "a(0) = 1", form="n! b(n)")
    (step, start), f = found.details["reduced"], Function("b")
    assert found["solution"].status == "unsolved"
    assert start == Eq(f(0), 1)
    assert step.rhs.subs(n, 3).subs(f(2), 5) / step.lhs.subs(n, 3).subs(f(3), 1) == (30 + 1000) / factorial(3)


def test_a_parameter_may_be_the_unknown():
    found = ansatz("a(n) = x a(n-1) - a(n-2)", form="2^n", unknowns="x")
    assert found.details["constants"] == {"x": Rational(5, 2)}


def test_a_form_that_is_too_short_is_refuted():
    found = ansatz("a(n) = a(n-1) + n^2", "a(0) = 0", form="p n^2 + q n + r")["solution"]
    assert found.status == "refuted" and "no choice" in found.reason


def test_a_form_is_not_refuted_when_the_search_only_gives_up():
    found = ansatz("a(n) = a(n-1)", "a(0) = 1", form="x + sin(x) + x^5")["solution"]
    assert found.status == "unsolved"


def test_a_saved_solution_verifies(tmp_path):
    ansatz("a(n) = 3 a(n-1) + 4", "a(0) = 1", form="A r^n + B").save(tmp_path / "found.json")
    assert symlink.verify(tmp_path / "found.json")["solution"].status == "proved"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"form": "A 2^n", "unknowns": "B"}, "not a constant of the form"),
        ({"form": "A 2^n", "unknowns": 3}, "An unknown is a name"),
        ({"form": "f(n) g(n)"}, "one unknown function"),
        ({"form": "a(n-1)"}, "cannot mention"),
        ({"form": "a(n+1) = A 2^n"}, "Write the form as"),
        ({"form": ""}, "one expression|empty"),
    ],
)
def test_bad_forms(options, message):
    with pytest.raises(InputError, match=message):
        ansatz("a(n) = 2 a(n-1)", "a(0) = 1", **options)
