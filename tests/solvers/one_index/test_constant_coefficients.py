import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import I, Lambda, RootSum, Sum, Symbol, cos, sin, sinh, sqrt, sympify
from sympy.abc import n, r, theta, x

from symlink.solvers.one_index import candidates


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "a(n) = 2r*cos(theta) a(n-1) - r^2 a(n-2); a(0) = 1; a(1) = r*cos(theta) | r > 0",
            r**n * cos(n * theta),
        ),
        ("a(n) = 2cos(x) a(n-1) - a(n-2); a(0) = 1; a(1) = 2cos(x) | 0 < x < 3", sin(x * (n + 1)) / sin(x)),
        ("a(n) = 2cosh(x) a(n-1) - a(n-2); a(0) = 0; a(1) = 1 | x > 0", sinh(n * x) / sinh(x)),
        ("a(n) = 2sqrt(2) a(n-1) - 2a(n-2); a(0) = 1; a(1) = 0", sqrt(2) ** n * (1 - n)),
        (
            "a(n) = a(n-1) + a(n-2); a(1) = 1; a(2) = 1",
            sqrt(5) / 5 * (((1 + sqrt(5)) / 2) ** n - ((1 - sqrt(5)) / 2) ** n),
        ),
    ],
)
def test_the_answer_has_its_usual_form(solved, text, expected):
    assert solved(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "a(n) = 4a(n-1) - 4a(n-2) + n*2^n + 3^n; a(0) = 1; a(1) = 0",
        "a(n) = 2a(n-1) - 5a(n-2); a(0) = 1; a(1) = 0",
        "a(n) = a(n-1) - a(n-2) + cos(pi*n/3); a(0) = 1; a(1) = 0",
        "a(n) = -a(n-2) + n*sin(pi*n/2); a(0) = 1; a(1) = 0",
        "a(n) = a(n-1) + a(n-2) + 2^n*sin(n + 1); a(0) = 1; a(1) = 0",
        "a(n) = -2a(n-2) - a(n-4); a(0) = 1; a(1) = 0; a(2) = 3; a(3) = 1",
        "a(n) = a(n-1) + a(n-2) + ((1 + sqrt(5))/2)^n; a(0) = 0; a(1) = 0",
        "a(n) = a(n-1) + a(n-2); a(m) = x; a(m+1) = y | m integer",
        "a(n) = a(n-1) + a(n-2); a(-3) = 1; a(-2) = 1",
        "a(n) = (x+y) a(n-1) - x*y*a(n-2); a(0) = 0; a(1) = 1 | x > y",
        "a(n) = 2a(n-3); a(0) = 1; a(1) = 0; a(2) = 5",
        "a(n) = 2a(n-1) - a(n-2) + 1/n; a(0) = 1; a(1) = 0",
        "a(n) = a(n-1) + a(n-2) + (n^2 - 2n) (n-2)!; a(2) = 1; a(3) = 0",
    ],
)
def test_closes_in_real_form(solved, text):
    assert not solved(text).has(Sum, RootSum, I)


def test_other_forcing_is_summed_against_the_impulse_response(solved):
    assert len(solved("a(n) = a(n-1) + a(n-2) + 1/n; a(0) = 1; a(1) = 0").atoms(Sum)) == 1


def test_a_cubic_with_a_parameter_is_a_sum_over_roots(solved):
    (total,) = solved("a(n) = x*a(n-1) + a(n-3); a(0) = 0; a(1) = 0; a(2) = 1 | x > 0").atoms(RootSum)
    assert total.poly.degree() == 3 and isinstance(total.fun, Lambda)


def test_a_high_degree_survives_printing_and_plain_substitution(solved):
    answer = solved("a(n) = a(n-1) + a(n-6); " + "; ".join(f"a({i}) = 1" for i in range(6)))
    terms = [1] * 6
    while len(terms) <= 40:
        terms.append(terms[-1] + terms[-6])
    assert abs(sympify(str(answer)).subs(Symbol("n"), 40).evalf(40) - terms[40]) < 1e-30


small = st.integers(-3, 3)


@settings(max_examples=25)
@given(st.lists(st.tuples(small, small), min_size=2, max_size=4), small, small.filter(bool))
def test_random_recurrences_match_iteration(problem, pairs, slope, base):
    weights, terms = [*(w for w, _ in pairs[:-1]), pairs[-1][0] or 1], [value for _, value in pairs]
    right = " + ".join(f"({w})*a(n-{back})" for back, w in enumerate(weights, 1))
    values = "; ".join(f"a({i}) = {value}" for i, value in enumerate(terms))
    answer = next(candidates(problem(f"a(n) = {right} + ({slope})*n*({base})^n; {values}"))).expression
    for point in range(len(terms), 8):
        terms.append(sum(w * terms[-back] for back, w in enumerate(weights, 1)) + slope * point * base**point)
    assert abs(answer.subs(n, 7).evalf(30) - terms[7]) < 1e-15
