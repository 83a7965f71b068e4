"""Induction: an expression is 0 because it obeys a linear recurrence and starts with zeros.

If c_0 D(n) + ... + c_r D(n+r) = 0 with c_r never 0, and D is 0 wherever that does not fix it, then D = 0.
With r = 0, that parts the region in two at the start, and each part may have an induction of its own.
"""

from sympy import Ge, Symbol
from sympy.logic.boolalg import Boolean

from symlink.kernel.certificates import Induction
from symlink.kernel.definedness import require_defined
from symlink.kernel.expressions.arithmetic import plus, times
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.failure import Unproved
from symlink.kernel.identity import Goal, reach
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import substitute
from symlink.kernel.rules.continuity import almost_never_zero


def reach_by_induction(goal: Goal, inductions: tuple[Induction, ...]) -> None:
    """Prove the goal by one of the inductions, or else directly."""
    failures = []
    for hint in inductions:
        if hint.index in goal.region.integers & symbols_in(goal.expression):
            try:
                return _induct(goal, hint, tuple(other for other in inductions if other != hint))
            except Unproved as failure:
                failures.append(failure)
    try:
        return reach(goal)
    except Unproved as last:
        last.open_sums = (*(total for failure in failures for total in failure.open_sums), *last.open_sums)
        raise


def window_of(region: Region, n: Symbol, order: int) -> list[Boolean]:
    """The step from n applies where n, ..., n + order lie in the region. The rest are base cases."""
    bounds = [relation for relation in region.relations() if n in symbols_in(relation)]
    return [substitute(bound, {n: plus(n, shift)}) for shift in range(order + 1) for bound in bounds]


def _induct(goal: Goal, hint: Induction, others: tuple[Induction, ...]) -> None:
    n, order = hint.index, len(hint.coefficients) - 1
    if order < 0 or n in symbols_in(hint.start) or not goal.region.is_integer(hint.start):
        raise Unproved("an induction needs coefficients, and an integer start")
    leading, is_started = hint.coefficients[-1], built(Ge, n, hint.start)
    steps_from = window_of(goal.region, n, order)
    if not goal.region.given(is_started, *steps_from).nonzero(leading):
        goal = goal.made_generic()
        steps_from = window_of(goal.region, n, order)  # the region has been opened
    window = dict.fromkeys([is_started, *steps_from])
    shifts = [{n: plus(n, shift)} for shift in range(order + 1)]
    terms = zip(hint.coefficients, shifts, strict=True)
    step = plus(*[times(c, substitute(goal.expression, shift)) for c, shift in terms])
    for region in goal.region.where(*window):
        for coefficient in hint.coefficients:
            require_defined(coefficient, region)
        if not (almost_never_zero(leading, region) if goal.generic else region.nonzero(leading)):
            raise Unproved(f"the leading coefficient {leading} may be 0")
        reach_by_induction(goal._replace(expression=step, region=region), () if order else others)
    for region in goal.region.without(substitute(relation, {n: plus(n, -order)}) for relation in window):
        reach_by_induction(goal._replace(region=region), others)
