"""The degrees one by one, then a `Grid` for a tail that has not faded; and jumps of one degree along them.

A function v of the degree is held as v/(k + 1)^power, so that its growth costs no accuracy.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from symlink.networks.floating.grid import KEPT, Grid

_TINY = 1e-150  # the product of two smaller numbers is denormal, and a hundred times slower
_MOST_DOUBLINGS = 80


class Axis:
    """The first `kept` of the `degrees` are whole and in a row. With no `pieces`, nothing jumps past them."""

    def __init__(self, lowest: int, kept: int, order: int, pieces: int) -> None:
        self.lowest, self.kept, self.order, self.pieces = lowest, kept, order, pieces
        self._before = kept - KEPT
        self._grid = Grid(order, pieces, lowest + 1 + self._before)
        self.degrees = np.append(lowest + np.arange(float(self._before)), self._grid.degrees - 1)

    @cached_property
    def _differences(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        size, before = len(self.degrees), self._before
        same, following = sparse.eye_array(before, size), sparse.eye_array(before, size, k=1)
        forward, backward = (
            sparse.hstack([sparse.coo_array((size - before, before)), sparse.coo_array(part)])
            for part in (self._grid.forward, self._grid.backward)
        )
        joint = sparse.coo_array(([1.0], ([0], [before - 1])), shape=backward.shape)
        return (
            sparse.vstack([following - same, forward]).tocsr(),
            sparse.vstack([same - sparse.eye_array(before, size, k=-1), backward - joint]).tocsr(),
        )

    def change(self, step: int, power: int) -> sparse.csr_array:
        """v(k + step) - v(k), for a step of 1 or -1."""
        with np.errstate(divide="ignore"):
            growth = np.expm1(power * np.log1p(step / (self.degrees + 1))) if power else 0 * self.degrees
        if step > 0 and not self.pieces:
            growth[-1] = 0
        plain = step * self._differences[step < 0]
        return sparse.diags_array(1 + growth) @ plain + sparse.diags_array(growth)

    def ageing(self, up: np.ndarray, down: np.ndarray, decay: float, power: int) -> sparse.csr_array:
        """The matrix A for which the weights w of a balance obey w A = source."""
        jumps = sum(
            sparse.diags_array(rate) @ self.change(step, power) for rate, step in ((up, 1), (down, -1))
        )
        return decay * sparse.eye_array(len(up)) - jumps


def solve_sylvester(left: np.ndarray, right: np.ndarray, source: np.ndarray) -> np.ndarray:
    """Z with left' Z + Z right = source, by Smith's doubling.

    With the shift above both diagonals, the kept degrees see only sums of products that are not negative.
    So even their smallest entries are accurate, which they would not be through a Schur form.
    """
    shift = max(left.diagonal().max(), right.diagonal().max())

    def inverse(matrix: np.ndarray) -> np.ndarray:
        return _flushed(np.linalg.inv(matrix.T + shift * np.eye(len(matrix))))

    first = inverse(left)
    second = first.T if right is left else inverse(right).T
    solution = _flushed(2 * shift * _flushed(first @ source) @ second)
    first, second = (2 * shift * part - np.eye(len(part)) for part in (first, second))
    for _ in range(_MOST_DOUBLINGS):
        solution += _flushed(_flushed(first @ solution) @ second)
        first = _flushed(first @ first)
        second = first.T if right is left else _flushed(second @ second)
        if not abs(first).max() * abs(second).max() > _TINY**0.5:
            return solution
    return solution * np.nan


def _flushed(matrix: np.ndarray) -> np.ndarray:
    matrix[abs(matrix) < _TINY] = 0
    return matrix
