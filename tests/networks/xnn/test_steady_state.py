from fractions import Fraction
from math import pi

import numpy as np
import pytest
from threadpoolctl import threadpool_info

from symlink.networks.floating.grid import Grid
from symlink.networks.floating.steady import SteadyState
from symlink.networks.xnn.evolution import evolve


def shifted(m, lam):
    grid = Grid(order=12, pieces=12, lowest=m)
    return SteadyState(grid, m * (grid.degrees + lam) / (2 * m + lam))


def test_the_ba_arrays_match_their_closed_forms():
    state, (i, j) = shifted(1, 0), np.ogrid[1:201, 1:201]
    n = i + j
    expected = 4 / (i * (i + 1) * j * (j + 1)) - 24 / ((n - 1) * n * (n + 1) * (n + 2))
    np.testing.assert_allclose(state.link_space(200)[1:, 1:], expected, rtol=1e-10)
    np.testing.assert_allclose(state.degrees(200)[1:], 4 / (j * (j + 1) * (j + 2))[0], rtol=1e-10)


def test_beta_of_ba_takes_in_the_whole_tail():
    beta = shifted(1, 0).neighbour_means(-1)
    assert beta[0] == pytest.approx(31 / 6 - pi**2 / 2, abs=1e-13)
    assert beta[-1] == pytest.approx(pi**2 / 6 - 1, abs=1e-9)


@pytest.mark.parametrize(("m", "lam"), [(2, 12), (3, Fraction(31, 10))])
def test_assortativity_holds_even_where_its_sums_barely_converge(m, lam):
    top = (lam - m) * (m - 1) * (3 * lam * m + lam + 2 * m**2 + 2 * m)
    bottom = (m + 1) * (7 * lam**2 * m + lam**2 + 7 * lam * m**2 + 5 * lam * m + 2 * m**3 + 2 * m**2)
    assert shifted(m, float(lam)).assortativity() == pytest.approx(float(top / bottom), abs=1e-7)


def test_moments_of_ba_diverge_from_the_second_on():
    assert [shifted(1, 0).has_moment(power) for power in (1, 2, 3)] == [True, False, False]


def test_the_first_steps_in_time_are_the_exact_expectations():
    # The path of 3 nodes becomes a star if the link lands on its middle: a/3 + 2(1 - a)/3 = 7/12.
    links = 3 * evolve(0.25, cutoff=8, links=3)
    assert links[1, 3] == pytest.approx(3 * 7 / 12)
    assert links.sum() == pytest.approx(6)


def test_blas_threads_are_left_as_found():
    before = threadpool_info()
    shifted(1, 0).neighbour_means(-1)
    assert threadpool_info() == before
