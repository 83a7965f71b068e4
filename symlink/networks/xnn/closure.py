"""The self-consistent steady state of xnn: rates f(k) = a + (1 - a) k beta(k) that give back their own beta.

The fixed point is found by Anderson acceleration in log f, on a coarse grid and then on a finer and longer
one. The difference between the two solutions estimates the numerical error.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from symlink.networks.floating.grid import KEPT, Grid
from symlink.networks.floating.steady import SteadyState

_COARSE, _FINE = (10, 13), (12, 15)  # order and pieces
_MOST_SWEEPS = 90
_MEMORY = 12
_PLAIN_SWEEPS = 3
_SETTLED = 3e-13  # the change in log f at which rounding takes over
_ACCEPTED = 1e-8
_LEAST_A = 1e-7  # rounding errors grow as 1/a
LEAST_SLOPE = 0.01  # below it, the far tail has no weight in any sum


class NotConverged(ArithmeticError):
    """No steady state was found. The message says why."""


@dataclass(frozen=True)
class Solution:
    """A steady state, and the change in log f that one more sweep makes at low degrees and anywhere."""

    state: SteadyState
    head_change: float
    change: float

    @property
    def residual(self) -> float:
        """The change that matters. A thin tail settles slowly, so only the head is asked to."""
        return self.change if self.state.slope > LEAST_SLOPE else 10 * self.head_change


@lru_cache(maxsize=8)
def solve_closure(a: float) -> tuple[Solution, Solution]:
    """The coarse and the fine solution, or NotConverged."""
    if a < _LEAST_A:
        raise NotConverged(
            f"the iteration does not converge for a below {_LEAST_A:g}, where hubs take nearly every link"
        )
    grid = Grid(*_COARSE)
    coarse = _iterate(a, grid, np.log(a + 0.7 * (1 - a) ** 2 * grid.degrees))
    finer = Grid(*_FINE)
    guess = grid.interpolate(np.log(coarse.state.rates / grid.degrees), finer.degrees)
    fine = _iterate(a, finer, guess + np.log(finer.degrees))
    if not fine.head_change < _ACCEPTED:
        raise NotConverged(
            f"the self-consistent iteration does not converge: after {_MOST_SWEEPS} sweeps "
            f"the rates still change by {fine.head_change:.0e}"
        )
    return coarse, fine


def steady_state(a: float) -> SteadyState:
    """The steady state, with its arrays `degrees(size)` and `link_space(size)`; or NotConverged."""
    return solve_closure(a)[1].state


def _iterate(a: float, grid: Grid, guess: np.ndarray) -> Solution:
    k = grid.degrees
    sweeps: list[Solution] = []
    images: list[np.ndarray] = []
    changes: list[np.ndarray] = []
    for _ in range(_MOST_SWEEPS):
        # 0 <= beta <= 1 holds for the solution, and keeps every iterate meaningful.
        logarithms = np.clip(guess, np.log(a), np.log(a + (1 - a) * k))
        state = SteadyState(grid, np.exp(logarithms))
        image = np.log(a + (1 - a) * k * np.clip(state.neighbour_means(-1), 0, 1))
        change = image - logarithms
        found = Solution(state, float(abs(change[:KEPT]).max()), float(abs(change).max()))
        if not np.isfinite(found.change):
            raise NotConverged("the self-consistent iteration does not converge: its rates overflow")
        sweeps.append(found)
        if found.residual < _SETTLED:
            break
        images, changes = [*images[-_MEMORY:], image], [*changes[-_MEMORY:], change]
        weighted = np.array(changes) / (1 if state.slope > LEAST_SLOPE else k)
        guess = image if len(images) <= _PLAIN_SWEEPS else _extrapolate(images, weighted)
    return min(sweeps, key=lambda sweep: sweep.residual)


def _extrapolate(images: list[np.ndarray], changes: np.ndarray) -> np.ndarray:
    """The combination of recent sweeps whose change is least."""
    shares = np.linalg.lstsq(np.diff(changes, axis=0).T, changes[-1])[0]
    return images[-1] - shares @ np.diff(images, axis=0)
