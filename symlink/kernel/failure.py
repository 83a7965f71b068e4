"""How the checker says no."""

from collections.abc import Mapping
from dataclasses import dataclass

from sympy import Basic, Expr, Symbol
from sympy.logic.boolalg import Boolean

from symlink.kernel.regions.region import Region


@dataclass(frozen=True)
class OpenSum:
    """A merged sum that no telescoper closed. The region is that of the variables outside the sum."""

    summand: Expr
    index: Symbol
    lower: Expr
    upper: Expr
    region: Region


class Unproved(Exception):
    """The claim is not proved, which need not make it false.

    `near` holds points where the proof broke down. `suspect` means that what was left is plainly not 0, or
    not defined, so that agreement at sample points should not be believed. `conditions` holds those
    that the proof had come to need. Most refusals are never read, so the `reason` is printed only on demand.
    """

    def __init__(
        self,
        *reason: str | Basic,
        open_sums: tuple[OpenSum, ...] = (),
        near: tuple[Mapping[Symbol, Expr], ...] = (),
        suspect: bool = False,
    ) -> None:
        super().__init__(*reason)
        self.open_sums = open_sums
        self.near = near
        self.suspect = suspect
        self.open_totals: tuple[OpenSum, ...] = ()  # sums over the unknowns of a system that need a lemma
        self.conditions: tuple[Boolean, ...] = ()

    def __str__(self) -> str:
        return "".join(map(str, self.args))


class OutOfReach(Unproved):
    """The proof was given up for its size. Sample points would not get to the place where it stopped."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason, suspect=True)
