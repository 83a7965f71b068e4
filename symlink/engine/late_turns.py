"""When agreement at sample points says nothing of the points beyond them."""

import sympy
from sympy import Basic, Product, Rational, Sum, binomial, factorial, ff, gamma, rf
from sympy.core.relational import Relational
from sympy.functions.elementary.piecewise import ExprCondPair

from symlink.kernel.regions.branches import BY_CASES
from symlink.kernel.regions.inequalities import linear_form

_FARTHEST_TURN = 200
_UNWINDING = (sympy.asin, sympy.acos, sympy.atan, sympy.acot, sympy.arg, sympy.log)
_WINDING = (sympy.sin, sympy.cos, sympy.tan, sympy.cot, sympy.I)


def may_turn_late(formula: Basic) -> bool:
    """Whether a number in a formula could make it change its form beyond the points that were compared."""
    arguments = _arguments(formula, *BY_CASES, binomial, factorial, gamma, ff, rf)
    limits = (limit for total in formula.atoms(Sum, Product) for limit in total.limits)
    parts = (*arguments, *formula.atoms(Relational), *limits)
    return any(max(abs(x.p), x.q) > _FARTHEST_TURN for part in parts for x in part.atoms(Rational))


def may_turn_anywhere(formula: Basic) -> bool:
    """Whether a formula changes its form at places that its numbers do not show, as floor(log(n)/20) does."""
    turns = (*_arguments(formula, *BY_CASES), *(test.lhs - test.rhs for test in formula.atoms(Relational)))
    if any(part.free_symbols and linear_form(part) is None for part in turns):
        return True
    return any(part.free_symbols and part.has(*_WINDING) for part in _arguments(formula, *_UNWINDING))


def _arguments(formula: Basic, *kinds: type) -> list[Basic]:
    return [
        part for call in formula.atoms(*kinds) for part in call.args if not isinstance(part, ExprCondPair)
    ]
