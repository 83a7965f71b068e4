"""An expression that is linear in some terms, taken apart."""

from sympy import Expr, Mul, S, preorder_traversal


def by_term(expression: Expr, terms: frozenset[Expr]) -> dict[Expr, Expr] | None:
    """The coefficient of each term, and of 1; None unless the expression is linear in the terms."""
    if expression in terms:
        return {expression: S.One}
    if terms.isdisjoint(preorder_traversal(expression)):
        return {S.One: expression}
    if expression.is_Mul:
        holding = [part for part in expression.args if not terms.isdisjoint(preorder_traversal(part))]
        inner = by_term(holding[0], terms) if len(holding) == 1 else None
        factor = Mul(*(part for part in expression.args if part not in holding))
        return inner and {term: factor * slope for term, slope in inner.items()}
    total: dict[Expr, Expr] = {}
    for part in expression.args if expression.is_Add else ():
        if (inner := by_term(part, terms)) is None:
            return None
        total |= {term: total.get(term, S.Zero) + slope for term, slope in inner.items()}
    return total or None
