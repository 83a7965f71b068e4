"""A kept sum or product, with its index moved by one where that shortens the term.

>>> from sympy.abc import j, n
>>> with_indices_moved(Sum(1/(j**2 - 2*j + 2), (j, 1, n)))
Sum(1/(j**2 + 1), (j, 0, n - 1))
"""

from sympy import Expr, Product, Sum, Symbol

from symlink.forms.rewriting.cost import cost
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.regions.scopes import Range, substitute


def with_indices_moved(formula: Expr) -> Expr:
    return formula.replace(lambda part: type(part) in (Sum, Product), _moved)


def _moved(total: Sum | Product) -> Expr:
    term, j, lower, upper = Range.of(total)
    if lower == 0 or lower.is_infinite:
        return total
    later = total.func(_one_later(term, j), (j, lower - 1, upper - 1))
    return later if cost(later) <= cost(total) else total


def _one_later(term: Expr, j: Symbol) -> Expr:
    return substitute(term, {j: j + 1}).replace(
        lambda part: part.is_Add and part.has(j) and part.is_polynomial(),
        lambda part: min(part, cancelled(part), key=cost),
    )
