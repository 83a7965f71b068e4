import numpy as np
import pytest
from scipy.optimize import brentq
from sympy import Float, Product, Rational, Symbol

import symlink
from symlink.networks.floating.mean_weight import mean_weight_of
from symlink.networks.models.catalogue import load_model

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


def _mean_weight_by_plain_sums(weight, terms):
    """In floats, for a weight that is constant or has faded by degree `terms`."""
    weights = weight(np.arange(1.0, terms))

    def excess(mu):
        products = np.cumprod(weights / (weights + mu))
        return products.sum() + products[-1] * weights[-1] / mu - 1

    return brentq(excess, 1, 3, xtol=1e-14)


@pytest.mark.parametrize(
    ("kernel", "weight"),
    [
        ("Min(k, 1000)", lambda k: np.minimum(k, 1000)),
        ("Min(k, 50000)", lambda k: np.minimum(k, 50000)),
        ("Min(k, k/2 + 3000, 9000)", lambda k: np.minimum(np.minimum(k, k / 2 + 3000), 9000)),
        ("Min(k, 2000) + 500 [k >= 3000]", lambda k: np.minimum(k, 2000) + 500 * (k >= 3000)),
    ],
)
def test_the_mean_weight_sees_a_turn_however_far_out(kernel, weight):
    mean = mean_weight_of(load_model(kernel=kernel), 12)
    assert mean.digits >= 12
    assert abs(mean.value - _mean_weight_by_plain_sums(weight, 60_000)) < 1e-11


def test_the_mean_weight_of_a_smooth_cap_has_only_sure_digits():
    mean = mean_weight_of(load_model(kernel="k/(1 + k/1000)"), 4)
    assert abs(mean.value - _mean_weight_by_plain_sums(lambda k: k / (1 + k / 1000), 10**5)) <= mean.error


def test_a_cap_at_degree_1000():
    derivation = symlink.derive(kernel="Min(k, 1000)", digits=15, timeout=None)
    assert abs(derivation["mean_weight"].value - Float("1.998994461498")) < 1e-12
