"""What the solver says when it has no formula, and that a table's pattern is never taken on trust."""

from math import prod

import pytest
from sympy import Symbol, series

from symlink.engine.road import settle
from symlink.oracle import exact_table
from symlink.records.candidates import NoMethod
from symlink.solvers.two_indices import candidates

n, x, y = map(Symbol, "nxy")


def refusal(problem):
    with pytest.raises(NoMethod) as caught:
        next(candidates(problem))
    return caught.value


def test_a_product_of_terms_is_not_linear(problem_of):
    problem = problem_of("a(n,k) = a(n-1,k)*a(n,k-1) + 1; a(n,0) = 1; a(0,k) = 1")
    assert "not linear" in str(refusal(problem))


def test_weights_of_the_row_alone_give_its_polynomial(problem_of):
    lines = "a(n,k) = (n-1)^2 a(n-1,k) + a(n-1,k-1); a(0,0) = 1; a(n,0) = 0 for n > 0; a(0,k) = 0 for k > 0"
    (finding,) = refusal(problem_of(lines)).findings
    assert (finding.lines[0].right.subs(n, 5).doit() - prod(x + i**2 for i in range(5))).expand() == 0


def test_four_steps_give_their_generating_function(problem_of):
    problem = problem_of(
        "a(n,k) = a(n-1,k) + a(n,k-1) + a(n-2,k) + a(n-1,k-1); a(n,0) = 1; a(0,k) = 1; a(1,k) = 1"
    )
    (finding,) = refusal(problem).findings
    column = finding.lines[0].right.diff(y).subs(y, 0).cancel()
    assert series(column, x, 0, 6).coeff(x, 5) == exact_table(problem, 6)[5, 1]


def test_a_pattern_that_ends_beyond_the_table_is_not_accepted(problem_of):
    problem = problem_of("a(n,k) = a(n-1,k) + a(n,k-1); a(n,0) = 1; a(0,k) = 1; a(40,2) = 0")
    result, _ = settle(problem, digits=15)
    assert result.status == "unsolved"
