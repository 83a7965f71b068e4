"""Derangement, Catalan and Stirling numbers, where a formula says the same at greater length.

>>> from sympy.abc import n
>>> with_counting_numbers(uppergamma(n + 1, -1)/S.Exp1 + stirling1(n, n + 1), Region([n], [n >= 0]))
subfactorial(n)
"""

from sympy import Expr, S, binomial, catalan, subfactorial, uppergamma

from symlink.forms.rewriting.cost import cost
from symlink.forms.terms import tidy
from symlink.kernel.expressions.parts import parts_of
from symlink.kernel.regions.region import Region
from symlink.kernel.stirling import stirling1


def with_counting_numbers(formula: Expr, region: Region) -> Expr:
    for call in parts_of(formula, uppergamma, stirling1, catalan):
        first, last = call.args[0], call.args[-1]
        if isinstance(call, catalan):
            if formula.is_Add:  # its terms may add up to one
                merged = tidy(formula.xreplace({call: binomial(2 * first, first) / (first + 1)}), region)
                formula = min(formula, merged, key=cost)
        elif isinstance(call, stirling1):
            if (gap := last - first).is_Integer and gap >= 0:
                formula = formula.xreplace({call: S(int(gap == 0))})
        elif last == -1 and region.is_integer(first) and region.positive(first):
            formula = formula.xreplace({call: S.Exp1 * subfactorial(first - 1)})
    return formula
