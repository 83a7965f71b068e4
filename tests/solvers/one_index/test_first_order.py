import pytest
from sympy import Product, Rational, Sum, binomial, factorial, gamma, harmonic, sqrt
from sympy.abc import a, j, k, m, n, x


def growth(rate, start, facts=""):
    f = rate.replace("#", "({})").format
    lines = f"(1 + {f('k', 'k')}) c(k) = ({f('k-1', 'k-1')}) c(k-1); c({start}) = 1/(1 + {f(start, start)})"
    return f"{lines} | {facts}"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (growth("#/2", 1), 4 / (k * (k + 1) * (k + 2))),
        (growth("#/2", "m", "m integer; m >= 1"), 2 * m * (m + 1) / (k * (k + 1) * (k + 2))),
        (growth("1", 1), 2**-k),
        ("a(n+1) = a(n) + (n+1)^2; a(0) = 0", n * (n + 1) * (2 * n + 1) / 6),
        ("(n+2) a(n+1) = (4n+2) a(n); a(0) = 1", binomial(2 * n, n) / (n + 1)),
        ("n*a(n) = (11-n) a(n-1); a(0) = 1", binomial(10, n)),
        ("a(n) = (1 - 1/n^2) a(n-1); a(1) = 1", (n + 1) / (2 * n)),
        ("a(n) = a(n-1) + n*n!; a(0) = 0", factorial(n + 1) - 1),
        ("a(n) = sqrt(n) a(n-1); a(0) = 1", sqrt(factorial(n))),
        ("a(n+1) = (sqrt(2) n + 2)/(n + sqrt(2)) a(n); a(0) = 1", 2 ** (n / 2)),
        ("a(n) = 2a(n-1) + 1; a(100) = 1", 2 ** (n - 99) - 1),
        ("a(n) = a(n-1) + 1/n; a(0) = 0", harmonic(n)),
        ("a(n) = a(n-1) + binomial(x,n); a(0) = 1 | x > 0", Sum(binomial(x, j), (j, 0, n))),
    ],
)
def test_the_answer_has_its_usual_form(solved, text, expected):
    assert solved(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        growth("m", "m", "m integer; m >= 1"),
        growth("m*(# + lam)/(2m + lam)", "m", "m integer; m >= 1; lam > -m"),
        "(3+j) l(j) = (j-1) l(j-1) + 4/(j*(j+1)); l(1) = 0",
        "(1+k/2) c(k) = (k-1)/2*c(k-1) + harmonic(k); c(1) = 1",
        "2c(k) = c(k-1) + harmonic(k)/2^k; c(1) = 1",
        "n*a(n) = (n+1) a(n-1) + 2(n-1); a(0) = 0",
        "a(n) = a(n-1) + n*harmonic(n)^2; a(0) = 0",
        "a(n) = a(n-1) + harmonic(n+2) - harmonic(n-1); a(0) = 0",
        "a(n) = a(n-1) + 1/n; a(m) = 0 | m integer; m >= 0",
        "a(n) = a(n-1) + 1/((n+x)(n+x+1)); a(0) = 0 | x > 0",
        "a(n) = a(n-1) + cos(n)^2; a(0) = 0",
        "a(n) = 2a(n-1) + cos(pi*n); a(0) = 0",
        "a(n) = a(n-1) + sinh(n); a(0) = 0",
        "a(n) = 2^n*a(n-1); a(0) = 1",
    ],
)
def test_closes(solved, text):
    assert not solved(text).has(Sum, Product, gamma)


def test_copying_model_is_right_where_it_meets_preferential_attachment(solved):
    degrees = solved(growth("a + (1-a)*(# - 1)", 1, "0 < a < 1"))
    at_half = [degrees.subs({a: Rational(1, 2), k: degree}) for degree in (1, 2, 7)]
    assert at_half == [Rational(4, degree * (degree + 1) * (degree + 2)) for degree in (1, 2, 7)]


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        (growth("sqrt(#)/mu", 1, "mu > 0"), Product),
        ("a(n) = (1 + 2^n) a(n-1); a(0) = 1", Product),
        ("a(n) = 2^n*a(n-1) + 1; a(0) = 1", Sum),
        ("a(n) = (n-3)^2 a(n-1) + 1; a(0) = 1", Sum),
        ("a(n) = (n-130) a(n-1) + 1; a(0) = 0", Sum),
    ],
)
def test_keeps_what_does_not_close(solved, text, kept):
    assert solved(text).has(kept)
