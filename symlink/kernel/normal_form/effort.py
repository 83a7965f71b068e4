"""How much a normal form does to find relations. It is equal to its expression whatever the effort."""

from enum import IntEnum


class Effort(IntEnum):
    NEAR_SHIFTS = 0  # functions whose arguments differ by a small integer; most identities need no more
    FORMULAS = 1  # Gauss's and Euler's formulas, and cases in which more may cancel
    FAR_SHIFTS = 2
