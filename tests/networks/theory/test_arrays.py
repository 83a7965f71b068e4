from math import log, pi

import numpy as np
import pytest

from symlink import InputError
from symlink.networks.models.catalogue import load_model
from symlink.networks.theory.arrays import theory


def theory_of(model=None, size=12, **keywords):
    return theory(load_model(model, **keywords), size)


def test_preferential_attachment():
    ba = theory_of("ba")
    assert ba.degrees[:4] == pytest.approx([0, 2 / 3, 1 / 6, 1 / 15])
    assert ba.link_space[1, :4] == pytest.approx([0, 0, 2 / 15, 1 / 10])
    assert ba.neighbour_means(1) is None
    assert ba.neighbour_means(-1)[1] == pytest.approx(31 / 6 - pi**2 / 2, rel=1e-9)


def test_sums_reach_past_the_table():
    small, large = theory_of("ra", 5), theory_of("ra", 120)
    k = np.arange(1, 6)
    assert small.neighbour_means(1)[1:] == pytest.approx((k**2 + 5 * k + 8) / (4 * k), rel=1e-9)
    direct = large.link_space[::-1, ::-1].cumsum(axis=0).cumsum(axis=1)[::-1, ::-1]
    assert small.cumulative() == pytest.approx(direct[:6, :6])


def test_a_directed_link_space_sums_to_one():
    assert theory_of("ra", 120, directed=True, parameters={"m": 2}).link_space.sum() == pytest.approx(1)


def test_a_kernel_that_is_not_linear():
    mean_weight = 1.327248834727270810
    assert theory_of(kernel="sqrt(k)").degrees[1] == pytest.approx(mean_weight / (mean_weight + 1), rel=1e-10)
    with pytest.raises(InputError, match="no steady state"):
        _ = theory_of(kernel="k^2").degrees


def test_an_uncorrelated_network_from_its_closed_form():
    geometric = theory_of("nonassortative", distribution="2^(-k)")
    assert geometric.link_space[2, 3] == pytest.approx(2 * (2 / 4 / 2) * (3 / 8 / 2))
    assert geometric.neighbour_means(1)[1:] == pytest.approx(3)
    assert geometric.cumulative()[2, 1] == pytest.approx(3 / 2)


def test_decay_from_its_closed_form():
    assert theory_of("rlr").neighbour_means(1)[1:] == pytest.approx([1 + 1 / log(2), *range(2, 13)])
