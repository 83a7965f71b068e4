"""The range of degrees that suits a model, and which of them to mark."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from symlink.errors import InputError
from symlink.networks.theory.arrays import Theory

DEFAULT_SIZE = 1000
FAINT = 1e-12  # sums that come from a subtraction are rounding not far below this

_LONGEST_LINEAR_AXIS = 200
_ROWS = 8
_MARKS = 28


@dataclass(frozen=True)
class Scale:
    """The degrees from `first` to `last`, on a logarithmic axis if the tail is heavy."""

    first: int
    last: int
    logarithmic: bool

    @classmethod
    def of(cls, theory: Theory, trim: bool) -> Scale:
        """With `trim`, the range ends where the degree distribution has faded."""
        present = np.flatnonzero(theory.degrees[1:] > FAINT) + 1
        if len(present) == 0 or present[0] >= theory.size:
            raise InputError(
                f"The model has next to no nodes with a degree below {theory.size}. Raise --size."
            )
        first, faded = int(present[0]), int(present[-1])
        last = min(theory.size, max(faded, first + _ROWS)) if trim else theory.size
        return cls(first, last, last > max(_LONGEST_LINEAR_AXIS, 10 * first))

    @property
    def degrees(self) -> np.ndarray:
        return np.arange(self.first, self.last + 1)

    def marks(self) -> np.ndarray:
        """Degrees that are evenly spaced along the axis, for markers."""
        return self._spaced(self.last, _MARKS)

    def rows(self) -> np.ndarray:
        """A few degrees from the lower part of the axis, each to be drawn as a curve."""
        top = (self.last**2 * self.first) ** (1 / 3) if self.logarithmic else (self.first + self.last) / 2
        return self._spaced(int(top + 0.5), _ROWS)

    def _spaced(self, last: int, count: int) -> np.ndarray:
        if self.logarithmic:
            return np.unique(np.geomspace(self.first, last, count).round().astype(int))
        return np.arange(self.first, last + 1, max(1, round((last - self.first) / (count - 1))))
