"""Telescoping: if t(k) = G(k+1) - G(k) for k from a to b, then the sum of those terms is G(b+1) - G(a).

G must be defined from a to b + 1, and b >= a - 1.
"""

from typing import NamedTuple

from sympy import Expr

from symlink.kernel.certificates import Telescoper
from symlink.kernel.expressions.arithmetic import minus, plus
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.failure import Unproved
from symlink.kernel.regions.scopes import Range, inert_roots, substitute


class Telescoped(NamedTuple):
    """The sum is `value`, if `antidifference` is defined on its range and `residual` is 0 for each term."""

    antidifference: Range
    residual: Expr
    value: Expr


def telescoped(total: Range, hint: Telescoper) -> Telescoped:
    term, k, lower, upper = total
    if hint.index != k and k in symbols_in(hint.antidifference):
        raise Unproved("the telescoper belongs to another sum")
    g = Range(substitute(inert_roots(hint.antidifference), {hint.index: k}), k, lower, plus(upper, 1))
    return Telescoped(g, minus(plus(term, g.term), g.at(plus(k, 1))), minus(g.at(g.upper), g.at(lower)))
