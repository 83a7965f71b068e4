import pytest
from sympy import Float, Product, Rational, Symbol

import symlink

MU = Float("1.327248834727270810060570002649", 35)


def test_the_square_root_kernel():
    derivation = symlink.derive(kernel="sqrt(k)", digits=35, timeout=None)
    degrees, weight = derivation["degree_distribution"], derivation["mean_weight"]
    assert (weight.status, weight.numeric.digits) == ("checked", 35)
    assert abs(weight.value - MU) < 1e-30
    assert degrees.expression.has(Product)
    assert abs(degrees.values[1,] - MU / (MU + 1)) < 1e-30
    assert abs(degrees.expression.subs(Symbol("k"), 4).doit().evalf(35) - degrees.values[4,]) < 1e-30
    assert (
        abs(
            derivation["link_space"].values[1, 2]
            - degrees.values[1,] / (MU + 1 + Rational(2) ** Rational(1, 2)).evalf(35)
        )
        < 1e-30
    )
    assert abs(derivation["normalisation"].value - 2) <= derivation["normalisation"].error


def test_a_capped_kernel_has_an_algebraic_mean_weight():
    # With the weight min(k, 2), mu = c(1) + 2 (1 - c(1)) and c(1) = mu/(mu + 1), so mu^2 = 2.
    weight = symlink.derive(kernel="min(k, 2)", timeout=None)["mean_weight"]
    assert abs(weight.value**2 - 2) < 1e-49


@pytest.mark.parametrize("kernel", ["k^2", "k^1.01", "2^k", "k log(k+1)"])
def test_a_superlinear_weight_has_no_steady_state(kernel):
    result = symlink.derive(kernel=kernel, timeout=None)["degree_distribution"]
    assert (result.status, result.expression) == ("unsolved", None)
    assert "no steady state" in result.reason
