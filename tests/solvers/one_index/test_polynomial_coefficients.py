import pytest
from sympy import Product, S, Sum, cancel, cos, factorial, harmonic, pi
from sympy.abc import n, x

from symlink.solvers.one_index.algorithms.abramov import rational_solution


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a(n) = (n-1) (a(n-1) + a(n-2)); a(0) = 1; a(1) = 1", factorial(n)),
        ("n*a(n) = (2n-1) a(n-1) - (n-1) a(n-2); a(0) = 0; a(1) = 1", harmonic(n)),
        ("(n+1)(n+2) a(n+2) = -a(n); a(0) = 1; a(1) = 0", cos(pi * n / 2) / factorial(n)),
    ],
)
def test_the_answer_has_its_usual_form(solved, text, expected):
    assert solved(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "(n-1) a(n+2) - (n^2+3n-2) a(n+1) + 2n*(n+1) a(n) = 0; a(2) = 1; a(3) = 5",
        "a(n) = n*a(n-1) + n*(n-1) a(n-2); a(0) = 1; a(1) = 1",
        "a(n) = n*a(n-1) + n*(n-1)(n-2) a(n-3); a(0) = 1; a(1) = 1; a(2) = 0",
        "a(n) = (n+x) a(n-1) + 2(n+x)(n+x-1) a(n-2); a(0) = 1; a(1) = 0 | x > 0",
        "x*a(n) = n*a(n-1) + n*(n-1) a(n-2); a(0) = 1; a(1) = 0 | x > 0",
        "(n+2) a(n) = (2n+1) a(n-1) - (n-1) a(n-2) + 1; a(0) = 0; a(1) = 1",
        "a(n) = (n-1) (a(n-1) + a(n-2)); a(0) = 1; a(1) = 0",
        "a(n+2) = (2n+1) a(n+1) - (n^2-2) a(n); a(0) = 1; a(1) = 0",
        "a(n+2) = 2^n*a(n+1) + 4^n*a(n); a(0) = 1; a(1) = 3",
        "a(n) = n*a(n-2); a(0) = 1; a(1) = 1",
        "a(n) = n*a(n-3); a(1) = 1; a(2) = 2; a(3) = 4",
    ],
)
def test_closes(solved, text):
    assert not solved(text).has(Sum, Product)


@pytest.mark.parametrize(
    "text",
    [
        "a(n) = a(n-1) + (n-1) a(n-2); a(0) = 1; a(1) = 1",
        "n*a(n) = (2n-1) a(n-1) + 3(n-1) a(n-2); a(0) = 1; a(1) = 1",
        "n*a(n) = (2n-1-x) a(n-1) - (n-1) a(n-2); a(0) = 1; a(1) = 1 - x",
        "(n+2) a(n) = (2n+1) a(n-1) + 3(n-1) a(n-2); a(0) = 1; a(1) = 1",
        "n*a(n) = (n + 1/2) a(n-1) + 3a(n-2); a(0) = 2; a(1) = 3",
        "n*a(n) = (n+2) a(n-1) + (2n+1) a(n-2); a(0) = 1; a(1) = 3",
        "a(n) = (2n-1) a(n-1) + a(n-2); a(0) = 0; a(1) = 2",
    ],
)
def test_linear_coefficients_give_one_sum(solved, text):
    assert len(solved(text).atoms(Sum)) == 1


@pytest.mark.parametrize("solution", [1 / (n * (n + 3)), (n + x) / (2 * n + 1) ** 2, n**3 / (n**2 + 1), n**4])
def test_a_rational_solution_is_recovered_from_its_image(solution):
    coefficients = [n + 2, n**2 - x, S(3)]
    right = sum(p * solution.subs(n, n - back) for back, p in enumerate(coefficients))
    assert cancel(rational_solution(coefficients, right, n) - solution) == 0


def test_harmonic_numbers_are_not_rational():
    assert rational_solution([S(1), S(-1)], 1 / n, n) is None


def test_reduction_steps_past_a_pole_of_a_factorial(solved):
    text = "a(n) = ((n+x)/(2n+1) + 1/2) a(n-1) - (n+x)/(4n+2)*a(n-2) + n!; a(2) = 1; a(3) = -1 | x > 0"
    assert solved(text).has(Sum)


def test_a_polynomial_of_high_degree():
    total = rational_solution([S(1), S(-1)], n**40, n)
    assert total.subs(n, 9) - total.subs(n, 0) == sum(j**40 for j in range(10))
