"""The steady state of a growing network whose nodes gain links at given rates f(k), with no cut-off.

Let (A v)(k) = f(k) (v(k+1) - v(k)), and let m be the lowest degree. The node-space equation says that the
mean of v over nodes is ((1 - A)^-1 v)(m). Let u(i) be the row vector that counts, by degree, the neighbours
of one node of degree i. The link-space equation becomes

    (1 + f(i)) (u(i) - u(i-1) - [degree m]) = u(i) A,

where the first row starts from the degrees of a new node's targets instead. On a `Grid` this is one Sylvester
equation. Past the grid f(k) is proportional to k, which sums a power-law tail exactly.

>>> grid = Grid(order=10, pieces=12)
>>> print(SteadyState(grid, grid.degrees / 2).degrees(3).round(6))
[0.       0.666667 0.166667 0.066667]
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack, schur
from threadpoolctl import ThreadpoolController

from symlink.networks.floating.grid import Grid

# At these sizes the threads of BLAS only wait for each other, and cost ten times the work.
one_thread = ThreadpoolController().select(user_api="blas").wrap(limits=1)


@dataclass(frozen=True)
class SteadyState:
    """`rates` holds f(k) at the points of `grid`. Arrays up to `size` are indexed by degree, from 0."""

    grid: Grid
    rates: np.ndarray

    @property
    def lowest(self) -> int:
        return int(self.grid.degrees[0])

    @property
    def slope(self) -> float:
        """f(k)/k at the end of the grid. The degree distribution falls as k^-(1 + 1/slope)."""
        return float(self.rates[-1] / self.grid.degrees[-1])

    @property
    def links_per_node(self) -> float:
        return self.lowest

    def doubt(self, power: int) -> float:
        """The rates are smooth, so a finer grid shows any error."""
        return 0

    def has_moment(self, power: int) -> bool:
        """Whether the mean of k^power over nodes converges. A borderline tail counts as divergent."""
        return power * self.slope < 1 - 1e-8

    def degrees(self, size: int) -> np.ndarray:
        """c(k)."""
        return np.pad(_degrees(self._first_rates(size + 1 - self.lowest)), (self.lowest, 0))

    def link_space(self, size: int) -> np.ndarray:
        """l(i,j)."""
        return np.pad(self.corner(size + 1 - self.lowest)[1], (self.lowest, 0))

    def corner(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """c(k) and l(i,j) at the first `count` degrees. Each row of l is a bidiagonal system."""
        f = self._first_rates(count)
        degrees = _degrees(f)
        influx = np.append(0, f * degrees)[:-1] / self.lowest
        links = np.zeros((count, count))
        for i in range(count):
            source = f[i - 1] * links[i - 1] if i else influx.copy()
            source[0] += influx[i]
            links[i] = lapack.dtbtrs(np.array([1 + f[i] + f, -f]), source, uplo="L")[0]
        return degrees, links

    def _first_rates(self, count: int) -> np.ndarray:
        return np.exp(self.grid.interpolate(np.log(self.rates), self.lowest + np.arange(count)))

    @one_thread
    def node_weights(self, power: int) -> np.ndarray:
        """The vector whose product with w is the mean of k^power w(k) over nodes."""
        identity = np.eye(len(self.rates))
        ageing = self.rates[:, None] * self.grid.forward_scaled(power)
        return np.linalg.solve((identity - ageing).T, identity[0]) * float(self.lowest) ** power

    @one_thread
    def neighbour_means(self, power: int) -> np.ndarray:
        """The mean of j^power over the neighbours of a node, at each degree of the grid."""
        k, f = self.grid.degrees, self.rates
        step = self.grid.forward_scaled(power)
        sources = np.zeros_like(step)
        sources[0] = (self.node_weights(power + 1) * f / k) @ (np.eye(len(k)) + step)
        sources[1:, 0] = k[0] ** power
        # The unknown is u(i)/i, which stays bounded.
        along_rows = (1 + f)[:, None] * ((1 - 1 / k)[:, None] * self.grid.backward + np.diag(1 / k))
        # Both factors are block upper triangular, so their Schur forms never mix large and small degrees.
        left, left_basis = schur(along_rows.T)
        right, right_basis = schur(-f[:, None] * step)
        known = left_basis.T @ (((1 + f) / k)[:, None] * sources) @ right_basis
        solution, scale, _ = lapack.dtrsyl(left, right, known, trana="T")
        return left_basis @ (solution @ right_basis.sum(axis=0)) / scale

    def means_by_degree(self, power: int, size: int) -> np.ndarray:
        """The same at each whole degree; nan where no node has that degree."""
        degrees = np.arange(size + 1.0)
        return np.where(
            degrees < self.lowest, np.nan, self.grid.interpolate(self.neighbour_means(power), degrees)
        )

    def total(self) -> float:
        """The sum of the whole link-space."""
        return float(self.node_weights(1) @ self.neighbour_means(0)) / self.lowest

    def assortativity(self) -> float:
        """The correlation of the degrees at the two ends of a link. It needs the third moment."""
        weights = self.node_weights(3) / (2 * self.lowest)
        mean = self.node_weights(2).sum() / (2 * self.lowest)
        product = weights @ (self.neighbour_means(1) / self.grid.degrees)
        return float((product - mean**2) / (weights.sum() - mean**2))


def _degrees(rates: np.ndarray) -> np.ndarray:
    return np.cumprod(np.append(1, rates)[:-1] / (1 + rates))
