"""When agreement at sample points says nothing of the points beyond them."""

import sympy
from sympy import Basic, Function, Ne, Pow, Product, Rational, Sum, binomial, ff, rf
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.functions.elementary.piecewise import ExprCondPair
from sympy.logic.boolalg import Boolean

from symlink.kernel.expressions.linear import linear_form
from symlink.kernel.regions.branches import BY_CASES

_FARTHEST_TURN, _FIRST_FEW = 200, 24
_HYPERGEOMETRIC = {binomial, ff, rf, sympy.factorial, sympy.gamma, sympy.Piecewise, sympy.KroneckerDelta}
_UNWINDING = (sympy.asin, sympy.acos, sympy.atan, sympy.acot, sympy.arg, sympy.log)
_WINDING = (sympy.sin, sympy.cos, sympy.tan, sympy.cot, sympy.I)


def may_turn_late(formula: Basic, reach: int = _FARTHEST_TURN) -> bool:
    """Whether a number in a formula could make it change its form beyond the points that were compared."""
    roots = (part for power in formula.atoms(Pow) if not power.exp.is_Integer for part in power.args)
    moving = (part for part in (*_arguments(formula, Function, *BY_CASES), *roots) if part.free_symbols)
    limits = (limit for total in formula.atoms(Sum, Product) for limit in total.limits)
    parts = (*moving, *_arguments(formula, *BY_CASES, binomial, ff, rf), *formula.atoms(Relational), *limits)
    return any(max(abs(x.p), x.q) > reach for part in parts for x in part.atoms(Rational))


def keeps_its_shape(formula: Basic, start: int) -> bool:
    """Whether a formula is like a hypergeometric term from a few steps past `start` on."""
    kinds = {type(call) for call in formula.atoms(Function, *BY_CASES) if not isinstance(call, AppliedUndef)}
    exponents = (power.exp for power in formula.atoms(Pow) if power.exp.free_symbols)
    is_plain = kinds <= _HYPERGEOMETRIC and all(linear_form(exponent) for exponent in exponents)
    return is_plain and not (may_turn_anywhere(formula) or may_turn_late(formula, start + _FIRST_FEW))


def may_turn_anywhere(formula: Basic) -> bool:
    """Whether a formula changes its form at places that its numbers do not show, as floor(log(n)/20) does."""
    turns = (*_arguments(formula, *BY_CASES), *(test.lhs - test.rhs for test in formula.atoms(Relational)))
    if any(part.free_symbols and linear_form(part) is None for part in turns):
        return True
    return any(part.free_symbols and part.has(*_WINDING) for part in _arguments(formula, *_UNWINDING))


def may_jump(formula: Basic, conditions: tuple[Boolean, ...]) -> bool:
    """Whether a function with branches may jump at an excluded curve, whose far side samples may miss."""
    curves = [test.free_symbols for test in conditions if isinstance(test, Ne) and len(test.free_symbols) > 1]
    roots = (power.base for power in formula.atoms(Pow) if power.exp.is_Rational and power.exp.q > 1)
    arguments = (*_arguments(formula, *_UNWINDING), *roots)
    return any(curve <= part.free_symbols for curve in curves for part in arguments)


def _arguments(formula: Basic, *kinds: type) -> list[Basic]:
    return [
        part for call in formula.atoms(*kinds) for part in call.args if not isinstance(part, ExprCondPair)
    ]
