"""Limits at infinity of rational functions, by degrees and leading coefficients."""

from __future__ import annotations

from sympy import Expr, Limit, S

from symlink.algebra.polynomials import RationalFunctions, coefficients
from symlink.algebra.region import Region
from symlink.proof.failure import Unproved
from symlink.proof.obligations import Obligations


def value_of_limit(limit: Limit, region: Region, record: Obligations) -> Expr:
    function, variable, place = limit.args[:3]
    field = RationalFunctions(function, variable)
    if place is not S.Infinity or any(atom.has(variable) and atom != variable for atom in field.generators):
        raise Unproved("only limits of rational functions at infinity can be proved")
    ratio, position = field.of(function), field.generators.index(variable)
    top, bottom = ([field.expanded(c) for c in coefficients(p, position)] for p in (ratio.top, ratio.bottom))
    for coefficient in (*top, *bottom):
        record.defined(coefficient, region)
    record.nonzero(bottom[-1], region)
    if len(top) <= len(bottom):
        return top[-1] / bottom[-1] if len(top) == len(bottom) else S.Zero
    for infinity in (S.Infinity, S.NegativeInfinity):
        if region.positive(top[-1] / bottom[-1] * (1 if infinity > 0 else -1)):
            return infinity
    raise Unproved("the limit depends on the sign of a parameter")
