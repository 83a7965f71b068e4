import pytest
from sympy import (
    Abs,
    Derivative,
    Eq,
    Function,
    Ne,
    Piecewise,
    Rational,
    S,
    Sum,
    cos,
    exp,
    factorial,
    sin,
    symbols,
)

from symlink.kernel.problems import Constraint, Equations, Facts, Quantity, Recurrence, Rule
from symlink.oracle import cross_check, exact_table, first_values
from symlink.oracle.evaluation.evaluator import Evaluator
from symlink.oracle.failure import Unable, Undefined
from symlink.oracle.iteration.terms import Iteration
from symlink.records.results import Agreement, Counterexample
from symlink.syntax.expressions.facts import parse_facts
from symlink.syntax.problems.claims import parse_claim
from symlink.syntax.recurrences.reader import parse_recurrence

k, m, n, t, x = symbols("k m n t x")
a = Function("a")

RIGHT = [
    ("a(n) = a(n-1) + a(n-2); a(0) = 0; a(1) = 1", "", "(((1+sqrt(5))/2)^n - ((1-sqrt(5))/2)^n)/sqrt(5)"),
    ("a(n) = a(n-1) - a(n-2); a(0) = 0; a(1) = sqrt(3)", "", "2 sin(pi n/3)"),
    ("a(n) = 1000001/1000 a(n-1) - a(n-2); a(0) = pi; a(1) = pi/1000", "", "pi/1000^n"),
    ("a(n) = a(n-1)^2; a(0) = 3", "", "3^(2^n)"),
    ("a(n) = a(n-1)/(1 + a(n-1)); a(0) = 1", "", "1/(n+1)"),
    ("a(n) = 4a(n-1)(1 - a(n-1)); a(0) = sin(1)^2", "", "sin(2^n)^2"),
    ("a(n) = 2a(n/2) + n; a(1) = 0", "", "n log(n)/log(2)"),
    ("a(n) = 2r cos(q) a(n-1) - r^2 a(n-2); a(0) = 1; a(1) = r cos(q)", "r > 0", "r^n cos(n q)"),
    ("a(n) = a(n-1) + n; a(m) = 0", "m integer; m >= 1", "(n-m)(n+m+1)/2"),
    ("a(n) = a(n-1) + 1; a(0) = 0; a(500) = 0", "", "Piecewise((n, n < 500), (n - 500, True))"),
    ("a(n,k) = a(n-1,2k); a(0,k) = k", "", "k 2^n"),
    ("a(n,k) = a(n-1,k) + a(n-1,k-1); a(n,0) = 1; a(0,k) = 0 for k > 0", "", "C(n,k)"),
    ("a(n,k) = a(n-1,k) + a(n-1,k-1) for 0 < k < n; a(n,0) = 1; a(n,n) = 1", "", "C(n,k)"),
]


def stated(lines, facts, claim):
    problem = parse_recurrence(lines.split("; "), parse_facts(facts.split("; ") if facts else []))
    return problem, parse_claim(claim, problem)[0]


def sequence(start, right, pivot=S.One, facts=()):
    rules = (Rule((Eq(n, 0),), S.One, S(start)), Rule((), pivot, right))
    return Recurrence("a", (n,), (n >= 0,), rules, Facts(facts))


@pytest.mark.parametrize("case", RIGHT, ids=lambda case: case[0])
def test_right_claims_agree_and_disturbed_ones_do_not(case):
    problem, claim = stated(*case)
    agreement = cross_check(problem, claim)
    assert isinstance(agreement, Agreement) and agreement.digits == 50 and agreement.points >= 20
    assert isinstance(cross_check(problem, claim * (1 + Rational(1, 10**48))), Counterexample)


@pytest.mark.parametrize("scale", [S.One, exp(1)])
def test_a_finite_sum_is_told_from_a_claim_that_is_off_past_the_last_digit(scale):
    total, claim = Quantity(Sum(scale * 2**k, (k, 0, n)), (n,), (n >= 0,)), scale * (2 ** (n + 1) - 1)
    assert isinstance(cross_check(total, claim), Agreement)
    assert isinstance(cross_check(total, claim * (1 + Rational(1, 10**56))), Counterexample)


def test_a_rule_far_out_is_visited():
    problem, claim = stated("a(n) = a(n-1) + 1; a(0) = 0; a(500) = 0", "", "n")
    assert cross_check(problem, claim) == Counterexample({n: 500}, 0, 500)


def test_a_threshold_in_the_claim_is_visited_without_deep_recursion():
    found = cross_check(sequence(0, a(n - 1) + 1), Piecewise((n, n <= 5000), (0, True)))
    assert found.at == {n: 5001}


def test_full_history():
    catalan = sequence(1, Sum(a(k) * a(n - 1 - k), (k, 0, n - 1)))
    assert isinstance(cross_check(catalan, factorial(2 * n) / factorial(n) / factorial(n + 1)), Agreement)


def test_tiny_values_are_not_taken_for_zero():
    assert isinstance(cross_check(sequence(exp(Rational(1, 10**200)) - 1, a(n - 1)), S.Zero), Counterexample)


def test_each_branch_in_the_parameters_is_sampled():
    problem, general = sequence(0, x * a(n - 1) + 1), (x**n - 1) / (x - 1)
    assert isinstance(cross_check(problem, Piecewise((n, Eq(x, 1)), (general, True))), Agreement)
    assert cross_check(problem, Piecewise((n * n, Eq(x, 1)), (general, True))).at[x] == 1
    assert cross_check(problem, Piecewise((n, Eq(x**2, 1)), (general, True))).at[x] == -1


@pytest.mark.parametrize(
    "facts",
    [
        (x > 1000, x < Rational(1000001, 1000)),
        (x**2 < Rational(1, 10**9), x > 0),
        (Abs(x - 70) < Rational(1, 100),),
        (x > m, m > 5, x < m + Rational(1, 1000)),
        (Eq(x, 3) | Eq(x, 4),),
    ],
    ids=str,
)
def test_narrow_ranges_are_found(facts):
    problem = sequence(x, a(n - 1), facts=facts)
    assert isinstance(cross_check(problem, Abs(x)), Agreement)
    assert all(fact.subs(cross_check(problem, -x).at) for fact in facts)


def test_both_signs_and_the_smallest_integer_are_sampled():
    assert cross_check(sequence(x, a(n - 1)), Abs(x)).at[x] < 0
    problem, claim = stated("a(n) = m a(n-1) + 1; a(0) = 0", "m integer; m >= 1", "(m^n - 1)/(m - 1)")
    found = cross_check(problem, claim)
    assert (found.at[m], found.claimed) == (1, None)
    assert isinstance(cross_check(problem, claim, [Ne(m, 1)]), Agreement)


def test_samples_where_the_problem_breaks_down_are_skipped():
    problem = sequence(1, a(n - 1), pivot=n + x - 3, facts=(x >= 0,))
    assert isinstance(cross_check(problem, factorial(x - 3) / factorial(n + x - 3)), Agreement)


def test_a_condition_on_the_index_restricts_the_points():
    problem = sequence(5, 0 * a(n - 1) + n)
    assert cross_check(problem, n).at == {n: 0}
    assert isinstance(cross_check(problem, n, [n >= 1]), Agreement)


def test_conditions_that_nothing_meets():
    with pytest.raises(Unable):
        cross_check(sequence(x, a(n - 1), facts=(x > 1,)), x, [x < 0])


def test_a_finite_sum_with_an_empty_range():
    problem = Quantity(Sum(k, (k, 2, n)), facts=Facts((n >= 0,), (n,)))
    assert cross_check(problem, n * (n + 1) / 2 - 1) == Counterexample({n: 0}, 0, -1)


def test_differential_difference_equations():
    rate = Derivative(a(k, t), t)
    constraints = (
        Constraint((k >= 1,), rate, x * (a(k - 1, t) - a(k, t))),
        Constraint((Eq(k, 0),), rate, -x * a(k, t)),
        Constraint((Eq(k, 0),), a(k, 0), S.One),
    )
    problem = Equations("a", (k,), (k >= 0,), constraints, Facts((x > 0,)), (t,))
    poisson = exp(-x * t) * (x * t) ** k / factorial(k)
    assert cross_check(problem, poisson).digits == 50
    assert isinstance(cross_check(problem, 2 * poisson), Counterexample)
    assert isinstance(cross_check(problem, poisson * factorial(k)), Counterexample)


def test_first_values_are_exact_where_they_can_be():
    assert first_values(sequence(1, a(n - 1) ** 2 + Rational(1, 2)), 3) == {
        (0,): 1,
        (1,): Rational(3, 2),
        (2,): Rational(11, 4),
    }
    assert str(first_values(sequence(2, a(n - 1) ** S.Half), 2, digits=10)[1,]) == "1.414213562"
    assert first_values(Quantity(Sum(k, (k, 1, 4)))) == {(): 10}


def test_terms_with_no_value_are_left_out():
    assert list(first_values(sequence(1, a(n - 1), pivot=n - 3))) == [(0,), (1,), (2,)]
    assert list(first_values(sequence(1, a(n) + 1))) == [(0,)]


def test_exact_tables_need_rational_terms():
    assert exact_table(sequence(1, x * a(n - 1)), 3, {x: 5}) == {(0,): 1, (1,): 5, (2,): 25}
    with pytest.raises(Unable):
        exact_table(sequence(1, x * a(n - 1)), 3, {x: S.Pi})


def test_a_tiny_error_is_found_where_the_term_is_zero():
    hidden = Piecewise((exp(-500), Eq(n, 0)), (0, True))
    cancelling = exp(Rational(1, 3)) * (n + sin(1) ** 2 + cos(1) ** 2 - 1)
    problem = sequence(0, a(n - 1) + exp(Rational(1, 3)))
    assert cross_check(problem, cancelling).digits == 50
    assert cross_check(problem, cancelling + hidden).at == {n: 0}


def test_a_gap_on_the_way_to_a_far_term_does_not_matter_if_nothing_needs_it():
    rules = (
        Rule((Eq(n, 0),), S.One, S.One),
        Rule((Eq(n, 40),), S.One, S(7)),
        Rule((), n - 20, a(n - 1) * (n - 20)),
    )
    terms = Iteration(Recurrence("a", (n,), (n >= 0,), rules), Evaluator())
    assert (terms((3,)), terms((90,))) == (1, 7)
    with pytest.raises(Undefined):
        terms((39,))
