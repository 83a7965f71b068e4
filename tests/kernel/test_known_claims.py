import pytest
from sympy import Ne, Symbol

from symlink.algebra.levels import prove_as_stated
from symlink.kernel.failure import Unproved
from symlink.syntax.expressions.facts import parse_facts
from symlink.syntax.problems.claims import parse_claim
from symlink.syntax.recurrences.reader import parse_recurrence

BA = [
    "(2+i+j) l(i,j) = (i-1) l(i-1,j) + (j-1) l(i,j-1)",
    "(3+j) l(1,j) = (j-1) l(1,j-1) + 4/(j(j+1))",
    "(3+i) l(i,1) = (i-1) l(i-1,1) + 4/(i(i+1))",
    "l(1,1) = 0",
]
BA_ANY_M = [
    "(2+i+j) l(i,j) = (i-1) l(i-1,j) + (j-1) l(i,j-1)",
    "(2+m+j) l(m,j) = (j-1) l(m,j-1) + 2(m+1)/(j(j+1))",
    "(2+m+i) l(i,m) = (i-1) l(i-1,m) + 2(m+1)/(i(i+1))",
    "l(m,m) = 0",
]
RA = [
    "3 l(i,j) = l(i-1,j) + l(i,j-1)",
    "3 l(1,j) = l(1,j-1) + 2^(1-j)",
    "3 l(i,1) = l(i-1,1) + 2^(1-i)",
    "l(1,1) = 0",
]
RA_HALF = "Sum(C(i-1+j-x, {0}-x)/(3^(i+j-x) 2^(x-1)), (x, 2, {0}))"
PASCAL = ["a(n,k) = a(n-1,k) + a(n-1,k-1)", "a(n,0) = 1", "a(0,k) = 0 for k > 0"]
FIBONACCI = ["a(n) = a(n-1) + a(n-2)", "a(0) = 0", "a(1) = 1"]
DOUBLING = ["a(n) = 2 a(n-1)", "a(0) = 1"]


def attempt(lines, claim, *facts):
    problem = parse_recurrence(lines, parse_facts(facts))
    return prove_as_stated(problem, parse_claim(claim, problem)[0])


TRUE = [
    (BA, "4/(i(i+1)j(j+1)) - 24/((i+j-1)(i+j)(i+j+1)(i+j+2))"),
    (BA_ANY_M, "2m(m+1)/(i(i+1)j(j+1)) * (1 - C(2m+2,m+1) C(i+j-2m,i-m)/C(i+j+2,i+1))", "m >= 1"),
    (RA, RA_HALF.format("i") + " + " + RA_HALF.format("j")),
    (PASCAL, "C(n,k)"),
    (PASCAL, "n!/(k! (n-k)!)"),
    (["a(n,k) = a(n-1,k) + a(n-1,k-1)", "a(n,0) = 1", "a(n,n) = 1"], "C(n,n-k)"),
    (["a(n,k) = a(n-1,2k)", "a(0,k) = k"], "2^n k"),
    (FIBONACCI, "(((1+sqrt(5))/2)^n - ((1-sqrt(5))/2)^n)/sqrt(5)"),
    (FIBONACCI, "fibonacci(n)"),
    (["a(n) = a(n-1) + 1/n", "a(0) = 0"], "harmonic(n)"),
    (["a(n) = a(n-1) + 1/(2n-1)", "a(0) = 0"], "harmonic(2n) - harmonic(n)/2"),
    (["a(n) = a(n-1) + 1/n^2", "a(0) = 0"], "pi^2/6 - polygamma(1, n+1)"),
    (["a(n) = a(n-1) + C(x,n)", "a(0) = 1"], "Sum(C(x,k), (k,0,n))"),
    (["a(n) = sqrt(n)/(1+sqrt(n)) a(n-1)", "a(0) = 1"], "Product(sqrt(k)/(1+sqrt(k)), (k,1,n))"),
    (["a(n) = 2 r cos(t) a(n-1) - r^2 a(n-2)", "a(0) = 1", "a(1) = r cos(t)"], "r^n cos(n t)"),
    (["a(n) = -a(n-1) - a(n-2)", "a(0) = 2", "a(1) = -1"], "2 cos(2 pi n/3)"),
    (["a(n) = 2 cos(pi/7) a(n-1) - a(n-2)", "a(0) = 1", "a(1) = cos(pi/7)"], "cos(pi n/7)"),
    (["a(n) = 2 a(n-1) - 5 a(n-2)", "a(0) = 1", "a(1) = 1"], "5^(n/2) cos(n atan(2))"),
    (["a(n) = a(n-2) + 1", "a(0) = 0", "a(1) = 0"], "floor(n/2)"),
    (["a(n) = a(n-2) + 1", "a(0) = 0", "a(1) = 0"], "n/2 - 1/4 + (-1)^n/4"),
    (["a(n) = n a(n-2)", "a(0) = 1", "a(1) = 1"], "factorial2(n)"),
    (["a(n) = 2^n a(n-1)", "a(0) = 1"], "2^(n(n+1)/2)"),
    (["a(n) = (x+n-1) a(n-1)", "a(0) = 1"], "(-1)^n n! C(-x,n)"),
    (["n a(n) = (4n-2) a(n-1)", "a(0) = 1"], "4^n rf(1/2,n)/n!"),
    (["a(n) = (3-n) a(n-1)", "a(0) = 1"], "2/(2-n)!"),
    (["a(n) = n a(n-1) + 1", "a(0) = 1"], "exp(1) uppergamma(n+1, 1)"),
    (["a(n) = a(n-1)/(1 + a(n-1))", "a(0) = 1"], "1/(n+1)"),
    (["a(n) = 2 a(n/2) + n", "a(1) = 0"], "n log(n)/log(2)"),
    (["a(n) = 3 a(n/2)", "a(1) = 1"], "n^(log(3)/log(2))"),
    (["a(n) = x a(n-1) + 1", "a(0) = 0"], "Piecewise((n, Eq(x,1)), ((x^n-1)/(x-1), True))"),
    (["a(n) = 0 a(n-1) + 0", "a(0) = 1"], "0^n"),
    (["a(n) = a(n-1) + a(n-3)", "a(0) = 3", "a(1) = 1", "a(2) = 1"], "RootSum(r^3-r^2-1, Lambda(r, r^n))"),
    (["a(n) = 5 a(n-1) - 6 a(n-2)"], "C0 2^n + C1 3^n"),
    (["a(n) = a(n-1) + (-1)^n/n", "a(0) = 0"], "harmonic(floor(n/2)) - harmonic(n)"),
    (["a(n) = sqrt(n) a(n-1)", "a(0) = 1"], "sqrt(n!)"),
    (["a(n) = a(n-1) + log(n)", "a(0) = 0"], "log(n!)"),
    (
        ["a(n) = (x+n) a(n-2)", "a(0) = 1", "a(1) = 0"],
        "Piecewise((2^(n/2) rf(x/2+1, n/2), Eq(Mod(n,2),0)), (0,True))",
    ),
    (["a(n) = 2/a(n-1)", "a(0) = 1"], "Piecewise((1, Eq(Mod(n,2),0)), (2, True))"),
    (["a(n) = a(n-1) + exp(-x n)", "a(0) = 1"], "(1 - exp(-x(n+1)))/(1 - exp(-x))", "x > 0"),
    (
        ["a(n) = a(n-1) + a(n-3) + 1/(n-2)", "a(0) = 0", "a(1) = 0", "a(2) = 0"],
        "Piecewise((0, n < 2), (Sum(RootSum(r^3-r^2-1, Lambda(r, r^(n-j+1)/(3r-2)))/(j-2), (j,3,n)), True))",
    ),
]


@pytest.mark.parametrize("case", TRUE, ids=lambda case: case[1][:40])
def test_true_claims_are_proved_without_conditions(case):
    assert attempt(*case).conditions == ()


FALSE = [
    (BA, "4/(i(i+1)j(j+1))"),  # fails at the corner alone
    (RA, RA_HALF.format("j")),
    (PASCAL, "C(n,n-k) + C(k-n-1,5)"),
    (DOUBLING, "2^n + 10^-90"),
    (DOUBLING, "2^n + C(n,700)"),
    (DOUBLING, "2^n + floor(n/100)"),
    (DOUBLING, "Piecewise((2^n, n < 10^6), (0, True))"),
    (DOUBLING, "Piecewise((2^n, n < 10^6))"),
    (DOUBLING, "2^n + KroneckerDelta(n, 10^9)"),
    (DOUBLING, "2^n (n^2 - 25)/((n-5)(n+5))"),  # 0/0 at n = 5
    (DOUBLING, "2^n gamma(n+1)/(n gamma(n))"),  # a pole at n = 0
    (DOUBLING, "2^n + Sum(1, (k, n+3, n)) + 2"),  # true only if a reversed sum runs backwards
    (["a(n) = x a(n-1)", "a(0) = 1"], "(x^2)^(n/2)"),
    (["a(n) = a(n-1) + log(x^2)", "a(0) = 0"], "2 n log(x)"),
    (["a(n) = a(n-1)", "a(0) = 1"], "C(n-1,n-1)"),
    (["a(n) = -a(n-1)", "a(0) = 1"], "(-1)^(n(n+1)/2)"),
    (["(n-3) a(n) = (n-3) a(n-1)", "a(0) = 1"], "1"),  # a(3) is not fixed
    (["a(n) = a(n-1)^2/a(n-2)", "a(0) = 0", "a(1) = 0"], "0"),
    (["a(n) = 5 a(n-1) - 6 a(n-2)"], "C0 2^n"),
    (["a(n) = a(n-1)", "a(0) = 1"], "RootSum(r^3-r^2-1, Lambda(r, Abs(r)^2))"),  # as if roots were real
    (
        ["a(n) = a(n-1)", "a(0) = 1"],
        "(x/(n-3)! + 1/(n-3)!)^0 + 1/(x/(3-n)! + 1/(3-n)!) - (3-n)!/(x+1)",
        "x > 0",
    ),
    (["a(n) = 5 a(n-1) - 6 a(n-2)"], "C0 2^n + C1 2^(n+1)"),
    (["a(n) = a(n-1) + a(n-3)", "a(0) = 3", "a(1) = 1", "a(2) = 1"], "RootSum(r^3-r^2-1, Lambda(r, r^(2n)))"),
]


@pytest.mark.parametrize("case", FALSE, ids=lambda case: case[1][:40])
def test_false_or_undefined_claims_are_refused(case):
    with pytest.raises(Unproved):
        attempt(*case)


def test_a_parameter_value_that_breaks_the_formula_becomes_a_condition():
    proof = attempt(["a(n) = x a(n-1) + 1", "a(0) = 0"], "(x^n-1)/(x-1)")
    assert [condition.subs(Symbol("x"), 1) for condition in proof.conditions] == [False]
    assert isinstance(proof.conditions[0], Ne)


def test_poles_that_move_with_the_index_become_a_condition_on_the_parameter():
    proof = attempt(["(n+x) a(n) = (n+x-1) a(n-1)", "a(0) = 1"], "x/(n+x)")

    def allowed(value):
        return all(condition.subs(Symbol("x"), value) for condition in proof.conditions)

    assert [allowed(value) for value in (-3, -2.5, 0, 1)] == [False, True, False, True]
