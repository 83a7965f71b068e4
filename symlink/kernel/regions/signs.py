"""Proofs that an expression is positive, or not negative, all over a region.

A linear expression goes to Fourier-Motzkin elimination. Others are brought to the signs of polynomials.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import combinations
from typing import TYPE_CHECKING

import sympy
from sympy import Expr, Ge, Ne, S
from sympy.core.relational import Relational

from symlink.kernel.constants.decisions import is_constant, sign_of
from symlink.kernel.expressions.arithmetic import minus, over
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.linear import ZERO, form_of, whole_form
from symlink.kernel.expressions.nodes import Node, node_of
from symlink.kernel.expressions.parts import has_kind, parts_of, symbols_in
from symlink.kernel.expressions.poles import is_finite
from symlink.kernel.expressions.polynomials import (
    cancelled,
    factors_of,
)
from symlink.kernel.expressions.root_powers import ROOT
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.regions.bounds import is_real
from symlink.kernel.regions.inequalities import follows_from_bounds, row_of
from symlink.kernel.regions.irrational_ends import has_sign_by_ends
from symlink.kernel.regions.polynomial_signs import has_sign_by_expansion

if TYPE_CHECKING:
    from symlink.kernel.regions.region import Region

_FIRST_VALUES = 3


@lru_cache(maxsize=16384)
def has_sign(node: Node, region: Region, strict: bool) -> bool:
    """Whether the expression is proved to be above 0, or at least 0, wherever it is defined."""
    expression = node.expression
    if node.number is not None:
        return expression.p >= strict or region.is_empty()
    if ROOT in node.symbols:
        return False
    if (form := form_of(node)) is not None:
        if follows_from_bounds(region.rows, form, strict, region.integers) or region.excludes(
            row_of(ZERO, form, not strict, region.integers)
        ):
            return True
    elif not is_finite(expression):
        return expression is S.Infinity
    elif is_constant(expression) and (side := sign_of(expression)) is not None:
        return side >= int(strict)
    elif any(
        way(expression, region, strict)
        for way in (
            has_sign_by_expansion,
            has_sign_by_terms,
            has_sign_by_growth_or_decay,
            _by_one_exponential,
            _past_start,
        )
    ):
        return True
    return bool(region.others) and (
        has_sign_by_ends(expression, region, strict)
        or any(_follows_from(fact, expression, region, strict) for fact in region.others)
    )


def has_sign_by_terms(expression: Expr, region: Region, strict: bool) -> bool:
    """Term by term, which a common denominator would hide."""
    terms = expression.args if expression.is_Add and has_kind(expression, sympy.Function, sympy.Sum) else ()
    if not (terms and all(map(region.nonnegative, terms))):
        return False
    return not strict or any(map(region.positive, terms))


def _past_start(expression: Expr, region: Region, strict: bool) -> bool:
    """n (n - 1) + d may dip below 0 between the first values of an integer, so those are taken apart."""
    integers = symbols_in(expression) & region.integers
    is_counted = has_kind(expression, sympy.fibonacci)  # F(n - 1) is positive only from n = 2 on
    if len(integers) != 1 or not (is_counted or expression.is_rational_function()):
        return False
    (n,) = integers
    is_curved = is_counted or any(p.base == n and p.exp > 1 for p in parts_of(expression, sympy.Pow))
    if (low := region.bounds(n)[0]) is None or not is_curved:
        return False
    firsts = (substitute(expression, {n: low + step}) for step in range(_FIRST_VALUES))
    if not all(has_sign(node_of(value), region, strict) for value in firsts):
        return False
    return has_sign_by_expansion(expression, region.given(built(Ge, n, low + _FIRST_VALUES)), strict)


def has_sign_by_growth_or_decay(expression: Expr, region: Region, strict: bool) -> bool:
    """By cases, where a fact says that the rate of an exponential is not 0 and leaves its sign open."""
    exponents = [part.exp for part in parts_of(expression, sympy.exp)]
    exponents += [x + side * y for x, y in combinations(exponents, 2) for side in (1, -1)]
    rates = [factor for exponent in exponents for factor, _ in factors_of(exponent)[1]]
    for gap in (minus(*fact.args) for fact in region.others if isinstance(fact, Ne)):
        is_rate = whole_form(gap) and any(cancelled(rate / gap).is_Rational for rate in rates)
        if is_rate and not (region.positive(gap) or region.positive(-gap)):
            return all(
                has_sign(node_of(expression), region.given(side * gap > 0), strict) for side in (1, -1)
            )
    return False


def _by_one_exponential(expression: Expr, region: Region, strict: bool) -> bool:
    """a exp(x) + b exp(y) has the sign of a + b z, where z = exp(y - x) lies on one side of 1."""
    if not expression.is_Add or len(parts_of(expression, sympy.exp)) < 2:
        return False
    weights: dict[Expr, Expr] = {}
    for term in expression.args:
        powers = [factor for factor in sympy.Mul.make_args(term) if isinstance(factor, sympy.exp)]
        rest = sympy.Mul(*(factor for factor in sympy.Mul.make_args(term) if factor not in powers))
        exponent = cancelled(sympy.Add(*(power.exp for power in powers)))
        weights[exponent] = weights.get(exponent, S.Zero) + rest
    if len(weights) != 2 or not all(is_real(exponent, region) for exponent in weights):
        return False
    ((x, a), (y, b)), z = weights.items(), sympy.Dummy()
    sides = (side * (z - 1) >= 0 for side in (1, -1) if region.nonnegative(side * (y - x)))
    return has_sign_by_expansion(a + b * z, region.given(z > 0, *sides), strict)


def _follows_from(fact: sympy.Basic, expression: Expr, region: Region, strict: bool) -> bool:
    """Whether the expression is a positive multiple of one that a non-linear fact keeps positive."""
    if not isinstance(fact, Relational) or fact.rel_op in ("==", "!="):
        return False
    if (strict and fact.rel_op not in ("<", ">")) or not symbols_in(fact) & symbols_in(expression):
        return False
    gap = cancelled(minus(fact.gts, fact.lts))
    multiple = cancelled(over(expression, gap)) if gap != 0 else S.Zero
    region = region.linear_part()
    # A multiple with a pole where the gap is 0 says nothing there.
    return has_sign_by_expansion(multiple, region, True) and has_sign_by_expansion(
        multiple.as_numer_denom()[1] ** 2, region, True
    )
