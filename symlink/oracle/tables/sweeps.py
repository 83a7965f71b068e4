"""A two-index recurrence, one whole antidiagonal at a time.

No cell of an antidiagonal depends on another, so NumPy can take them together. The same sweep runs on
float64, on exact rationals and on balls. Terms outside the domain count as 0.
"""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import as_strided
from numpy.typing import NDArray

from symlink.deadline import paced
from symlink.kernel.problems import Recurrence
from symlink.oracle.evaluation.evaluator import Evaluator
from symlink.oracle.tables.diagonals import stretches
from symlink.oracle.tables.vectors import Formula, Front, Kind

SMALLEST = np.finfo(float).smallest_normal
_BAND = 32


class Sweep(Front):
    """Fills `table[i, j]` for indices from 0 to `size`. If `symmetric`, half is computed and mirrored."""

    def __init__(
        self, recurrence: Recurrence, size: int, kind: Kind, evaluator: Evaluator, symmetric: bool
    ) -> None:
        super().__init__(recurrence, size, kind, evaluator)
        self._symmetric, self._underflow = symmetric, False
        self._stretches = [
            (Formula(self, stretch).solved(), stretch.low.tolist(), stretch.high.tolist())
            for stretch in stretches(recurrence, size, symmetric)
        ]

    def run(self) -> NDArray[Any]:
        """Raises FloatingPointError if a float overflows or is undefined."""
        size, pad = self.size, self.reach
        table: NDArray[Any] = np.empty((size + 1, size + 1), self.kind.dtype)
        blank: NDArray[Any] = np.full(size + 1 + pad, self.kind.convert(0), self.kind.dtype)
        self.recent.update(dict.fromkeys(range(-pad, 0), blank))
        with np.errstate(all="raise", under="call", call=self._note_underflow):
            for start in range(0, 2 * size + 1, _BAND):
                band = np.tile(blank, (min(_BAND, 2 * size + 1 - start), 1))
                for s, line in paced(enumerate(band, start)):
                    self.recent[s] = line
                    self._fill(s, line[pad:])
                    del self.recent[s - pad]
                _store(band[:, pad:].T, start, table)
        return table

    def _fill(self, s: int, line: NDArray[Any]) -> None:
        first, last = (0, s) if s < self.size else (s - self.size, self.size)
        for solved, lows, highs in self._stretches:
            low, high = lows[s], highs[s]
            if low < high:
                line[low:high] = solved((s, low, high))
        if self._underflow:  # subnormal numbers are slow, and the smallest one never rounds away
            computed = line[first : (s // 2 if self._symmetric else last) + 1]
            computed[np.abs(computed) < SMALLEST] = 0
        if self._symmetric:
            line[s // 2 + 1 : last + 1] = line[first : (s + 1) // 2][::-1]

    def _note_underflow(self, *_: Any) -> None:
        self._underflow = True


def _store(band: NDArray[Any], start: int, table: NDArray[Any]) -> None:
    """Copy band[i, n] to table[i, start + n - i]. A band at a time, the writes fill whole cache lines."""
    size, width = len(table) - 1, band.shape[1]
    skewed = as_strided(table.reshape(-1)[start:], band.shape, (size * table.itemsize, table.itemsize))
    first, last = max(0, start - size), min(start + width, size + 1)
    inner = range(max(0, start + width - 1 - size), min(start, size) + 1)  # rows that the whole band crosses
    skewed[inner.start : inner.stop] = band[inner.start : inner.stop]
    for low, high in ((first, min(inner.start, last)), (inner.stop, last)):
        j = start + np.arange(width) - np.arange(low, high)[:, None]
        np.copyto(skewed[low:high], band[low:high], where=(j >= 0) & (j <= size))
