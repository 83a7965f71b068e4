"""Telescoping: if t(k) = G(k+1) - G(k) for k from a to b, then the sum of those terms is G(b+1) - G(a).

G must be defined from a to b + 1, and b >= a - 1.
"""

from typing import NamedTuple

from sympy import Expr

from symlink.kernel.certificates import Telescoper
from symlink.kernel.failure import Unproved
from symlink.kernel.regions.scopes import Range, inert_roots, substitute


class Telescoped(NamedTuple):
    """The sum is `value`, if `antidifference` is defined on its range and `residual` is 0 for each term."""

    antidifference: Range
    residual: Expr
    value: Expr


def telescoped(total: Range, hint: Telescoper) -> Telescoped:
    term, k, lower, upper = total
    if hint.index != k and hint.antidifference.has_free(k):
        raise Unproved("the telescoper belongs to another sum")
    g = Range(substitute(inert_roots(hint.antidifference), {hint.index: k}), k, lower, upper + 1)
    return Telescoped(g, term - g.at(k + 1) + g.term, g.at(upper + 1) - g.at(lower))
