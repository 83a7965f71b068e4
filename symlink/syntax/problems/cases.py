"""Turns a recurrence written as a list of cases into one line for each case."""

from dataclasses import replace

from sympy import Eq, Ne, Not, Or, Piecewise, ordered
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symlink.kernel.expressions.linear import linear_form
from symlink.kernel.regions.region import Region, conjuncts
from symlink.syntax.problems.statements import Statement


def case_by_case(statement: Statement) -> list[Statement]:
    """The lines of `a(n) = Piecewise(...)`, if ranges can say where each holds; else the statement itself."""
    left, right = statement.left, statement.right
    if not (isinstance(left, AppliedUndef) and isinstance(right, Piecewise) and right.has(AppliedUndef)):
        return [statement]
    lines: list[Statement] = []
    earlier: list[Boolean] = []
    for value, condition in right.args:
        for case in ordered(Or.make_args(condition)):
            own = list(conjuncts([case]))
            region = Region(left.free_symbols, [*own, *statement.range.relations])
            others = [Not(other) for other in earlier if region.where(other)]
            if value.has(AppliedUndef) and not case.has(Eq):  # a value or an edge wins over this line anyway
                others = [other for other in others if not _excludes_a_place(other)]
            if not all(_is_range(relation, left) for relation in own + others):
                return [statement]
            lines.append(replace(statement, right=value, range=statement.range.given(*own, *others)))
            earlier.append(case)
    return lines


def _excludes_a_place(relation: Boolean) -> bool:
    parts = Or.make_args(relation.to_nnf(simplify=False))
    return all(isinstance(part, Ne) for part in parts)


def _is_range(relation: Boolean, term: AppliedUndef) -> bool:
    is_linear = isinstance(relation, Relational) and linear_form(relation.lhs - relation.rhs) is not None
    return is_linear and relation.has(*term.free_symbols)
