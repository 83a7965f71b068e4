import pytest
from sympy import Derivative, Eq, Function, Piecewise, Sum, Symbol, binomial, log, series, symbols
from sympy.abc import m, n, x

from symlink.engine.road import settle
from symlink.records.candidates import NoMethod
from symlink.solvers.one_index import candidates


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a(n) = 2a(n-1); a(0) = 1; a(10) = 3", Piecewise((2**n, n <= 9), (3 * 2 ** (n - 10), True))),
        ("a(n) = 2a(n-1); a(0) = 1; a(1) = 2; a(2) = 4", 2**n),
        ("a(n) = 2a(n-1); a(0) = 7; a(1) = 2", Piecewise((7, Eq(n, 0)), (2**n, True))),
        (
            "a(n) = 2a(n-1) for n <= m; a(n) = a(n-1) + 1 for n > m; a(0) = 1 | m integer; m >= 1",
            Piecewise((2**n, n <= m), (2**m + n - m, True)),
        ),
        ("a(n) = 2a(n/2) + n; a(1) = 0", n * log(n) / log(2)),
        ("a(n) = 3a(n/2) + n; a(1) = 1", 3 * n ** (log(3) / log(2)) - 2 * n),
        ("a(n) = 4a(n/2) + n; a(1) = 1", 2 * n**2 - n),
        ("a(n) = 1 + Sum(a(k), (k, 0, n-1)); a(0) = 1", 2**n),
        ("a(n) = Sum(a(k) a(n-1-k), (k, 0, n-1)); a(0) = 1", binomial(2 * n, n) / (n + 1)),
        ("a(n+1) = a(n)/(1 + a(n)); a(0) = x | x > 0", x / (n * x + 1)),
        ("a(n) = a(n-1)^2/a(n-2); a(0) = 1; a(1) = x | x > 0", x**n),
    ],
)
def test_the_answer_has_its_usual_form(solved, text, expected):
    assert solved(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "(n-5) a(n) = a(n-1); a(0) = 1; a(5) = 2",
        "a(n) = a(n-1) + a(n-2) for n <= 9; a(n) = 2a(n-2) + n for n > 9; a(0) = 1; a(1) = 1",
        "a(n) = 2a(n-1) + KroneckerDelta(n, 3); a(0) = 1",
        "a(n) = 7a(n/2) + n^2; a(2) = 1",
        "a(n) = 2a(n/2) + n; a(1) = 5; a(2) = 5; a(4) = 1",
        "a(n) = 2a(n/2) + n*log(n); a(1) = 0",
        "a(n) = a(n/2) + 2a(n/4) + sqrt(n); a(1) = 0; a(2) = 1",
        "a(n) = n - 1 + 2/n*Sum(a(k), (k, 0, n-1)); a(0) = 0",
        "a(n) = n - 1 + Sum(a(k) + a(n-1-k), (k, 0, n-1))/n; a(0) = 0",
        "a(n) = Sum((n-k) a(k), (k, 0, n-1)); a(0) = 1",
        "a(n) = Sum(2^k*a(n-k), (k, 1, n)); a(0) = 1",
        "a(n) = (3a(n-1) + 2)/(a(n-1) + 2); a(0) = 1",
        "a(n) = a(n-1)/(1 + n*a(n-1)); a(0) = 1",
        "a(n) = (1 + a(n-1))/a(n-2); a(0) = 1; a(1) = 2",
        "a(n) = a(n-1) + floor(n/2); a(0) = 0",
        "a(n) = a(n-1) + fibonacci(n); a(0) = 0",
        "a(n) = (2 + (-1)^n) a(n-1); a(0) = 1",
    ],
)
def test_closes(solved, text):
    assert not solved(text).has(Sum)


@pytest.mark.parametrize(
    ("text", "order"),
    [
        ("a(n) = 2a(n-1) + n", 1),
        ("n*a(n+1) = (n+2) a(n)", 1),
        ("a(n+2) = 2a(n+1) - 2a(n) + 1", 2),
        ("a(n) = a(n-1) + a(n-2) + 1/n", 2),
        ("a(n) = n*a(n-2)", 2),
        ("a(n) = (n-1) (a(n-1) + a(n-2))", 2),
        ("(n-1) a(n+2) - (n^2+3n-2) a(n+1) + 2n*(n+1) a(n) = 0", 2),
        ("a(n) = a(n-1) + a(n-3)", 3),
    ],
)
def test_a_general_solution_has_one_constant_for_each_order(solved, text, order):
    assert solved(text).free_symbols == {n, *symbols(f"C:{order}")}


def test_values_at_both_ends_fix_the_constants(solved):
    assert solved("a(n) = (a(n+1) + a(n-1))/2 + 1; a(0) = 0; a(10) = 0") == -n * (n - 10)


def test_a_ratio_that_may_vanish_is_not_divided_by(problem):
    result, _ = settle(problem("a(n) = (N-n) a(n-1) + 1; a(0) = 1 | N integer; N > 0"))
    assert result.status == "proved"
    assert [result.expression.subs({Symbol("N"): 2, n: point}).doit() for point in range(5)] == [
        1,
        2,
        1,
        0,
        1,
    ]


def failure_of(stated):
    with pytest.raises(NoMethod) as caught:
        next(candidates(stated))
    return caught.value


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("a(n+1) = a(n)^2 + 1; a(0) = 1", "not linear"),
        ("a(n) = 2a(floor(n/2)) + 1; a(0) = 0", "fixed amounts"),
        ("a(n) = sqrt(n) a(n-1) + a(n-2); a(0) = 1; a(1) = 1", "not rational"),
        ("a(n) = Sum(a(k)/(n+k), (k, 0, n-1)); a(0) = 1", "does not go away"),
    ],
)
def test_gives_a_reason_when_it_has_nothing(problem, text, reason):
    assert reason in str(failure_of(problem(text)))


def test_reports_the_equation_of_the_generating_function(problem):
    failure = failure_of(problem("a(n) = n^2 a(n-1) + a(n-2); a(0) = 1; a(1) = 2"))
    line = failure.findings[0].lines[-1]
    terms = [1, 2]
    for point in range(2, 8):
        terms.append(point**2 * terms[-1] + terms[-2])
    truncated = sum(term * x**point for point, term in enumerate(terms))
    residual = (line.left - line.right).subs(Function("F")(x), truncated).doit()
    assert line.left.has(Derivative) and series(residual, x, 0, 8).removeO() == 0
