"""Closed forms of sums."""

from __future__ import annotations

from sympy import Expr, S, Symbol

from symlink.algebra.hypergeometric import tidy
from symlink.algebra.region import Region
from symlink.solvers.sums.gosper import antidifference


def closed_sum(term: Expr, index: Symbol, lower: Expr, upper: Expr, region: Region) -> Expr | None:
    """An unproved closed form of a sum, for other solvers to build on."""
    found = antidifference(term, index)
    if found is None or upper is S.Infinity:
        return None
    found = tidy(found, region.with_integers(index).given(index >= lower, index <= upper + 1))
    return tidy(found.subs(index, upper + 1) - found.subs(index, lower), region)
