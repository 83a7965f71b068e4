"""Differential equations with initial values have one solution.

Picard and Lindelöf: finitely many equations x' = F(t, x), with F smooth near a solution, have no other
solution with the same initial values. That also holds, one after another, if each of infinitely many
equations mentions only its own term and finitely many earlier ones.

If each equation mentions finitely many terms, in any order, then differentiating again and again fixes all
derivatives at the start. So there is at most one solution that is analytic in time.
"""

from typing import NamedTuple

from sympy import Derivative, Dummy, Expr, Piecewise, Tuple
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.kernel.definedness import conditions_for
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import System
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import occurrences
from symlink.kernel.rules.analytic import is_analytic
from symlink.kernel.rules.uniqueness.iteration import general_place, left_open, orders_of
from symlink.kernel.systems.rates import has_ends, linear_parts
from symlink.kernel.systems.solutions import Solution, region_of, with_formulas


class _Equation(NamedTuple):
    """The derivative of `term` is `rate` on `region`."""

    term: Expr
    rate: Expr
    region: Region


def finitely_many(solution: Solution) -> str | None:
    system, equations = solution.system, _explicit(solution)
    if equations is None:
        return None
    ranges = [(u.term.args[:-1], region_of(system, solution.known, u.domain)) for u in system.unknowns]
    if all(has_ends(i, region, tuple(set(indices) - {i})) for indices, region in ranges for i in indices):
        return "Finitely many differential equations have only one solution with given initial values."
    seen = [(each.term, *found) for each in equations for found in occurrences(each.rate, each.region)]
    earlier = [
        (term, own, around) for own, term, around in seen if isinstance(term, AppliedUndef) and term != own
    ]
    for order in (order for order in orders_of(system, solution.known) if len(order.places) == 1):
        if all(around.is_empty() or order.is_before(term, own, around) for term, own, around in earlier):
            return (
                "Each term obeys a differential equation in itself and earlier terms, with a given initial "
                "value, so by induction there is no other solution."
            )
    return None


def one_analytic(solution: Solution) -> str | None:
    system = solution.system
    if system.time is None or _explicit(solution) is None:
        return None
    for unknown in system.unknowns:
        if not is_analytic(
            solution.formulas[unknown.term], system.time, region_of(system, solution.known, unknown.domain)
        ):
            return None
    return "The equations fix every derivative at the start, so no other solution is analytic in time."


def has_initial_values(system: System, known: Region) -> bool:
    given = []
    for constraint in system.constraints:
        residual = constraint.left - constraint.right
        terms = list(residual.atoms(AppliedUndef))
        if (
            len(terms) == 1
            and terms[0].args[-1] == system.start
            and not residual.has(Derivative)
            and linear_parts(residual)
        ):
            slope = residual.xreplace({terms[0]: (mark := Dummy())}).diff(mark)
            where = general_place(system, terms[0], constraint.where)
            if (
                slope.is_Rational
                and slope != 0
                and where is not None
                and terms[0].free_symbols <= residual.free_symbols
            ):
                given.append((terms[0], where))
    return not left_open(system, given, known)


def _explicit(solution: Solution) -> list[_Equation] | None:
    """An equation with an analytic rate for every term, if each has that and an initial value."""
    system, time = solution.system, solution.system.time
    if (
        time is None
        or not all(unknown.term.args for unknown in system.unknowns)
        or not has_initial_values(system, solution.known)
    ):
        return None
    found: list[_Equation] = []
    covered: list[tuple[Expr, tuple[Boolean, ...]]] = []
    for constraint in system.constraints:
        residual = constraint.left - constraint.right
        if len(rates := list(residual.atoms(Derivative))) != 1 or not isinstance(rates[0].expr, AppliedUndef):
            continue
        marked = residual.xreplace({rates[0]: (mark := Dummy())})
        if any(test.has(mark) for choice in marked.atoms(Piecewise) for _, test in choice.args):
            continue
        slope, region = marked.diff(mark), region_of(system, solution.known, constraint.where)
        where = general_place(system, rates[0].expr, constraint.where)
        is_now = all(term.args[-1] == time for term in residual.atoms(AppliedUndef))
        if (
            rates[0].variables == (time,)
            and is_now
            and where is not None
            and not slope.has(mark, AppliedUndef)
        ):
            rate = marked.xreplace({mark: 0})
            if region.nonzero(slope) and _is_regular(Tuple(rate, slope), solution, region):
                found.append(_Equation(rates[0].expr, rate, region))
                covered.append((rates[0].expr, where))
    return None if left_open(system, covered, solution.known) else found


def _is_regular(parts: Tuple, solution: Solution, region: Region) -> bool:
    def meaning(part: Expr, *_: Region) -> Expr:
        return with_formulas(part, solution.formulas)

    try:
        is_defined = not conditions_for(parts, region, frozenset(), meaning)
    except Unproved:
        return False
    return is_defined and is_analytic(parts, solution.system.time, region, meaning)
