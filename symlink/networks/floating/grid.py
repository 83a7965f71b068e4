"""Functions of the degree, from 1 to 10^13 and beyond, held as a few hundred values.

Small degrees are all kept. Larger ones fall into pieces of equal width in log k, and on each piece a function
is the polynomial in log k through its values at near-Chebyshev points. A step from k to k + 1 is then a
matrix, whose error falls geometrically with the order of the polynomials.

>>> grid = Grid(order=12, pieces=3)
>>> k = grid.degrees
>>> bool(np.allclose((grid.forward @ (1 / k))[:-1], (1 / (k + 1) - 1 / k)[:-1], rtol=1e-8, atol=0))
True
"""

import numpy as np
from numpy.polynomial import chebyshev

KEPT = 48  # this many of the lowest degrees are all points of the grid
WIDTH = 2.0  # of a piece, in log k


class Grid:
    """The points `degrees`, and the matrices `forward`, w(k+1) - w(k), and `backward`, w(k) - w(k-1).

    The last row of `forward` is zero: past the last point, a function is taken to be constant.
    """

    def __init__(
        self, order: int, pieces: int, lowest: int = 1, kept: int = KEPT, width: float = WIDTH
    ) -> None:
        self._order, self._width = order, width
        spread = (1 - np.cos(np.pi * np.arange(1, order + 1) / order)) / 2
        logarithms = width * (np.arange(pieces)[:, None] + spread).ravel()
        whole = lowest + np.arange(float(kept))
        self.degrees = np.concatenate([whole, whole[-1] * np.exp(logarithms)])
        self._pieces = [slice(n, n + order + 1) for n in range(kept - 1, len(self.degrees) - 1, order)]
        size = len(self.degrees)
        self.forward = np.eye(size, k=1) - np.eye(size)
        self.backward = np.eye(size) - np.eye(size, k=-1)
        self.forward[-1] = 0
        for piece in self._pieces:
            # Each difference leans towards the side that it takes its information from.
            self.forward[piece.start : piece.stop - 1, piece] = self._difference(piece, 1)[:-1]
            self.backward[piece.start + 1 : piece.stop, piece] = -self._difference(piece, -1)[1:]

    def forward_scaled(self, power: int) -> np.ndarray:
        """`forward` for functions k^power w(k), acting on w: their growth then costs no accuracy."""
        growth = np.expm1(power * np.log1p(1 / self.degrees))
        return (1 + growth)[:, None] * self.forward + np.diag(growth)

    def interpolate(self, values: np.ndarray, degrees: np.ndarray) -> np.ndarray:
        """The function with these values on the grid, at other degrees."""
        found = np.interp(degrees, self.degrees, values)
        for piece in self._pieces:
            inside = (self.degrees[piece][0] < degrees) & (degrees <= self.degrees[piece][-1])
            series = np.linalg.solve(self._basis(piece), values[piece])
            found[inside] = chebyshev.chebval(self._position(piece, degrees[inside]), series)
        return found

    def _position(self, piece: slice, degrees: np.ndarray) -> np.ndarray:
        return 2 * np.log(degrees / self.degrees[piece.start]) / self._width - 1

    def _basis(self, piece: slice) -> np.ndarray:
        return chebyshev.chebvander(self._position(piece, self.degrees[piece]), self._order)

    def _difference(self, piece: slice, step: int) -> np.ndarray:
        """w(k + step) - w(k) by Taylor's formula, which is exact here and does not cancel at large k."""
        basis = self._basis(piece)
        distance = 2 * np.log1p(step / self.degrees[piece])[:, None] / self._width
        derivative: np.ndarray = np.eye(self._order + 1)
        factor = np.ones_like(distance)
        total = np.zeros_like(basis)
        for n in range(1, self._order + 1):
            derivative = chebyshev.chebder(derivative)
            factor = factor * distance / n
            total += factor * (basis[:, : len(derivative)] @ derivative)
        return np.linalg.solve(basis.T, total.T).T
