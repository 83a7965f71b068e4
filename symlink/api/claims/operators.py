"""S, W and G, whose `doit` gives closed forms that the engine finds and proves.

>>> from sympy import Symbol
>>> S(1, 2).doit(), G(Symbol("n", integer=True, nonnegative=True)).doit()
(j*(j - 1)/2, binomial(j + n - 1, n))
"""

from functools import partial

from sympy import Expr

from symlink.algebra.operators import G, Operator, S, W
from symlink.api.options import in_worker
from symlink.deadline import Budget, OutOfTime
from symlink.engine.claims.identities import spelt_out
from symlink.engine.road import settle
from symlink.errors import InputError
from symlink.records.candidates import NoMethod
from symlink.syntax.expressions.sympy_objects import adopt
from symlink.syntax.problems.identities import parse_identity

__all__ = ["G", "S", "W"]

_SECONDS = 60


def _closed_form(operator: Expr) -> Expr:
    """A formula that is proved wherever the operator is defined, or else the operator."""
    try:
        return in_worker(partial(_proved_form, operator), Budget(_SECONDS))
    except OutOfTime:
        return operator


def _proved_form(operator: Expr) -> Expr:
    try:
        identity = spelt_out(parse_identity(operator))
    except (NoMethod, InputError):
        return operator
    result = settle(identity.quantity(identity.left), budget=Budget(_SECONDS), values=False).result
    if result.status != "proved" or not set(result.conditions) <= set(identity.facts.relations):
        return operator
    return result.expression.xreplace({adopt(symbol): symbol for symbol in operator.free_symbols})  # type: ignore[union-attr]


Operator.closed_form = staticmethod(_closed_form)
