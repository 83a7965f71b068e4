"""Sums down a column of Stirling numbers of the first kind, which count the nodes at one depth of a tree.

By their recurrence, s(x, m)/x! is the difference of x s(x, m + 1)/x!.
"""

from sympy import Expr, Symbol, factorial

from symlink.kernel.expressions.term_ratios import ratio_of
from symlink.kernel.expressions.terms import Term, terms_of
from symlink.kernel.stirling import stirling1


def column_antidifference(term: Term, index: Symbol) -> Expr | None:
    numbers = [factor for factor, power in term.factors.items() if type(factor) is stirling1 and power == 1]
    if len(numbers) != 1:
        return None
    row, column = numbers[0].args
    (weight,) = terms_of(term.expression * factorial(row) / numbers[0], index)
    if column.has(index) or (row - index).has(index) or ratio_of(weight, index) != 1:
        return None
    return weight.expression * row * stirling1(row, column + 1) / factorial(row)
