from itertools import product

import mpmath
import pytest
import sympy as sp
from flint import ctx
from sympy import I, Lambda, Piecewise, Product, Rational, RootSum, S, Sum, pi, sqrt, symbols

from symlink.oracle import value_at
from symlink.oracle.failure import Unable, Undefined

k, n, r, x, y = symbols("k n r x y")
AWKWARD = [S(-2), S(-1), S(0), S(1), S(3), Rational(-1, 2), Rational(5, 2)]


@pytest.mark.parametrize(
    "formula",
    [
        *(f(x, y) for f in (sp.binomial, sp.rf, sp.ff, sp.Mod, sp.Min, sp.KroneckerDelta, sp.besseli)),
        *(f(x) for f in (sp.harmonic, sp.zeta, sp.floor, sp.ceiling, sp.log, sp.Abs, sp.catalan, sp.acosh)),
        x**y,
        x / sp.factorial(y),
        1 / (1 + 1 / x) + y,
        sp.log(x) / sp.log(y),
        sp.sin(pi * x) / y,
        sp.polygamma(1, x),
        sp.polylog(2, x),
        sp.lowergamma(Rational(1, 3), x),
        sp.hyper([x, 1], [y], Rational(1, 3)),
    ],
    ids=str,
)
def test_values_are_those_of_plain_substitution(formula):
    variables = sorted(formula.free_symbols, key=str)
    for values in product(AWKWARD, repeat=len(variables)):
        point = dict(zip(variables, values, strict=True))
        try:
            wanted = formula.xreplace(point).evalf(25)
        except ZeroDivisionError:
            wanted = S.NaN
        if wanted.has(S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity):
            with pytest.raises(Undefined):
                value_at(formula, point, 20)
        else:
            assert abs(value_at(formula, point, 20) - wanted) < 1e-17 * (1 + abs(wanted)), point


@pytest.mark.parametrize(
    ("formula", "at", "wanted"),
    [
        (Piecewise((7, sp.Eq(n, 0)), (1 / n, True)), 0, 7),
        (Sum(1 / k, (k, 3, n)), 0, 0),
        (Sum(1 / k, (k, 1, n)), 4, Rational(25, 12)),
        (Sum(k * r, (k, 1, r), (r, 1, n)), 3, 25),
        (Sum(n, (n, 1, n)), 4, 10),
        (Product(k, (k, 1, n)), 0, 1),
        (Product(k, (k, 4, n)), 1, 1),
        (sp.floor(sp.log(n) / sp.log(3)), 243, 5),
        (sp.fibonacci(n), -6, -8),
        (sqrt(n), Rational(9, 4), Rational(3, 2)),
        (((1 + I) ** n + (1 - I) ** n) / 2, 4, -4),
    ],
    ids=str,
)
def test_exact_values(formula, at, wanted):
    value = value_at(formula, {n: at})
    assert value.is_Rational and value == wanted


@pytest.mark.parametrize("power", [r**n, sp.Abs(r) ** n * sp.sign(r) ** n])
def test_sums_over_roots(power):
    perrin = RootSum(r**3 - r - 1, Lambda(r, power), auto=False)
    assert abs(value_at(perrin, {n: 20}) - 277) < 1e-45


@pytest.mark.parametrize("index", range(4))
def test_indexed_roots(index):
    root = sp.CRootOf(x**4 - x - 1, index)
    assert abs(value_at(root, {}) - root.eval_approx(15)) < 1e-12


def test_precision_rises_to_cover_cancellation():
    value = value_at(sp.exp(x) - 1 - x, {x: Rational(1, 10**200)})
    assert abs(value * 2 * 10**400 - 1) < 1e-49


@pytest.mark.parametrize("formula", [sp.Function("f")(n), sp.Integral(x**x, (x, 0, n)), sp.bell(n**9), x + n])
def test_what_lies_beyond_is_unable(formula):
    with pytest.raises(Unable):
        value_at(formula, {n: 9})


def test_global_precision_is_left_as_found():
    before = ctx.prec, mpmath.mp.prec
    value_at(pi * n, {n: 1}, 300)
    with pytest.raises(Undefined):
        value_at(pi / n, {n: 0}, 300)
    assert (ctx.prec, mpmath.mp.prec) == before
