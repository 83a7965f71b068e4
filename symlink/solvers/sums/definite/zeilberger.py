"""Zeilberger's algorithm: a recurrence in n for the sum over k of a hypergeometric term F(n, k).

It finds polynomials c_r(n) for which the sum of c_r(n) F(n + r, k) has an antidifference in k, by trying
Gosper's algorithm with unknown c_r at each order in turn. A harmonic factor is then removed by parts,
and what that leaves gets an operator of its own.

>>> from sympy import binomial
>>> from sympy.abc import k, n
>>> annihilator([(binomial(n, k)**2, k)], n)
(-4*n - 2, n + 1)
"""

from collections.abc import Iterable

from sympy import Add, Expr, S, Symbol

from symlink.algebra.harmonic_numbers import harmonics_in
from symlink.algebra.hypergeometric import classes_of
from symlink.kernel.expressions.polynomials import Ratio, RationalFunctions, common_denominator, factored
from symlink.kernel.expressions.term_ratios import ratio_of
from symlink.kernel.expressions.terms import Term
from symlink.solvers.sums.indefinite.gosper import hypergeometric_antidifference, telescope
from symlink.solvers.sums.indefinite.harmonics import by_parts, harmonic_degree, harmonic_factors

Operator = tuple[Expr, ...]

MOST_ORDER = 5


def annihilator(summands: Iterable[tuple[Expr, Symbol]], n: Symbol) -> Operator | None:
    """Coefficients of one operator in n that makes every summand telescope in its own index."""
    operator: Operator = (S.One,)
    for summand, index in summands:
        terms = classes_of(summand, index)
        for term in (term for term in terms if not harmonics_in(term.special, index)):
            further = _least_operator(term, operator, index, n)
            if further is None:
                return None
            operator = _composed(further, operator, n)
        while harmonics_in(summand, index) and (
            left := telescoping_part(applied(operator, summand, n), index)[1]
        ):
            term = max(left, key=harmonic_degree)
            further = _least_operator(term * harmonic_factors(term) ** -1, (S.One,), index, n)
            if further is None or not 1 < len(further) <= MOST_ORDER + 2 - len(operator):
                return None
            operator = _composed(further, operator, n)
    return operator


def telescoping_part(summand: Expr, index: Symbol) -> tuple[Expr, list[Term]]:
    """An antidifference by parts and by Gosper's algorithm, and the terms that have none."""
    total, rest = by_parts(summand, index, lambda term: hypergeometric_antidifference(term, index))
    found = {term: hypergeometric_antidifference(term, index) for term in classes_of(rest, index)}
    return Add(total, *filter(None, found.values())), [term for term in found if found[term] is None]


def _least_operator(term: Term, first: Operator, index: Symbol, n: Symbol) -> Operator | None:
    """The operator of least order that makes the term telescope, once `first` has been applied to it."""
    kernel = term.kernel
    ratio, parts = ratio_of(kernel, index), classes_of(term.expression, n)
    step = ratio_of(parts[0], n) if len(parts) == 1 else None
    if ratio is None or step is None or not step.is_rational_function(index):
        return None
    shifts = [term.rational]  # F(n + r, k) over the kernel
    for r in range(len(first) - 1):
        shifts.append(factored(shifts[-1] * step.subs(n, n + r)))
    images: list[Expr] = []
    for order in range(MOST_ORDER + 2 - len(first)):
        images.append(Add(*(c.subs(n, n + order) * shifts[order + r] for r, c in enumerate(first))))
        found = telescope(ratio, images[-1], images[:-1], index)
        if found is not None:
            return (*found[1], S.One)
        shifts.append(factored(shifts[-1] * step.subs(n, n + len(shifts) - 1)))
    return None


def _composed(outer: Operator, inner: Operator, n: Symbol) -> Operator:
    """The product of two operators, scaled to polynomial coefficients with no common factor."""
    sums = [S.Zero] * (len(outer) + len(inner) - 1)
    for r, c in enumerate(outer):
        for s, d in enumerate(inner):
            sums[r + s] += c * d.subs(n, n + r)
    field = RationalFunctions(*sums)
    ratios = [field.of(c) / field.of(sums[-1]) for c in sums]
    common = common_denominator(ratios)
    leading = field.of(field.factored(Ratio(common, common**0)).as_content_primitive()[1])
    return tuple(field.factored(ratio * leading) for ratio in ratios)


def applied(operator: Operator, expression: Expr, n: Symbol) -> Expr:
    return Add(*(c * expression.subs(n, n + r) for r, c in enumerate(operator)))
