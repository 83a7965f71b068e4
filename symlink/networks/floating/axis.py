"""Degrees from the lowest to 10^12 and beyond, as a chain of grids; and jumps of one degree along them.

A function v of the degree is held as v/(k + 1)^power, so that its growth costs no accuracy.
"""

from math import ceil, log

import numpy as np

from symlink.networks.floating.grid import WIDTH, Grid

_TINY = 1e-150  # the product of two smaller numbers is denormal, and a hundred times slower
_MOST_DOUBLINGS = 80


class Axis:
    """The first `kept` of the `degrees` are whole and in a row. With no `tail`, nothing jumps past them.

    So are those around each of the `turns`, where a weight changes its form. Polynomials span the rest.
    """

    def __init__(self, lowest: int, kept: int, order: int, tail: bool, turns: tuple[int, ...] = ()) -> None:
        self.lowest, self.order, self.tail = lowest, order, tail
        runs, reach = [[lowest + 1, lowest + kept]], 3 * order - 24  # in k + 1, which is never 0
        for turn in turns if tail else ():
            if turn - reach > runs[-1][1] + 4 * order:
                runs.append([turn - reach, turn + reach])
            runs[-1][1] = max(runs[-1][1], turn + reach)
        self.kept, grids = runs[0][1] - lowest, []
        for (first, last), (following, _) in zip(runs, runs[1:], strict=False):
            pieces = ceil(2 * log(following / last) / WIDTH)
            grids.append(Grid(order, pieces, first, last - first + 1, log(following / last) / pieces))
        grids.append(Grid(order, order * tail, runs[-1][0], runs[-1][1] - runs[-1][0] + 1))
        self.degrees = np.concatenate([*(grid.degrees[:-1] for grid in grids), grids[-1].degrees[-1:]]) - 1
        self._differences = {step: np.zeros((len(self.degrees),) * 2) for step in (1, -1)}
        start = 0
        for grid in grids:  # each shares its last point with the next
            stop = start + len(grid.degrees)
            self._differences[1][start:stop, start:stop] = grid.forward
            self._differences[-1][start + 1 : stop, start:stop] = -grid.backward[1:]
            start = stop - 1

    def change(self, step: int, power: int) -> np.ndarray:
        """v(k + step) - v(k), for a step of 1 or -1."""
        growth = np.expm1(power * np.log1p(step / (self.degrees + 1).clip(1 - min(step, 0))))
        if step > 0 and not self.tail:
            growth[-1] = 0
        return (1 + growth)[:, None] * self._differences[step] + np.diag(growth)

    def ageing(self, up: np.ndarray, down: np.ndarray, decay: float, power: int) -> np.ndarray:
        """The matrix A for which the weights w of a balance obey w A = source."""
        jumps = up[:, None] * self.change(1, power) + down[:, None] * self.change(-1, power)
        return decay * np.eye(len(up)) - jumps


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
