from decimal import Decimal
from fractions import Fraction

import pytest
import sympy as sp
from sympy import Function, Rational, Sum, Symbol, binomial, exp, factorial
from sympy.abc import i, j, k, m, n, t, x, y

from symlink.errors import InputError
from symlink.syntax.expressions.formulas import parse_expression

a = Function("a")
lam = Symbol("lambda")

SPELLINGS = {
    "2a(n-1) + 3n^2": 2 * a(n - 1) + 3 * n**2,
    "a_n + a_{n-1} + a[n-2] + a_(n-3)": a(n) + a(n - 1) + a(n - 2) + a(n - 3),
    "a_{ij} + a[i][j+1]": a(i, j) + a(i, j + 1),
    "na(n-1)": n * a(n - 1),
    "1/2 a(n-1)": a(n - 1) / 2,
    "a(n)^2": a(n) ** 2,
    "n! + (2n)! + n!!": factorial(n) + factorial(2 * n) + sp.factorial2(n),
    "C(n,k)": binomial(n, k),
    "0.25 + 1e-90 + .5x": Rational(1, 4) + Rational(1, 10**90) + x / 2,
    "-x^2": -(x**2),
    "2^-k": 2**-k,
    "2^3^2": 512,
    "x - -y": x + y,
    "x/y/2": x / y / 2,
    "j(j+1)^2": j * (j + 1) ** 2,
    "2m(m+1)/(k(k+1)(k+2))": 2 * m * (m + 1) / (k * (k + 1) * (k + 2)),
    "gamma(n) + gamma": sp.gamma(n) + Symbol("gamma"),
    "beta(1-x)": Symbol("beta") * (1 - x),
    "lambda N S E I": sp.prod(map(Symbol, ["lambda", "N", "S", "E", "I"])),
    "e^-x x^k/k!": exp(-x) * x**k / factorial(k),
    "e + 1": Symbol("e") + 1,
    "x_0 + k_out + M_{0}": Symbol("x_0") + Symbol("k_out") + Symbol("M_0"),
    "|x| + 2|y|": abs(x) + 2 * abs(y),
    "[k = m] + δ_{i,j}": sp.KroneckerDelta(k, m) + sp.KroneckerDelta(i, j),
    "n % 2 + H_n": sp.Mod(n, 2) + sp.harmonic(n),
    "log 2/(1 + log 2)": sp.log(2) / (1 + sp.log(2)),
    "x(1/2)^n + y (2n)!": x * Rational(1, 2) ** n + y * factorial(2 * n),
    "C(-2,k)": binomial(-2, k, evaluate=False),
    "1/(-1)!": 0,
    "binomial(10^9, 2)": 10**9 * (10**9 - 1) // 2,
    "3·n² − 2×λ\u00a0+ ½": 3 * n**2 - 2 * lam + Rational(1, 2),
    "2ⁿ⁻¹ aₙ₋₁ + √2 π + 𝑥": 2 ** (n - 1) * a(n - 1) + sp.sqrt(2) * sp.pi + x,
    r"$\frac{1}{2}\left(x+\lambda\right)$": (x + lam) / 2,
    r"\frac12 \binom nk {n+1 \choose k}": binomial(n, k) * binomial(n + 1, k) / 2,
    r"\frac{x}{4~2^{i+j}}": x / (4 * 2 ** (i + j)),
    r"\frac{2mt}{ij}": 2 * m * t / (i * j),
    r"\sum_{k=1}^n k x^k + 1": Sum(k * x**k, (k, 1, n)) + 1,
    r"\sum_{0 \le k < n} k": Sum(k, (k, 0, n - 1)),
    r"\sum_{k \ge 1} \prod^{k}_{j=1} \frac1j": Sum(sp.Product(1 / j, (j, 1, k)), (k, 1, sp.oo)),
    r"\sqrt[3]{x} \cos^2 y \log_2 n": sp.cbrt(x) * sp.cos(y) ** 2 * sp.log(n, 2),
    r"\cos 2x^2": sp.cos(2 * x**2),
    r"\Gamma\Big(n+\tfrac{1}{2}\Big) \lfloor n/2 \rfloor": sp.gamma(n + Rational(1, 2)) * sp.floor(n / 2),
    r"\begin{cases} 1, & n = 0 \\ x & \text{otherwise} \end{cases}": sp.Piecewise(
        (1, sp.Eq(n, 0)), (x, True)
    ),
    "Piecewise((1, Eq(n,0) | (n > 3)), (2, True))": sp.Piecewise((1, sp.Eq(n, 0) | (n > 3)), (2, True)),
    "rf(x,n) ff(x,k) polygamma(1,n)": sp.rf(x, n) * sp.ff(x, k) * sp.polygamma(1, n),
    "diff(t a(k,t), t)": a(k, t) + t * a(k, t).diff(t),
}


@pytest.mark.parametrize("text", SPELLINGS)
def test_spelling(text):
    assert parse_expression(text, ["a"]) == SPELLINGS[text]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1/2k", r"1/\(2\*k\) or \(1/2\)\*k"),
        ("1/k(k+1)", r"1/\(k\*\(k\+1\)\) or \(1/k\)\*\(k\+1\)"),
        ("2^2n", r"2\^\(2\*n\) or \(2\^2\)\*n"),
        ("cos pi/3", "ambiguous"),
        ("a(n) + n2^n", r"n\*2"),
        ("a(n) + nx", r"n\*x"),
        ("gamma + gamma(n+1)", "function or a parameter"),
        ("binomal(n,k)", "Did you mean 'binomial'"),
        ("sqr(k)", "Did you mean 'sqrt'"),
        ("factorail (n+1)", "Did you mean 'factorial'"),
        (r"\fraq{1}{2}", r"Did you mean '\\frac'"),
        ("f(n)", "second unknown sequence"),
        ("f(2n+1)", "second unknown sequence"),
        (r"\sum_{x=1}^n c_x", "second unknown sequence"),
        ("a + 1", "needs an index"),
        ("binomial(n)", "takes 2 arguments"),
        ("1 000", "operator is missing"),
        ("(x + 1", "never closed"),
        ("(x + 1]", r"needs '\)'"),
        ("1 + 2 + ... + n", "Sum or a Product"),
        (r"\sum_k k", "both limits"),
        ("x > 1", "not a relation"),
        ("", "missing"),
        ("1/(x - x)", "divides by zero"),
        ("(-1)!", "no value"),
        ("log(0)", "no value"),
        ("oo - oo", "no value"),
        ("nan", "no value"),
        ("__import__('os')", "no meaning"),
        ("x.func", "not expected"),
    ],
)
def test_refusal(text, message):
    with pytest.raises(InputError, match=message):
        parse_expression(text, ["a"])


def test_an_error_points_at_its_column():
    with pytest.raises(InputError) as caught:
        parse_expression("n² − * 3")
    assert str(caught.value).splitlines()[1:] == ["At column 6:", "  n² − * 3", "       ^"]


def test_an_error_shows_no_control_characters():
    with pytest.raises(InputError) as caught:
        parse_expression("x + \x1b[31m")
    assert "\x1b" not in str(caught.value)


@pytest.mark.parametrize(
    "text",
    [
        "9^9^9^9",
        "(" * 9_000 + "x" + ")" * 9_000,
        "(" * 20_000,
        "x^" * 5_000 + "x",
        "x" + "!" * 5_000,
        "x+" * 20_000 + "x",
        "(10^9)!",
        "binomial(10^9, 10^8)",
        "harmonic(10^9)",
        "harmonic(1000, 1000)",
        "(x+1)^(10^9)",
        "((x+1)^1000 + 1)^1000",
        "2^(10^9 n)",
        "1e999999999",
        "9" * 5_000,
        "sqrt(10^3000 + 1)",
        "floor(exp(exp(exp(9))))",
        "exp(9999 log(10^99))",
        "legendre(10^6, x)",
        "diff(x^x, x, 10^6)",
    ],
    ids=lambda text: text[:24],
)
def test_limit(text):
    with pytest.raises(InputError, match="limit|at most"):
        parse_expression(text)


@pytest.mark.parametrize("text", ["m!", "2^m", "harmonic(m)", "binomial(m, k)", "Sum(k^m, (k, 1, n))"])
def test_limits_hold_for_values_too(text):
    with pytest.raises(InputError, match="With m = 1000000000.*limit"):
        parse_expression(text, values={m: sp.Integer(10**9)})


def test_values_leave_bound_indices_and_untaken_branches_alone():
    assert parse_expression("Sum(k, (k, 1, k))", values={k: sp.Integer(3)}) == Sum(k, (k, 1, 3))
    assert parse_expression("Piecewise((n, x == 1), (1/(x-1), True))", values={x: sp.S.One}) == n


def test_letters_are_constants_only_in_an_answer_and_unless_declared():
    assert parse_expression("e E I", answer=True) == exp(2) * sp.I
    assert parse_expression("I + e^x", answer=True, declared=["I", "e"]) == Symbol("I") + Symbol("e") ** x
    assert parse_expression("I Symbol('I')", answer=True, declared=["I"]) == sp.I * Symbol("I")


@pytest.mark.parametrize("tenth", [0.1, Fraction(1, 10), Decimal("0.1"), sp.Float(0.1), sp.Float("0.1", 40)])
def test_numbers_become_exact(tenth):
    assert parse_expression(tenth) == Rational(1, 10)


def test_objects_lose_their_assumptions():
    index = Symbol("n", integer=True, positive=True)
    assert parse_expression(0.5 * sp.IndexedBase("a")[index - 1] + index) == a(n - 1) / 2 + n


@pytest.mark.parametrize("item", [None, True, float("nan"), [1], sp.zoo, x > 0, (x + 1) ** 10**9])
def test_unusable_objects(item):
    with pytest.raises(InputError):
        parse_expression(item)
