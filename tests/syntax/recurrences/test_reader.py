import json

import pytest
from sympy import Eq, Function, Ge, Rational, Sum, Symbol, sympify
from sympy.abc import i, j, k, m, n, t, x

from symlink.errors import InputError
from symlink.kernel.problems import Constraint, Equations, Facts, Recurrence, Rule, references
from symlink.syntax.expressions.facts import parse_facts, parse_settings
from symlink.syntax.recurrences.reader import parse_recurrence

a = Function("a")
DOUBLING = Recurrence("a", (n,), (Ge(n, 0),), (Rule((Eq(n, 0),), 1, 1), Rule((), 1, 2 * a(n - 1) + n**2)))


def term(problem, *place):
    """One term, by following the rules. Every step must stay inside the domain."""
    point = dict(zip(problem.indices, place, strict=True))
    assert all(bound.subs(point) for bound in problem.domain)
    rule = next(rule for rule in problem.rules if all(relation.subs(point) for relation in rule.where))
    value = (rule.right / rule.pivot).subs(point).doit()
    return value.xreplace({other: term(problem, *other.args) for other in references(value, problem.name)})


@pytest.mark.parametrize(
    "lines",
    [
        ["a(n) = 2a(n-1) + n^2", "a(0) = 1"],
        ["a(0) = 1", "a(n+1) == 2*a(n) + (n+1)**2"],
        ["a_n − 2·a_{n−1} = n²", "a₀ = 1."],
        "a[n] = 2a[n-1] + n^2, a[0] = 1",
        "Eq(a(n), 2*a(n-1) + n**2); a(0) = 1",
        r"$a_{n} &=& 2a_{n-1} \nonumber\\ {}&{}& +~n^2, \\ a_0 &=& 1$",
        r"a_n = 2a_{n-1} + n^2 \qquad a_0 = 1",
        ["a(n) = 2a(n-1) + f(n)", "f(k) = k^2", "a(0) = 1"],
        [Eq(a(n), 2.0 * a(n - 1) + n**2), {a(0): 1}],
        [a(n) - 2 * a(n - 1) - n**2, "a(0) = 1"],
    ],
    ids=str,
)
def test_spellings_of_one_problem(lines):
    assert parse_recurrence(lines) == DOUBLING


@pytest.mark.parametrize(
    "ending",
    [
        " for n >= 2",
        ", n ≥ 2",
        " (n >= 2)",
        r"~~~n \ge 2",
        r" \quad \textrm{for $n\ge2$}.",
        " for n = 2, 3, ...",
    ],
)
def test_spellings_of_a_range(ending):
    problem = parse_recurrence(["a(n+1) = 2a(n)" + ending, "a(2) = 1"])
    assert problem.rules[1] == Rule((Ge(n, 3),), 1, 2 * a(n - 1))


@pytest.mark.parametrize("name", ["lambda", "N", "S", "E", "I", "beta", "gamma", "pi", "C", "e", "my_seq"])
def test_reserved_names(name):
    assert term(parse_recurrence([f"{name}(n) = 2 {name}(n-1)", f"{name}(0) = 1"]), 3) == 8
    if name != "pi":
        assert term(parse_recurrence([f"a(n) = {name} * a(n-1)", "a(0) = 1"]), 2) == Symbol(name) ** 2


@pytest.mark.parametrize(
    ("lines", "place", "value"),
    [
        ("a(n) = a(n-1) + a(n-2), a(1) = a(2) = 1", (7,), 13),
        ("a(n) = a(n+1) - a(n-1); a(0) = 0; a(1) = 1", (7,), 13),
        ("F(n) = F(n-1) + F(n-2); F(k) = k for k < 2", (7,), 13),
        ("a(n) = a(n-1) + a(n-2); a(0) = 1; a(n) = 0 for n < 0", (6,), 13),
        ("a(n) = 2a(n-1); a(0) = 1; a(2) = 5", (3,), 10),
        ("a(n) = a(n-1) - a(n)/n; a(0) = 1", (4,), Rational(1, 5)),
        ("a(n) a(n-1) = n; a(0) = 1", (3,), Rational(3, 2)),
        ("a(n) = 1 + Sum(a(k), (k,0,n-1))", (4,), 16),
        ("Sum(C(n+1,k) B(k), (k,0,n)) = 0; B(0) = 1", (4,), Rational(-1, 30)),
        ("T(n) = 2T(n/2) + n; T(1) = 0", (8,), 24),
        ("T(2n) = 2T(n) + 2n; T(1) = 0", (8,), 24),
        ("a(n) = a(floor(n/2)) + 1; a(0) = 0", (9,), 4),
        ("x(n+1) = 2x(n); x(0) = x_0", (2,), 4 * Symbol("x_0")),
        ("(1 + f(k)) c(k) = f(k-1) c(k-1) + [k = 1]; f(k) = k/2; c(k) = 0 for k < 1", (2,), Rational(1, 6)),
        (r"F_n = \begin{cases} n & n < 2 \\ F_{n-1} + F_{n-2} & \text{otherwise} \end{cases}", (7,), 13),
        ("a(n,k) = Piecewise((1, k = 0 or k = n), (a(n-1,k) + a(n-1,k-1), True))", (5, 2), 10),
        ("a(n,k) = Piecewise((1, n = 0), (0, k > n), (2a(n-1,k), True))", (0, 3), 1),
        ("p_1(n) = 2p_1(n-1); p_1(0) = 3", (2,), 12),
        ("C(n,k) = C(n-1,k) + C(n-1,k-1); C(n,0) = C(n,n) = 1", (5, 2), 10),
        ("a(n,k) = a(n-1,k) + a(n-1,k-1) for 0 < k < n; a(p,0) = 1; a(p,p) = 1", (5, 2), 10),
        (
            "a(n,k) = a(n-1,k) + a(n-1,k-1); a(0,0) = 1; a(n,k) = 0 for k < 0; a(n,k) = 0 for k > n",
            (5, 2),
            10,
        ),
        ("S(n+1,k) = k S(n,k) + S(n,k-1); S(n,1) = 1; S(n,n) = 1", (5, 3), 25),
        ("u(i,j) = u(i-1,j) + u(i,j-1); u(i,0) = 2u(i-1,0); u(0,i) = 1", (2, 1), 7),
        ("u(i,j) = u(i-1,j) + u(i,j-1); u(i,0) = 1; u(0,j) = 5 for j >= 0", (0, 0), 5),
        ("u(i,j) = (i-1) u(i-1,j) + (j-1) u(i,j-1); u(1,1) = 1", (3, 3), 24),
        ("B(n,k) = B(n,k-1) + B(n-1,k-1) for 0 < k <= n; B(n,0) = B(n-1,n-1); B(0,0) = 1", (4, 0), 15),
    ],
)
def test_meaning(lines, place, value):
    assert term(parse_recurrence(lines), *place) == value


def test_a_diagonal_makes_a_triangle():
    problem = parse_recurrence(["S(n,k) = k S(n-1,k) + S(n-1,k-1)", "S(n,1) = 1", "S(n,n) = 1"])
    assert problem.domain == (n >= 1, k >= 1, k <= n)


def test_a_symbolic_start_is_an_integer_and_can_be_set():
    lines = ["l(m,j) = 1 for j >= m", "l(i,j) = l(i-1,j) + l(i,j-1)", "l(i,m) = 1"]
    problem = parse_recurrence(lines)
    assert (problem.domain, problem.facts.integers) == ((i >= m, j >= m), (m,))
    assert term(parse_recurrence(lines, values=parse_settings({"m": 2})), 4, 4) == 6


def test_assumptions_of_symbols_become_facts_but_never_narrow_the_domain():
    index, rate = Symbol("n", integer=True, positive=True), Symbol("x", positive=True)
    problem = parse_recurrence([Eq(a(index), rate * a(index - 1)), Eq(a(0), 1)])
    assert (problem.facts, problem.domain) == (Facts((x > 0,)), (n >= 0,))


def test_without_conditions_one_index_asks_for_the_general_solution_past_singular_steps():
    constraint = Constraint((n >= 7,), (n - 4) * a(n), (n - 6) * a(n - 1))
    expected = Equations("a", (n,), (n >= 6,), (constraint,), general=True)
    assert parse_recurrence(["(n-3) a(n+1) = (n-5) a(n)"]) == expected


def test_a_backward_recurrence_stays_as_written_and_avoids_its_poles():
    problem = parse_recurrence(["a(i,j) = (i a(i+1,j) + j a(i,j+1))/(i+j-2)"])
    assert (problem.general, problem.domain, problem.constraints[0].left) == (
        False,
        (i >= 2, j >= 2),
        a(i, j),
    )


def test_an_implicit_equation_does_not_claim_to_fix_its_solution():
    problem = parse_recurrence(["a(n)^2 = a(n-1)", "a(0) = 1"])
    assert problem.constraints[0] == Constraint((n >= 1,), a(n) ** 2, a(n - 1))


def test_values_at_two_ends_are_constraints():
    problem = parse_recurrence(["2a(n) = a(n+1) + a(n-1)", "a(0) = 0", "a(m) = 1"])
    assert [constraint.where for constraint in problem.constraints] == [(n >= 2,), (Eq(n, 0),), (Eq(n, m),)]


def test_a_derivative_makes_a_time():
    problem = parse_recurrence([r"\frac{d}{dt} a_k(t) = a_{k-1}(t) - a_k(t)"])
    assert (problem.indices, problem.times, problem.constraints[0].left) == ((k,), (t,), a(k, t).diff(t))


def test_a_sum_over_earlier_terms_stays_as_written():
    problem = parse_recurrence(["a(n+1) = Sum(a(k) a(n-k), (k,0,n))", "a(0) = 1"])
    assert problem.rules[1].right == Sum(a(k) * a(n - k - 1), (k, 0, n - 1))


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("a(n) = a(n-1) + a(n-2); a(0) = 1", r"missing: give a\(1\)"),
        ("a(n) = a(n-1) + a(n-2); a(m) = 1", r"missing: give a\(m \+ 1\)"),
        ("a(n) = a(n-1) for n > 3; a(0) = 1", r"no line gives a\(1\)"),
        ("a(n) = a(n/2) + a(n/4); a(1) = 1", r"missing: give a\(2\)"),
        ("u(i,j) = u(i-1,j) + u(i,j-1); u(i,0) = 1", r"missing: give u\(0, 1\)"),
        ("a(n) = 2a(n-1); a(0) = 1; a(0) = 2", r"a\(0\) both 1 and 2"),
        ("a(n) = 2a(n-1); a(n) = 3a(n-1); a(0) = 1", r"a\(1\) both 2 and 3"),
        ("a(n) = 2a(n-1); a(n) = a(n-1) + 1; a(0) = 1", "in different ways"),
        ("a(n) = 2a(n-1) for n >= 1; a(0) = 1; a(1) = 5", r"a\(1\) both 5 and 2"),
        ("u(i,j) = u(i-1,j) + u(i,j-1); u(i,0) = 1; u(0,j) = 2", r"u\(0, 0\) both 1 and 2"),
        ("a(n) = a(n-1) + b(n-1); b(n) = a(n-1); a(0) = 1; b(0) = 1", "second unknown sequence"),
        ("a(n) = a(n-1) + c_{n-1}; a(0) = 1", "second unknown sequence"),
        ("a(n) = a(n-1); a(0,0) = 1", "should have 1 index"),
        ("a(n) = a(n-1); a(0) = n", "has no value"),
        ("a(n) = a(n-1) for k > 0; a(0) = 1", "about nothing"),
        ("a(n) = a(n-1) for n^2 > 4; a(0) = 1", "linear"),
        ("a(n) = a(n-1) for n = 2, 4, ...; a(0) = 1", "steps of 1"),
        ("a(2n) = a(2n-2) + 1; a(0) = 0; a(1) = 0", "only some of the terms"),
        ("a(n) = a(n/2) + a(n-1); a(1) = 1", "floor"),
        ("a(n) = a(n) + 1; a(0) = 1", "cancels"),
        ("a(n) > a(n-1)", "needs '='"),
        ("a(n) =", "side of the equation is missing"),
        ("a(0) = 1", "general term"),
        ("x = 1", "No sequence"),
        ("a(n) = a(n-1000); a(0) = 1", "order.*limit"),
        ("a(n) = a(n-1); a(10^9) = 1", "index.*limit"),
        ("a(n) = a(n-1); a(0) = oo", "finite"),
        ([a(n) == a(n - 1)], "came out as False"),
    ],
)
def test_refusal(lines, message):
    with pytest.raises(InputError, match=message):
        parse_recurrence(lines)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"rate": -1}, "contradicts the fact rate > 0"),
        ({"rte": 1}, "Did you mean 'rate'"),
        ({"n": 1}, "not a parameter"),
        ({"m": "1/2"}, "is an integer"),
        ({"rate": 1}, "With rate = 1.*no value"),
    ],
)
def test_bad_settings(values, message):
    with pytest.raises(InputError, match=message):
        parse_recurrence(
            "a(n) = a(n-1)/(rate-1); a(m) = 1", parse_facts(["rate > 0"]), parse_settings(values)
        )


def test_public_cases_keep_their_first_recorded_value(shared):
    cases = json.loads((shared / "cases" / "problems.json").read_text(encoding="utf-8"))
    for case in (case for case in cases if case["command"] == "solve"):
        problem = parse_recurrence(case["arguments"], parse_facts(case["assume"]))
        point = case["points"][0]
        at = {Symbol(name): sympify(value) for name, value in point["at"].items()}
        assert term(problem, *(at[index] for index in problem.indices)).subs(at) == Rational(point["value"])
