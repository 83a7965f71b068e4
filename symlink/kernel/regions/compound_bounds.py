"""Signs of sums, products, and the functions that are series of positive terms."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy
from sympy import Dummy, Expr

from symlink.kernel.expressions.substitution import substitute

if TYPE_CHECKING:
    from symlink.kernel.regions.region import Region

KINDS = (sympy.Sum, sympy.Product, sympy.besseli, sympy.hyper)


def is_positive(atom: Expr, region: Region) -> bool | None:
    """True if it is positive wherever it is defined, False if only not negative, and None if not known."""
    if isinstance(atom, sympy.Sum | sympy.Product):
        return _of_range(atom, region)
    if isinstance(atom, sympy.besseli):
        order, x = atom.args
        if not ((region.is_integer(order) or region.positive(order + 1)) and region.nonnegative(x)):
            return None
        return region.positive(x)
    upper, lower, x = atom.ap, atom.bq, atom.argument
    if len(upper) == len(lower) == 1 and region.nonnegative(-x):  # by Kummer's transformation
        upper, x = (lower[0] - upper[0],), -x
    is_series = len(upper) <= len(lower) or (len(upper) == len(lower) + 1 and region.positive(1 - x))
    has_signs = all(map(region.nonnegative, (*upper, x))) and all(map(region.positive, lower))
    return True if is_series and has_signs else None


def _of_range(total: Expr, region: Region) -> bool | None:
    (variable, lower, upper), step = total.limits[-1], Dummy()
    is_plain = len(total.limits) == 1 and region.is_integer(lower) and region.is_integer(upper)
    if not (is_plain and region.nonnegative(upper - lower + 1)):
        return None
    term = substitute(total.function, {variable: step})
    inside = region.with_integers(step).given(step >= lower, step <= upper)
    if inside.positive(term):
        return isinstance(total, sympy.Product) or region.nonnegative(upper - lower)
    return False if inside.nonnegative(term) else None
