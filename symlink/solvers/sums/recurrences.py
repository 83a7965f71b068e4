"""The recurrence of a definite sum, as a quantity of its own."""

from dataclasses import replace
from typing import NamedTuple

from sympy import Add, Expr, Ge, S, Sum

from symlink.forms.cases import at_least
from symlink.kernel.certificates import Certificate, SeriesReduction
from symlink.kernel.expressions.parts import in_order
from symlink.kernel.problems import Quantity
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import substitute
from symlink.records.candidates import Candidate
from symlink.solvers.sums.conditions import defining_conditions
from symlink.solvers.sums.definite.relations import relations
from symlink.solvers.sums.methods import range_condition
from symlink.solvers.sums.piecewise import last_term
from symlink.solvers.sums.preparation import prepared
from symlink.solvers.sums.quantities import span_of


class SumRecurrence(NamedTuple):
    """`left` is the quantity, written in S(n) for the sum. The candidate is its value."""

    left: Expr
    quantity: Quantity
    candidate: Candidate


def recurrence_of(problem: Quantity) -> SumRecurrence | None:
    total = problem.expression
    if not isinstance(total, Sum) or len(total.limits) > 1 or total.limits[0][1].is_infinite:
        return None
    summand, span = span_of(total, Region.of(problem))
    assumed = [condition for condition in [range_condition(span)] if condition is not None]
    assumed += defining_conditions(summand, span.given(*assumed))
    last = last_term(summand, span.given(*assumed)) if span.is_infinite else span.upper
    if last is None:
        return None
    finite = replace(span, upper=last).given(*assumed)
    if not finite.is_forward:
        assumed.append(at_least(finite.length))
        finite = finite.given(assumed[-1])
    symbols = dict.fromkeys((*finite.symbols, *in_order(finite.region.integers)))
    relation = next(filter(None, relations(prepared(summand, span.index), finite, symbols)), None)
    if relation is None:
        return None
    n, shifts = relation.n, range(relation.order + 1)
    combined = Add(*(relation.operator[r] * substitute(total, {n: n + r}) for r in shifts))
    cuts = (SeriesReduction(span.index, substitute(last, {n: n + r}) + 1, S.Zero) for r in shifts)
    hints = Certificate(relation.telescopers, series=tuple(cuts) if span.is_infinite else ())
    conditions = tuple(Region.of(problem).essential([*assumed, Ge(n, relation.start), *relation.ends]))
    candidate = Candidate(relation.right, (), hints, conditions)
    return SumRecurrence(relation.line.left, replace(problem, expression=combined), candidate)
