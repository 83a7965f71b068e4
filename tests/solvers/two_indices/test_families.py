"""Each recurrence is proved, and its formula gives a value that is known from elsewhere."""

import pytest
from sympy import Rational, Sum, Symbol, binomial, factorial, fibonacci, harmonic
from sympy.functions.combinatorial.numbers import stirling

PATHS = "a(n,k) = a(n-1,k) + a(n,k-1)"
PASCAL = "a(n,k) = a(n-1,k) + a(n-1,k-1)"
DELANNOY = "a(n,k) = a(n-1,k) + a(n,k-1) + a(n-1,k-1)"
ONES = "a(n,0) = 1; a(0,k) = 0 for k > 0"
APEX = "a(0,0) = 1; a(n,0) = 0 for n > 0; a(0,k) = 0 for k > 0"
STIRLING = "a(n,k) = k a(n-1,k) + a(n-1,k-1)"

# The lines, and the value at n = 7, k = 3.
CLOSED = {
    "Pascal on a triangle": (f"{PASCAL}; a(n,0) = 1; a(n,n) = 1", 35),
    "Pascal transposed": ("a(n,k) = a(n,k-1) + a(n-1,k-1); a(0,k) = 1; a(n,0) = 0 for n > 0", 0),
    "Lucas": (f"{PASCAL}; a(n,0) = 1; a(n,n) = 2 for n > 0", binomial(7, 3) + binomial(6, 2)),
    "moved corner": (f"{PATHS}; a(n,1) = 1; a(2,k) = 1", binomial(7, 2)),
    "odd corner": (f"{PATHS}; a(0,0) = 5; a(n,0) = 1; a(0,k) = 2", binomial(9, 3) + 2 * binomial(9, 2)),
    "power sums": (f"{PATHS}; a(0,k) = k^2; a(n,0) = 0", 9 + 4 * 7 + 28),
    "separable": (f"{PATHS}; a(n,0) = 2^n; a(0,k) = 2^k", 1024),
    "forced": (f"{PATHS} + 1; a(n,0) = 0; a(0,k) = 0", 119),
    "mixed difference": ("a(n,k) = a(n-1,k) + a(n,k-1) - a(n-1,k-1); a(n,0) = 2^n; a(0,k) = 3^k", 154),
    "ballot": (f"{PATHS} for 0 < k < n; a(n,0) = 1; a(n,n) = a(n,n-1) for n > 0", 75),
    "Dyck paths": (
        "a(n,k) = a(n-1,k-1) + a(n-1,k+1); a(n,0) = a(n-1,1); a(0,0) = 1; a(0,k) = 0 for k > 0",
        14,
    ),
    "Fibonacci polynomials": (f"a(n,k) = a(n-1,k) + a(n-2,k-1); {ONES}; a(1,k) = 0 for k > 0", 4),
    "Lah": (f"a(n,k) = (n-1+k) a(n-1,k) + a(n-1,k-1); {APEX}", 12600),
    "Narayana": ("(n+1) a(n,k) = (n+2k-1) a(n-1,k) + (3n-2k+1) a(n-1,k-1); a(n,1) = 1; a(n,n) = 1", 105),
    "Bessel": (f"a(n,k) = a(n-1,k) + (n+k-1) a(n-1,k-1); {ONES}", 3150),
    "Leibniz": ("a(n,k) = a(n-1,k-1) - a(n,k-1) for 1 < k <= n; a(n,1) = 1/n", Rational(1, 105)),
    "uniform urn": (
        "(n+1) a(n,k) = (n-k) a(n-1,k) + k a(n-1,k-1); a(n,0) = 1/(n+1); a(0,k) = 0 for k > 0",
        Rational(1, 8),
    ),
    "a card game": ("(n+k) a(n,k) = n a(n-1,k) + k a(n,k-1); a(n,0) = n; a(0,k) = 0", Rational(7, 4)),
    "along diagonals": ("a(n,k) = a(n-1,k-1) + 1; a(n,0) = n^2; a(0,k) = k", 19),
    "from an edge's recurrence": ("a(n,k) = 2 a(n-1,k-1); a(n,0) = a(n-1,0) + 1; a(0,k) = 1", 40),
    "an edge beside the paths": (
        "a(n,k) = 2 a(n-1,k); a(0,0) = 0; a(n,0) = n for n > 0; a(0,k) = k + 1",
        512,
    ),
    "a ratio of 1 in one column": ("a(n,k) = k a(n-1,k) + 1; a(0,k) = 0", 1093),
    "harmonic forcing": ("a(n,k) = a(n-1,k) + 1/(n+k); a(0,k) = 0 for k >= 0", harmonic(10) - harmonic(3)),
    "an affine map": ("a(n,k) = 3 a(n-1,2k+1); a(0,k) = k", 3**7 * 511),
    "a first row": (
        "a(n,k) = a(n-1,k) + a(n-1,k+1); a(0,k) = k^2",
        sum(binomial(7, t) * (3 + t) ** 2 for t in range(8)),
    ),
}
SUMS = {
    "Bernoulli": (f"{PASCAL}; a(n,0) = 1; a(0,k) = 1", 64),
    "a geometric edge": (f"{PATHS}; a(n,0) = 2^n; a(0,k) = 1", sum(binomial(10, t) for t in range(8))),
    "a Fibonacci edge": (
        f"{PATHS}; a(n,0) = a(n-1,0) + a(n-2,0); a(0,0) = 1; a(1,0) = 1; a(0,k) = 1",
        sum(fibonacci(t + 1) * binomial(9 - t, 2) for t in range(8)),
    ),
    "the problem of points": (
        "a(n,k) = (a(n-1,k) + a(n,k-1))/2; a(n,0) = 0 for n > 0; a(0,k) = 1",
        Rational(46, 512),
    ),
    "Delannoy with odd numbers": (f"{DELANNOY}; a(n,0) = 2n + 1; a(0,k) = 1", 2241),
    "Schroeder": (f"{DELANNOY}; a(n,0) = 1; a(n,k) = 0 for k > n", 430),
    "trinomial": (f"{PASCAL} + a(n-1,k-2); {ONES}; a(n,1) = n", 77),
    "Stirling": (f"{STIRLING}; {APEX}", stirling(7, 3)),
    "Stirling on a triangle": (f"{STIRLING}; a(n,1) = 1; a(n,n) = 1", stirling(7, 3)),
    "Eulerian": (f"a(n,k) = (k+1) a(n-1,k) + (n-k) a(n-1,k-1); {ONES}", 2416),
    "Eulerian from 1": ("a(n,k) = k a(n-1,k) + (n-k+1) a(n-1,k-1); a(n,1) = 1; a(n,n) = 1", 1191),
    "central factorial": (f"a(n,k) = k^2 a(n-1,k) + a(n-1,k-1); {APEX}", 13013),
    "differences of factorials": (
        "a(n,k) = a(n-1,k+1) - a(n-1,k); a(0,k) = k! for k >= 0",
        sum((-1) ** t * binomial(7, t) * factorial(10 - t) for t in range(8)),
    ),
}


def value(formula, **point):
    return formula.subs({Symbol(name): Rational(number) for name, number in point.items()}).doit().expand()


@pytest.mark.parametrize("name", CLOSED)
def test_closed_forms(proved, name):
    text, expected = CLOSED[name]
    formula = proved(text)
    assert not formula.has(Sum)
    assert value(formula, n=7, k=3) == expected


@pytest.mark.parametrize("name", SUMS)
def test_single_sums(proved, name):
    text, expected = SUMS[name]
    formula = proved(text)
    assert all(len(total.limits) == 1 and not total.function.has(Sum) for total in formula.atoms(Sum))
    assert value(formula, n=7, k=3) == expected


def test_binomial_distribution(proved):
    lines = "a(n,k) = (1-p) a(n-1,k) + p a(n-1,k-1); a(n,0) = (1-p)^n; a(0,k) = 0 for k > 0"
    n, k, p = map(Symbol, "nkp")
    assert proved(lines, "0 < p < 1") == binomial(n, k) * p**k * (1 - p) ** (n - k)


def test_polya_urn(proved):
    formula = proved(
        "(a+b+n-1) P(n,k) = (b+n-1-k) P(n-1,k) + (a+k-1) P(n-1,k-1); (a+b+n-1) P(n,0) = (b+n-1) P(n-1,0);"
        "P(0,0) = 1; P(0,k) = 0 for k > 0",
        "a > 0",
        "b > 0",
    )
    assert [value(formula, a=2, b=1, n=2, k=k) for k in range(4)] == [Rational(r, 6) for r in (1, 2, 3, 0)]


def test_a_guess_holds_its_parameter(proved):
    formula = proved(f"a(n,k) = a(n-1,k) + (x-k+1) a(n-1,k-1); {ONES}")
    assert value(formula, x=8, n=8, k=2) == 1568  # two rooks on a chessboard


def test_a_summation_index_avoids_names_in_use(proved):
    formula = proved("t(n,k) = t(n-1,k) + t(n,k-1); t(n,0) = s^n; t(0,k) = 1")
    assert value(formula, s=3, n=2, k=1) == 13
