"""`Result.evaluate`, against mpmath and against SymPy's exact substitution."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
from sympy import Add, Mul, Product, Rational, Sum, Symbol, sqrt, symbols, sympify

import symlink
from symlink import InputError, Result
from symlink.kernel.problems import Quantity

k, n = symbols("k n")


def formula(text, *conditions):
    expression = sympify(text)
    indices = tuple(index for index in (k, n) if expression.has_free(index))
    conditions = tuple(map(sympify, conditions))
    return Result("proved", None, expression, indices, conditions, problem=Quantity(expression, indices))


SHIFTED = formula("(lam + 2) * rf(lam + 1, k - 1) / rf(2*lam + 3, k)", "k >= 1", "lam > -1")


def shifted(k, lam):
    with mpmath.workdps(60):
        lam = mpmath.mpf(lam)
        return (lam + 2) * mpmath.rf(lam + 1, k - 1) / mpmath.rf(2 * lam + 3, k)


def written_out(node):
    """Finite sums and products, term by term."""
    if isinstance(node, Sum | Product) and node.limits[-1][2].is_finite:
        *inner, (index, lower, upper) = node.limits
        body = node.func(node.function, *inner) if inner else node.function
        terms = (written_out(body.subs(index, place)) for place in range(lower, upper + 1))
        return Add(*terms) if isinstance(node, Sum) else Mul(*terms)
    return node.func(*map(written_out, node.args)) if node.is_Add or node.is_Mul else node


@pytest.mark.parametrize("lam", ["3", "2.37", "-0.999", "40.1"])
def test_a_million_degrees_keep_their_digits(lam):
    values = SHIFTED.evaluate({"k": np.arange(1, 10**6 + 1), "lam": float(lam)})
    for degree in (1, 2, 511, 513, 77_777, 999_935, 10**6):
        assert values[degree - 1] == pytest.approx(float(shifted(degree, lam)), rel=1e-12, abs=0)


def test_the_link_space_of_random_attachment_far_out():
    result = symlink.derive("ra", results=["link_space"], timeout=None)["link_space"]
    table = symlink.table("ra", size=700)
    i, j = np.array([[1], [2], [600]]), np.array([1, 30, 700])
    expected = [[table[a, b] for b in j] for a in i[:, 0]]
    np.testing.assert_allclose(result.evaluate({"i": i, "j": j}), expected, rtol=1e-12)
    assert 0 < expected[-1][-1] < 1e-200


@pytest.mark.parametrize(
    "text",
    [
        "binomial(n, k) * x**k * (1 - x)**(n - k)",
        "binomial(-n, k) + binomial(x, k - 2) + rf(-3, k) + ff(n, k) + rf(x, -k)",
        "1/factorial(n - k) + catalan(k) + beta(k + x, n + 1) + gamma(k/2 + x)",
        "Sum((-1)**j * binomial(n, j) / (j + x), (j, 0, n)) + Sum(1/j, (j, k + 1, Max(n, k)))",
        "Sum(Sum(x**i / (i + j + k), (i, 0, j)), (j, 1, n + 1)) * Product(j + x, (j, 1, k))",
        "Piecewise((1, Eq(k, 2)), (1/(k - 2), (n > 3) | (x < 1/3)), (log(k + 1), True))",
        "harmonic(k) - harmonic(n, 2) + polygamma(0, k + x) + polygamma(2, n + 1) + KroneckerDelta(k, n)",
        "exp(-2*x) * besseli(k, 2*x) + besselk(n, x) + uppergamma(k + 1, x) + lowergamma(n + 1, x)",
        "hyper([k, x], [n + 1], 1/3) + fibonacci(k) * lucas(n) + legendre(n, x) + laguerre(k, x)",
        "((1 + sqrt(5))**k - (1 - sqrt(5))**k) / 2**k + (1 + (-1)**n) + 0**k + (k - 1)**n + n**x",
        "(1 + I)**k + (1 - I)**k + cos(pi*n/2)",
        "(1 - exp(-x/10**9))**k * (1 + x/10**20 - 1/(1 + x/10**20))",
        "Sum(x**j / factorial(j + k), (j, 0, oo))",
    ],
)
def test_arrays_agree_with_exact_substitution(text):
    result, axes = formula(text), {"k": [0, 1, 2, 7], "n": [0, 2, 9], "x": [0.25, 0.7]}
    names = [name for name in axes if Symbol(name) in result.expression.free_symbols]
    grid = dict(zip(names, np.meshgrid(*(axes[name] for name in names), sparse=True), strict=True))
    values, precise = result.evaluate(grid), result.evaluate(grid, digits=25)
    for place in np.ndindex(values.shape):
        point = {
            Symbol(name): Rational(str(np.broadcast_to(x, values.shape)[place])) for name, x in grid.items()
        }
        truth = written_out(result.expression.subs(point, simultaneous=True)).expand().evalf(60, chop=1e-200)
        assert values[place] == pytest.approx(float(truth), rel=1e-12, abs=0)
        with mpmath.workdps(40):
            assert abs(precise[place] - truth) <= abs(truth) * 1e-25


def test_long_running_sums_share_their_terms():
    values = formula("Sum(1/j**2, (j, 1, n))").evaluate({"n": np.arange(200_000, -2, -1)})
    assert values[0] == pytest.approx(float(mpmath.zeta(2) - mpmath.zeta(2, 200_001)), rel=1e-12)
    assert values[-4:].tolist() == pytest.approx([1.25, 1, 0, 0], rel=1e-12, abs=0)


def test_the_shape_and_type_follow_the_input():
    assert type(SHIFTED.evaluate({k: 2.0, "lam": "1/3"})) is float
    assert SHIFTED.evaluate({"k": [[1], [2]], "lam": [0, 1, Fraction(1, 3)]}).shape == (2, 3)
    assert SHIFTED.evaluate({"k": [], "lam": 1}).shape == (0,)
    assert SHIFTED.evaluate({"k": [5], "lam": sqrt(2)}) == pytest.approx([float(shifted(5, 2**0.5))])
    assert SHIFTED.evaluate({"k": [10**20, 1], "lam": 0})[0] == pytest.approx(4e-60, rel=1e-12, abs=0)
    assert formula("pi").evaluate() == pytest.approx(np.pi, rel=1e-15)
    assert Result("diverges", expression=sympify("oo")).evaluate() == np.inf


def test_digits_outlast_the_working_precision_and_a_float_is_its_decimal():
    value = SHIFTED.evaluate({"k": 10**6, "lam": 0.1}, digits=50)
    assert isinstance(value, mpmath.mpf) and mpmath.mp.dps == 15
    with mpmath.workdps(60):
        assert abs(value / shifted(10**6, "0.1") - 1) < 1e-50


def test_values_beyond_floats():
    assert formula("2**-k").evaluate({"k": [1, 10**6]}).tolist() == [0.5, 0]
    assert formula("2**k").evaluate({"k": 10**6}, digits=5) > mpmath.mpf(10) ** 301029
    with pytest.raises(InputError, match="at k = 2000 is 1.15e.602, too large"):
        formula("2**k").evaluate({"k": [1, 2000]})


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"k": [3, 0, -1], "lam": 1}, "needs k >= 1, which fails at k = 0, lam = 1"),
        ({"k": 1, "lam": [0, -1.25]}, "needs lam > -1, which fails at lam = -5/4, k = 1"),
        ({"k": [1, 2.5], "lam": 1}, "not at k = 2.5"),
        ({"k": 1}, "needed for lam"),
        ({"k": 1, "lamda": 1}, "Did you mean 'lam'"),
        ({"k": [1, 2], "lam": [1, 2, 3]}, "do not broadcast"),
        ({"k": 1, "lam": np.nan}, "must be finite"),
        ({"k": 1, "lam": 1j}, "must be a real number"),
        ({"k": [[1], [1, 2]], "lam": 1}, "do not form an array"),
        ({"k": np.ma.masked_equal([1, 2], 2), "lam": 1}, "masked"),
        ([1, 2], "go in a mapping"),
    ],
)
def test_a_bad_point_is_named(values, message):
    with pytest.raises(InputError, match=message):
        SHIFTED.evaluate(values)


def test_what_has_no_value_is_refused():
    halves = symlink.solve("a(n) = 2 a(n/2) + n", "a(1) = 1")["solution"]
    assert halves.evaluate({"n": [1, 8]}) == pytest.approx([1, 32])
    for result, values, message in [
        (halves, {"n": [4, 6]}, "fails at n = 6"),
        (formula("1/(k - 3)"), {"k": [1, 3]}, "not finite at k = 3"),
        (Result("refuted", expression=k), {"k": 1}, "refuted"),
        (Result("approximation", values={(1,): 1}), {}, "in `values`"),
    ]:
        with pytest.raises(InputError, match=message):
            result.evaluate(values)
    with pytest.raises(InputError, match="only 15 digits"):
        formula("0.57 * k").evaluate({"k": 1}, digits=30)


def test_a_series_over_the_link_space():
    beta = symlink.derive("ra", results=["beta"], timeout=None)["beta"]
    table = symlink.table("ra", size=300)
    rows = [sum(table[i, j] / j for j in range(1, 301)) * 2**i / i for i in (1, 25)]
    assert beta.evaluate({"k": [1, 25]}) == pytest.approx(rows, rel=1e-12)
