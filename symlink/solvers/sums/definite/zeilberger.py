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

from sympy import Add, Dummy, Expr, S, Symbol

from symlink.algebra.harmonic_numbers import partial_sums_in
from symlink.algebra.hypergeometric import classes_of
from symlink.kernel.expressions.polynomials import (
    Ratio,
    RationalFunctions,
    common_denominator,
    factored,
    solve_linear,
)
from symlink.kernel.expressions.term_ratios import ratio_of
from symlink.kernel.expressions.terms import Term
from symlink.kernel.stirling import stirling1
from symlink.solvers.sums.indefinite.gosper import hypergeometric_antidifference, telescope
from symlink.solvers.sums.indefinite.harmonics import by_parts, harmonic_degree, harmonic_factors
from symlink.solvers.sums.indefinite.shifts import by_shifts
from symlink.solvers.sums.preparation import in_lowest_rows

Operator = tuple[Expr, ...]

MOST_ORDER = 5


def annihilator(summands: Iterable[tuple[Expr, Symbol]], n: Symbol) -> Operator | None:
    """Coefficients of one operator in n that makes every summand telescope in its own index."""
    operator: Operator = (S.One,)
    for summand, index in summands:
        parts = (part for whole in classes_of(summand, index) for part in classes_of(whole.expression, n))
        for term in (term for part in parts for term in classes_of(part.expression, index)):
            if not (partial_sums_in(term.special, index) or term.special.has(stirling1)):
                further = _least_operator(term, operator, index, n)
                if further is None:
                    return None
                operator = _composed(further, operator, n)
        is_plain = not (partial_sums_in(summand, index) or summand.has(stirling1))
        while not is_plain and (left := telescoping_part(applied(operator, summand, n), index)[1]):
            term = max(left, key=harmonic_degree)
            if term.special.has(stirling1):
                further = _operator_on_rows(applied(operator, summand, n), index, n)
            else:
                further = _least_operator(term * harmonic_factors(term) ** -1, (S.One,), index, n)
            if further is None or not 1 < len(further) <= MOST_ORDER + 2 - len(operator):
                return None
            operator = _composed(further, operator, n)
    return operator


def telescoping_part(summand: Expr, index: Symbol) -> tuple[Expr, list[Term]]:
    """An antidifference by parts, by Gosper's algorithm and by shifts, and the terms that have none."""
    summand = in_lowest_rows(summand, index)
    total, rest = by_parts(summand, index, lambda term: hypergeometric_antidifference(term, index))
    found = {term: hypergeometric_antidifference(term, index) for term in classes_of(rest, index)}
    shifted, left = by_shifts([term for term in found if found[term] is None], index)
    return Add(total, shifted, *filter(None, found.values())), left


def _operator_on_rows(summand: Expr, index: Symbol, n: Symbol) -> Operator | None:
    """For a row of Stirling numbers: what shifts leave of the rows after it must cancel."""
    for order in range(1, MOST_ORDER + 1):
        unknowns = [Dummy() for _ in range(order)]
        left = telescoping_part(applied((*unknowns, S.One), summand, n), index)[1]
        tops = (term.rational.as_numer_denom()[0].as_poly(index) for term in left)
        values = solve_linear([c for top in tops for c in top.coeffs()], unknowns)
        if values is not None:
            return (*(values[c].xreplace(dict.fromkeys(unknowns, S.Zero)) for c in unknowns), S.One)
    return None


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
