"""Proofs that an expression is nowhere 0 in a region, factor by factor."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING

import sympy
from sympy import Expr, Ne, S

from symlink.kernel.constants.decisions import is_constant, is_nonzero, sign_of
from symlink.kernel.expressions.arithmetic import minus
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.linear import whole_form
from symlink.kernel.expressions.parts import has_kind, parts_of, symbols_in
from symlink.kernel.expressions.poles import is_finite
from symlink.kernel.expressions.polynomials import (
    cancelled,
    factors_of,
    indeterminates,
)
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.regions.bounds import is_real
from symlink.kernel.regions.signs import has_sign_by_growth_or_decay, has_sign_by_terms

if TYPE_CHECKING:
    from symlink.kernel.regions.region import Region


def _never_zero(factor: Expr, region: Region) -> bool:
    if is_constant(factor):
        return is_nonzero(factor)
    if factor.is_Pow:
        return region.nonzero(factor.base)
    if isinstance(factor, sympy.exp | sympy.gamma | sympy.factorial):
        return True
    if isinstance(factor, sympy.Product) and len(factor.limits) == 1:
        (variable, lower, upper), step = factor.limits[0], sympy.Dummy()
        inside = region.with_integers(step).given(step >= lower, step <= upper)
        is_bounded = is_finite(lower) and is_finite(upper)  # an endless product can tend to 0
        return is_bounded and inside.nonzero(substitute(factor.function, {variable: step}))
    if region.positive(factor) or region.positive(minus(0, factor)):
        return True
    if _keeps_off_zero_in_each_case(factor, region):
        return True
    if has_kind(factor, type(sympy.I)) and any(map(region.nonzero, cartesian(factor, region) or ())):
        return True
    for fact in region.others:
        if isinstance(fact, Ne) and any(
            f in (factor, minus(0, factor)) for f, times in factors_of(minus(*fact.args))[1] if times > 0
        ):
            return True
    if not symbols_in(factor) <= region.integers:
        return False
    if whole_form(factor) is not None:
        return region.excludes(region.row(factor, 1, False), region.row(factor, -1, False))
    # An irreducible polynomial of degree 2 or more has no rational root.
    return indeterminates([factor]) == list(symbols_in(factor))[:1]


def _keeps_off_zero_in_each_case(factor: Expr, region: Region) -> bool:
    """Whether it has the sign of a number that a fact keeps from 0, or the opposite one."""
    gaps = (
        minus(*fact.args) for fact in region.others if isinstance(fact, Ne) and has_kind(factor, sympy.exp)
    )
    return any(
        has_sign_by_growth_or_decay(side * gap * factor, region, True) for gap in gaps for side in (1, -1)
    )


def _base_of_powers(factor: Expr, region: Region) -> Expr | None:
    """x/y, if the factor is a multiple of x^e - y^e with x and y positive and e not 0."""
    if not (factor.is_Add and len(factor.args) == 2 and _has_symbolic_power(factor)):
        return None
    powers = (-factor.args[0] / factor.args[1]).as_powers_dict()
    exponent = next(iter(powers.values()))
    shares = {base: cancelled(power / exponent) for base, power in powers.items()}
    if not all(share.is_Integer and region.positive(base) for base, share in shares.items()):
        return None
    quotient = sympy.Mul(*(base**share for base, share in shares.items()))
    is_plain = is_real(exponent, region) and region.nonzero(exponent) and not _has_symbolic_power(quotient)
    return quotient if is_plain else None


def _has_symbolic_power(expression: Expr) -> bool:
    return any(symbols_in(power.exp) for power in parts_of(expression, sympy.Pow))


def cartesian(value: Expr, region: Region) -> tuple[Expr, Expr] | None:
    """The real and imaginary parts, if the value is plainly x + iy."""
    real, rest = value.as_independent(sympy.I, as_Add=True)
    parts = (real, cancelled(rest / sympy.I))
    return parts if all(is_real(part, region) for part in parts) else None


@lru_cache(maxsize=16384)
def doubtful_factors(expression: Expr, region: Region) -> tuple[Expr, ...]:
    """The irreducible factors that might be 0 somewhere in the region."""
    if expression.is_Rational:
        return () if expression else (expression,)
    if expression.is_Mul:
        return tuple(factor for part in expression.args for factor in doubtful_factors(part, region))
    if expression.is_Pow:
        if isinstance(expression.base, sympy.gamma | sympy.factorial) and not region.positive(expression.exp):
            argument = expression.base.args[0] + int(isinstance(expression.base, sympy.factorial))
            return () if region.positive(argument) else (expression,)  # 1/gamma is 0 at the poles
        return doubtful_factors(expression.base, region)
    if (form := whole_form(expression)) and (
        region.positive(expression) or region.positive(minus(0, expression))
    ):
        return ()
    if (not form or region.others) and has_sign_by_terms(expression, region, True):
        return ()
    constant, factors = factors_of(expression)
    if constant == 0:
        return (constant,)
    doubtful = (factor for factor, times in factors if times > 0 and not _never_zero(factor, region))
    below = (f**times for f, times in factors if times < 0 and isinstance(f, sympy.gamma | sympy.factorial))
    return (
        *(part for factor in doubtful for part in _plainer_factors(factor, region)),
        *(part for reciprocal in below for part in doubtful_factors(reciprocal, region)),
    )


def _plainer_factors(factor: Expr, region: Region) -> tuple[Expr, ...]:
    """Factors of which one is 0 wherever this one is.

    A whole power of a real q is -1 only if q is. It is 1 only if q is 1 or -1, or if the exponent is 0.
    And sin(x/m), for a whole m, is 0 only if sin(x) is.
    """
    if isinstance(factor, sympy.sin):
        angle, share = factor.args[0].as_independent(*region.integers, as_Add=False)
        if share != 1 and symbols_in(angle) and region.is_integer(1 / share):
            return doubtful_factors(built(sympy.sin, angle), region)
    if _is_nonzero_with_either_sign(factor, region):
        return ()
    if (quotient := _base_of_powers(factor, region)) is not None:
        return doubtful_factors(quotient - 1, region)
    if factor.is_Add and len(factor.args) == 2:
        first, second = factor.args
        sign, power = (-first / second).as_coeff_Mul()
        (base, exponent), *others = power.as_powers_dict().items()
        is_plain = not (others or base.is_number or isinstance(base, sympy.Function) or exponent.is_number)
        is_power = is_plain and abs(sign) == 1 and region.is_integer(exponent) and is_real(base, region)
        if is_power and (sign == -1 or region.nonzero(exponent)):
            zeros = (base + 1, base - 1 if sign == 1 else S.One, S.One if second.is_Rational else first)
            return tuple(part for zero in zeros for part in doubtful_factors(zero, region))
    return _without_square_root(factor, region)


def _is_nonzero_with_either_sign(factor: Expr, region: Region) -> bool:
    """A whole power of a negative number is that of its size, or the opposite of that."""
    for power in indeterminates([factor]):
        is_whole = power.is_Pow and is_constant(power.base) and region.is_integer(power.exp)
        if is_whole and sign_of(power.base) == -1:
            sizes = (factor.xreplace({power: side * (-power.base) ** power.exp}) for side in (1, -1))
            return all(map(region.nonzero, sizes))
    return False


def _without_square_root(factor: Expr, region: Region) -> tuple[Expr, ...]:
    """Where a + b sqrt(d) is 0, so is a^2 - b^2 d."""
    roots = [atom for atom in indeterminates([factor]) if atom.is_Pow and atom.exp == S.Half]
    if not roots or factor.is_number or not factor.is_Add:
        return (factor,)
    marker = sympy.Dummy()
    marked = factor.xreplace({roots[0]: marker})
    if set(indeterminates([marked])) != {marker, *indeterminates([factor])} - {roots[0]}:
        return (factor,)
    norm = cancelled(marked * marked.xreplace({marker: -marker})).xreplace({marker: roots[0]})
    doubtful = doubtful_factors(norm, region)
    return (factor,) if S.Zero in doubtful else doubtful
