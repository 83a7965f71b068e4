"""An expression that is linear in some terms, taken apart."""

from sympy import Expr, S
from sympy.core.function import AppliedUndef

from symlink.kernel.expressions.arithmetic import plus, times
from symlink.kernel.expressions.parts import parts_of


def by_term(expression: Expr, terms: frozenset[Expr]) -> dict[Expr, Expr] | None:
    """The coefficient of each term, and of 1; None unless the expression is linear in the terms."""
    if expression in terms:
        return {expression: S.One}
    kinds: set[type] = {AppliedUndef if isinstance(term, AppliedUndef) else type(term) for term in terms}
    holding = [part for part in expression.args if not terms.isdisjoint(parts_of(part, *kinds))]
    if not holding:
        return {S.One: expression}
    if expression.is_Mul:
        inner = by_term(holding[0], terms) if len(holding) == 1 else None
        factor = times(*[part for part in expression.args if part is not holding[0]])
        return inner and {term: times(factor, slope) for term, slope in inner.items()}
    slopes: dict[Expr, list[Expr]] = {}
    for part in expression.args if expression.is_Add else ():
        if (inner := by_term(part, terms)) is None:
            return None
        for term, slope in inner.items():
            slopes.setdefault(term, []).append(slope)
    return {term: plus(*parts) for term, parts in slopes.items()} or None
