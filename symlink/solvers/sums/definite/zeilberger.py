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
from functools import lru_cache

from sympy import Dummy, Expr, S, Symbol

from symlink.algebra.harmonic_numbers import partial_sums_in
from symlink.algebra.hypergeometric import classes_of
from symlink.kernel.expressions.arithmetic import exact, over, plus, times
from symlink.kernel.expressions.linear_systems import solve_linear
from symlink.kernel.expressions.parts import has_kind
from symlink.kernel.expressions.polynomials import (
    Ratio,
    RationalFunctions,
    common_denominator,
    irreducible_factors,
)
from symlink.kernel.expressions.term_ratios import ratio_of, shifted
from symlink.kernel.expressions.terms import Term, is_rational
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
        if (found := certified_operator(summand, index, n, operator)) is None:
            return None
        operator = found[0]
    return operator


@lru_cache(maxsize=64)  # each case of a sum asks for the same one
def certified_operator(
    summand: Expr, index: Symbol, n: Symbol, operator: Operator = (S.One,)
) -> tuple[Operator, Expr] | None:
    """A left multiple of the operator that makes the summand telescope, and the antidifference."""
    antidifference = S.Zero
    parts = [part for whole in classes_of(summand, index) for part in classes_of(whole.expression, n)]
    for term in [term for part in parts for term in classes_of(part.expression, index)]:
        if _is_plain(term.special, index):
            if (found := _least_operator(term, operator, index, n)) is None:
                return None
            operator, scale = _composed(found[0], operator, n)
            antidifference = times(scale, plus(applied_to(found[0], antidifference, n), found[1]))
    while not _is_plain(summand, index):
        image = applied_to(operator, summand, n)
        antidifference, left = telescoping_part(image, index)
        if not left:
            break
        term = max(left, key=harmonic_degree)
        if has_kind(term.special, stirling1):
            further = _operator_on_rows(image, index, n)
        else:
            found = _least_operator(term * harmonic_factors(term) ** -1, (S.One,), index, n)
            further = found and found[0]
        if not further or not 1 < len(further) <= MOST_ORDER + 2 - len(operator):
            return None
        operator = _composed(further, operator, n)[0]
    return operator, antidifference


def _is_plain(summand: Expr, index: Symbol) -> bool:
    return not (partial_sums_in(summand, index) or has_kind(summand, stirling1))


def telescoping_part(summand: Expr, index: Symbol) -> tuple[Expr, list[Term]]:
    """An antidifference by parts, by Gosper's algorithm and by shifts, and the terms that have none."""
    summand = in_lowest_rows(summand, index)
    total, rest = by_parts(summand, index, lambda term: hypergeometric_antidifference(term, index))
    found = {term: hypergeometric_antidifference(term, index) for term in classes_of(rest, index)}
    evident, left = by_shifts([term for term in found if found[term] is None], index)
    return plus(total, evident, *filter(None, found.values())), left


def _operator_on_rows(summand: Expr, index: Symbol, n: Symbol) -> Operator | None:
    """For a row of Stirling numbers: what shifts leave of the rows after it must cancel."""
    for order in range(1, MOST_ORDER + 1):
        unknowns = [Dummy() for _ in range(order)]
        left = telescoping_part(applied_to((*unknowns, S.One), summand, n), index)[1]
        tops = (term.rational.as_numer_denom()[0].as_poly(index) for term in left)
        values = solve_linear([c for top in tops for c in top.coeffs()], unknowns)
        if values is not None:
            return (*(values[c].xreplace(dict.fromkeys(unknowns, S.Zero)) for c in unknowns), S.One)
    return None


def _least_operator(term: Term, first: Operator, index: Symbol, n: Symbol) -> tuple[Operator, Expr] | None:
    """The operator of least order that makes the term telescope after `first`, and the antidifference."""
    ratio, parts = ratio_of(term.kernel, index), classes_of(term.expression, n)
    step = ratio_of(parts[0], n) if len(parts) == 1 else None
    if ratio is None or step is None or not is_rational(step, index):
        return None
    shifts = [term.rational]  # F(n + r, k) over the kernel
    images: tuple[Expr, ...] = ()
    for order in range(MOST_ORDER + 2 - len(first)):
        while len(shifts) < order + len(first):
            shifts.append(times(shifts[-1], shifted(step, n, len(shifts) - 1)))
        image = plus(*[times(shifted(c, n, order), shifts[order + r]) for r, c in enumerate(first)])
        if (found := telescope(ratio, image, images, index)) is not None:
            return (*found[1], S.One), times(found[0], term.special)
        images += (image,)
    return None


def _composed(outer: Operator, inner: Operator, n: Symbol) -> tuple[Operator, Expr]:
    """The product of two operators, scaled to coprime polynomial coefficients; and the scale."""
    sums = [S.Zero] * (len(outer) + len(inner) - 1)
    for r, c in enumerate(outer):
        for s, d in enumerate(inner):
            sums[r + s] = plus(sums[r + s], times(c, shifted(d, n, r)))
    field = RationalFunctions(*sums)
    ratios = [field.of(c) / field.of(sums[-1]) for c in sums]
    common = common_denominator(ratios)
    leading = Ratio(common / exact(irreducible_factors(common)[0]), common**0)
    operator = tuple([field.factored(ratio * leading) for ratio in ratios])
    return operator, over(operator[-1], sums[-1])


def applied_to(operator: Operator, expression: Expr, n: Symbol) -> Expr:
    return plus(*[times(c, shifted(expression, n, r)) for r, c in enumerate(operator)])
