"""Reading neither guesses at a constant, nor lets a part without a value cancel."""

import pytest
from sympy import Ne, S, Symbol, floor, symbols, tanh

import symlink
from symlink.errors import InputError
from symlink.syntax.expressions.facts import parse_facts, parse_settings
from symlink.syntax.expressions.formulas import parse_expression, parse_function_of_degree
from symlink.syntax.posing import parse_problem
from symlink.syntax.problems.claims import parse_claim
from symlink.syntax.problems.identities import parse_identity
from symlink.syntax.problems.sums import parse_sum

k, m, n, x = symbols("k m n x")
BELOW_ZERO = "(10^-50 - acos(tanh(100)))"  # floating point finds it positive


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("floor(tanh(200))", 0),
        ("ceiling(1 + exp(-10^4))", 2),
        ("Mod(tanh(200), 1) - tanh(200)", 0),
        ("floor(log(1000, 10)) + floor(log2(1023))", 12),
        (f"sign{BELOW_ZERO}", -1),
        (f"Abs{BELOW_ZERO} + {BELOW_ZERO}", 0),
        (f"Max(0, {BELOW_ZERO})", 0),
        (f"[{BELOW_ZERO} > 0] + [{BELOW_ZERO} = 0]", 0),
        (f"Piecewise((1, {BELOW_ZERO} >= 0), (2, True))", 2),
        ("floor([k > 0] tanh(200))", 0),
    ],
)
def test_a_choice_between_constants_is_made_rightly(text, value):
    assert parse_expression(text) == value


def test_so_it_is_for_settings_facts_and_sympy_objects():
    assert parse_expression("floor(x)", values=parse_settings({"x": "tanh(200)"})) == 0
    assert parse_expression(floor(tanh(200), evaluate=False)) == 0
    with pytest.raises(InputError, match="is false"):
        parse_facts([f"{BELOW_ZERO} > 0"])


def test_the_sum_of_a_floor_just_below_1_is_0():
    result = symlink.summation("floor(tanh(200))", "k", 1, "n", timeout=None)["sum"]
    assert (result.status, result.expression) == ("proved", 0)


@pytest.mark.parametrize(
    "text", ["floor(sin(1)^2 + cos(1)^2)", f"sqrt({BELOW_ZERO}^2)", "[Sum((-1)^k, (k, 0, oo)) > 0]"]
)
def test_what_cannot_be_decided_is_refused(text):
    with pytest.raises(InputError, match="cannot be decided"):
        parse_expression(text)


@pytest.mark.parametrize(
    "term",
    [
        "k/k",
        "0*(1/k)",
        "1/(1/k)",
        "1/k - 1/k",
        "(1/k)^0",
        "exp(log(k))",
        "Mod(k, k)",
        "[k/k > 0]",
        "(k-1)!/(k-1)!",
    ],
)
def test_a_part_that_cancels_must_have_a_value_in_the_range(term):
    with pytest.raises(InputError, match="cancels, but it has no value at k = 0"):
        parse_sum(term, "k", 0, "n")
    assert not parse_sum(term, "k", 1, "n").expression.function.has(k) or term in ("1/(1/k)", "exp(log(k))")


@pytest.mark.parametrize("term", ["1/atanh(1)", "0/(log(6) - log(2) - log(3))", "0*Sum(1/j, (j, 1, oo))"])
def test_a_constant_without_a_value_does_not_cancel(term):
    with pytest.raises(InputError, match="no value"):
        parse_sum(term, "k", 1, "n")


def test_a_branch_keeps_its_own_range():
    assert parse_sum("Piecewise((k/k, k > 0), (0, True))", "k", 0, "n").expression.function.subs(k, 1) == 1


def test_a_parameter_that_cancels_leaves_a_condition():
    assert parse_sum("k x/x", "k", 1, "n").facts.relations == (Ne(x, 0),)
    problem = parse_problem(["a(n) = m a(n-1)/(2 m)", "a(0) = 1"], parse_facts("m integer")).problem
    assert problem.facts.relations == (Ne(m, 0),)
    assert parse_claim("a(n) = x/x", problem) == (1, (Ne(x, 0),))
    assert Ne(x, 0) in parse_identity("y + 1/x = 1/x + y").facts.relations


@pytest.mark.parametrize("values", [{"a": 3, "b": 3}, {"a": 0, "b": 0}])
def test_settings_do_not_cancel_a_pole(values):
    with pytest.raises(InputError, match="no value"):
        parse_sum("(k - a)/(k - b)", "k", 0, "n", values=parse_settings(values))


def test_a_rate_of_0_switches_a_term_off():
    posed = parse_problem(["a(n) = a(n-1) + q/a(n-1)", "a(0) = 1"], values={Symbol("q"): S.Zero})
    assert str(posed.problem.rules[-1].right) == "a(n - 1)"


@pytest.mark.parametrize(
    "line", ["a(n) = (n-3) a(n-1)/(n-3)", "a(n+1) + 1/(n-2) = a(n) + 1/(n-2)", "a(n) = a(n-1)/a(n-1)"]
)
def test_a_recurrence_keeps_its_poles(line):
    with pytest.raises(InputError, match="cancels"):
        parse_problem([line, "a(0) = 0"])


def test_a_pole_where_a_condition_rules_is_no_matter():
    assert parse_problem(["a(n) = n a(n-1)/n", "a(0) = 1"]).problem.facts.relations == ()


def test_a_claim_and_a_kernel_keep_their_poles():
    with pytest.raises(InputError, match="at n = 0"):
        parse_claim("a(n) = n/n", parse_problem(["a(n) = a(n-1)", "a(0) = 1"]).problem)
    with pytest.raises(InputError, match="at k = 2"):
        parse_function_of_degree("k (k-2)/(k-2)", ())


def test_the_reciprocal_of_a_factorial_has_no_pole_to_lose():
    assert parse_sum("1 + c/(k - 3)!", "k", 0, "n", values={Symbol("c"): S.Zero}).expression.function == 1
