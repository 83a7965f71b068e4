"""Which functions are real in a region, and between which bounds their values lie."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import sympy
from sympy import Expr, S

from symlink.kernel.constants.decisions import is_constant, strict_bounds
from symlink.kernel.expressions.polynomials import indeterminates
from symlink.kernel.expressions.root_powers import ROOT
from symlink.kernel.regions import compound_bounds

if TYPE_CHECKING:
    from symlink.kernel.regions.region import Region

_REAL_ON_REALS = (sympy.sign, sympy.KroneckerDelta, sympy.tan, sympy.cot, sympy.coth, sympy.erfc, sympy.ff)
_COUNTS = (sympy.fibonacci, sympy.lucas, sympy.catalan, sympy.subfactorial, sympy.factorial2)


class Bound(NamedTuple):
    """`side * (value - end)` is at least 0, or above 0 if strict."""

    side: int
    end: Expr
    strict: bool


def is_real(expression: Expr, region: Region) -> bool:
    atoms = indeterminates([expression])
    return all(atom != ROOT and (atom.is_Symbol or bounds_of(atom, region) is not None) for atom in atoms)


def _signed_like(expression: Expr, region: Region, end: Expr = S.Zero) -> list[Bound]:
    """Bounds of a value that lies on the side of `end` that the sign of the expression names."""
    sides = (side for side in (1, -1) if region.nonnegative(side * expression))
    return [Bound(side, end, region.positive(side * expression)) for side in sides]


def _of_power(base: Expr, exponent: Expr, region: Region) -> list[Bound] | None:
    if region.positive(base):
        beyond_base = _signed_like((base - 1) * (exponent - 1), region, base) if base.is_Rational else []
        return [Bound(1, S.Zero, True), *_signed_like((base - 1) * exponent, region, S.One), *beyond_base]
    if region.nonnegative(base) and region.nonnegative(exponent):
        return [Bound(1, S.Zero, False)]
    if region.is_integer(exponent):
        return [Bound(1, S.NegativeOne, False), Bound(-1, S.One, False)] if base == -1 else []
    return None


def _of_choice(choice: sympy.Piecewise, region: Region) -> list[Bound] | None:
    cases = [(term, region.given(test)) for term, test in choice.args]
    if not all(is_real(*case) for case in cases):
        return None
    if not all(where.nonnegative(term) for term, where in cases):
        return []
    return [Bound(1, S.Zero, all(where.positive(term) for term, where in cases))]


def bounds_of(atom: Expr, region: Region) -> list[Bound] | None:
    """Bounds of a function that is real wherever it is defined; None if it may not be real."""
    if is_constant(atom):
        if (ends := strict_bounds(atom)) is None:
            return None
        return [Bound(side, end, True) for side, end in zip((1, -1), ends, strict=True) if end is not None]
    if isinstance(atom, compound_bounds.KINDS):
        is_strict = compound_bounds.is_positive(atom, region)
        return None if is_strict is None else [Bound(1, S.Zero, is_strict)]
    if atom.is_Piecewise:
        return _of_choice(atom, region)
    if not (atom.args and all(isinstance(part, Expr) and is_real(part, region) for part in atom.args)):
        return None
    first, last, kind = atom.args[0], atom.args[-1], type(atom)
    if kind in (sympy.Pow, sympy.exp):
        return _of_power(first if atom.is_Pow else S.Exp1, last, region)
    if (
        kind is sympy.sin
        and first.has(sympy.Pow)
        and region.positive(first)
        and region.positive(S.Pi - first)
    ):
        return [Bound(1, S.Zero, True), Bound(-1, S.One, False)]
    if kind in (sympy.sin, sympy.cos):
        return [Bound(1, S.NegativeOne, False), Bound(-1, S.One, False)]
    if kind in (sympy.sinh, sympy.tanh, sympy.atan, sympy.asinh, sympy.erf):
        return _signed_like(first, region)
    if kind in (sympy.Min, sympy.Max):
        side = 1 if kind is sympy.Max else -1
        above_zero = kind is sympy.Min and all(map(region.positive, atom.args))
        return [Bound(side, part, False) for part in atom.args] + [Bound(1, S.Zero, True)] * above_zero
    if kind is sympy.zeta and region.positive(first - 1) and region.positive(last):
        return [Bound(1, S.One if len(atom.args) == 1 else S.Zero, True)]
    if kind is sympy.polylog and region.positive(last) and region.positive(1 - last):
        return [Bound(1, S.Zero, True)]
    if kind in _COUNTS and len(atom.args) == 1 and region.is_integer(first) and region.nonnegative(first):
        is_positive = kind is not sympy.subfactorial and (
            kind is not sympy.fibonacci or region.positive(first)
        )
        return [Bound(1, S.Zero, is_positive)]
    if kind in _REAL_ON_REALS or (kind in _COUNTS and region.is_integer(first)):
        return []
    if kind is sympy.uppergamma and region.positive(last):  # the integral of a positive function
        return [Bound(1, S.Zero, True)]
    if kind is sympy.lowergamma and region.positive(first) and region.positive(last):
        return [Bound(1, S.Zero, True)]
    if kind is sympy.cosh:
        return [Bound(1, S.One, False)]
    if kind is sympy.log:
        return _signed_like(first - 1, region) if region.positive(first) else None
    if kind is sympy.Abs:
        return [Bound(1, S.Zero, region.nonzero(first))]
    if kind in (sympy.floor, sympy.ceiling):
        side = 1 if kind is sympy.ceiling else -1
        return [Bound(side, first, False), Bound(-side, first + side, True)]
    if kind is sympy.Mod:
        return [Bound(1, S.Zero, False), Bound(-1, last, True)] if region.positive(last) else []
    if kind is sympy.harmonic and len(atom.args) == 1:
        return _signed_like(first, region) if region.positive(first + 1) else []
    return _of_gamma_quotient(kind, first, last, region)


def _of_gamma_quotient(kind: type, first: Expr, last: Expr, region: Region) -> list[Bound] | None:
    arguments = {
        sympy.gamma: (first,),
        sympy.beta: (first, last),
        sympy.factorial: (first + 1,),
        sympy.rf: (first, first + last),
        sympy.binomial: (first + 1, last + 1, first - last + 1),
    }.get(kind)
    if arguments is None:
        return None
    if all(map(region.positive, arguments)):
        return [Bound(1, S.Zero, True)]
    counts = kind is sympy.binomial and region.is_integer(first) and region.is_integer(last)
    return [Bound(1, S.Zero, False)] if counts and region.nonnegative(first) else []
