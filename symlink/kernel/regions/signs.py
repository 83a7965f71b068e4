"""Proofs that an expression is positive, or not zero, all over a region.

A linear expression goes to Fourier-Motzkin elimination. A polynomial is factored, and each factor is expanded
about a bound of one variable: if x >= L and p(L + t) has no negative coefficient, then p >= 0. Functions of
known sign, such as exp(x), count as further variables.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import combinations
from math import lcm
from typing import TYPE_CHECKING

import sympy
from flint import fmpq
from sympy import Expr, Ge, Ne, Poly, Rational, S, Symbol
from sympy.core.relational import Relational

from symlink.kernel.constants.decisions import is_constant, is_nonzero, sign_of
from symlink.kernel.expressions.arithmetic import minus, over
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import has_kind, parts_of, symbols_in
from symlink.kernel.expressions.poles import is_finite
from symlink.kernel.expressions.polynomials import (
    Polynomial,
    RationalFunctions,
    cancelled,
    coefficients,
    factors_of,
    indeterminates,
    irreducible_factors,
)
from symlink.kernel.expressions.root_powers import ROOT
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.regions import inequalities
from symlink.kernel.regions.bounds import bounds_of, is_real
from symlink.kernel.regions.inequalities import Row, Rows, Variable, row, system, whole_form
from symlink.kernel.regions.irrational_ends import has_sign_by_ends

if TYPE_CHECKING:
    from symlink.kernel.regions.region import Region

_FIRST_VALUES = 3
_MOST_EXPANSIONS = 300  # the search for a bound to expand about is exponential where it fails


class _Expansion:
    """The search for a proof that a polynomial in `variables` is not negative."""

    def __init__(self, variables: list[Variable]) -> None:
        self.variables = variables
        self.tries = 0

    def holds(self, polynomial: Polynomial, rows: Rows, strict: bool) -> bool:
        if polynomial.total_degree() <= 1:
            return inequalities.is_impossible(rows, self._row(-polynomial, not strict))
        constant, factors = irreducible_factors(polynomial)
        sign = 1 if constant > 0 else -1
        for factor, times in factors:
            if times % 2 or strict:
                side = next((s for s in (1, -1) if self._irreducible(s * factor, rows, strict)), None)
                if side is None:
                    return len(factors) > 1 and self._irreducible(polynomial, rows, strict)
                sign *= side**times
        return sign > 0

    def _row(self, linear: Polynomial, strict: bool) -> Row:
        scale = lcm(*[int(c.q) for c in linear.coeffs()])
        terms = [(powers, int(c * scale)) for powers, c in zip(linear.monoms(), linear.coeffs(), strict=True)]
        slopes = {self.variables[powers.index(1)]: c for powers, c in terms if 1 in powers}
        return row(slopes, sum([c for powers, c in terms if 1 not in powers]), strict)

    def _irreducible(self, polynomial: Polynomial, rows: Rows, strict: bool) -> bool:
        if polynomial.total_degree() <= 1:
            return self.holds(polynomial, rows, strict)
        used = [position for position, degree in enumerate(polynomial.degrees()) if degree > 0]
        if any(self._about_bounds(polynomial, position, rows, strict) for position in used):
            return True
        return len(used) == 1 and self._has_no_root(polynomial, used[0], rows)

    def _has_no_root(self, polynomial: Polynomial, position: int, rows: Rows) -> bool:
        """Positive at one point of the variable's range, and with no root in it, by Sturm's theorem."""
        ends = inequalities.extent(rows, {self.variables[position]: 1})
        low, high = (None if end is None else Rational(end) for end in ends)
        parts = [Rational(str(part)) for part in coefficients(polynomial, position)]
        single = Poly(parts[::-1], Symbol("x"))
        inside = next((end for end in (low, high) if end is not None), 0)
        return bool(single.eval(inside) > 0) and single.count_roots(low, high) == 0

    def _about_bounds(self, polynomial: Polynomial, position: int, rows: Rows, strict: bool) -> bool:
        variable, context = self.variables[position], polynomial.context()
        ends: dict[bool, list[tuple[Polynomial, bool]]] = {True: [], False: []}
        for each in sorted(rows):
            slopes = dict(each.slopes)
            own = slopes.pop(variable, 0)
            if own:
                rest = sum(slope * context.gen(self.variables.index(v)) for v, slope in slopes.items())
                ends[own > 0].append(((context.constant(each.constant) + rest) * fmpq(-1, own), each.strict))
        t, one, parts = context.gen(position), context.constant(1), coefficients(polynomial, position)
        # Each choice maps t >= 0 onto the range, as x = top/bottom, and says which ends are left out.
        choices = [(low + t, one, is_open, True) for low, is_open in ends[True]]
        choices += [(high - t, one, is_open, True) for high, is_open in ends[False]]
        choices += [(low + high * t, one + t, a, b) for low, a in ends[True] for high, b in ends[False]]
        if not choices and all(part.is_zero() for part in parts[1::2]):
            choices = [(t, one, False, True)]
        remaining, degree = inequalities.eliminate(rows, variable), len(parts) - 1
        for top, bottom, start_open, end_open in choices:
            self.tries += 1
            if self.tries > _MOST_EXPANSIONS:
                return False
            moved = sum(part * top**power * bottom ** (degree - power) for power, part in enumerate(parts))
            series = [*coefficients(moved, position), *[0 * one] * (degree + 1)][: degree + 1]
            if not all(self.holds(part, remaining, False) for part in series):
                continue
            closed = [
                part for part, is_open in ((series[0], start_open), (series[-1], end_open)) if not is_open
            ]
            test = all if closed else any
            if not strict or test(self.holds(part, remaining, True) for part in closed or series):
                return True
        return False


def _by_expansion(expression: Expr, region: Region, strict: bool) -> bool:
    parts = (expression, *region.relations())
    field = RationalFunctions(expression, *frozenset().union(*map(symbols_in, parts)))
    ratio, rows, variables = field.of(expression), list(region.rows), []
    for position, atom in enumerate(field.generators):
        variable = (
            region.variable(atom) if atom.is_Symbol else Variable("", position, region.is_integer(atom))
        )
        variables.append(variable)
        bounds = [] if atom.is_Symbol else bounds_of(atom, region)
        if bounds is None:
            return False
        for side, end, is_strict in bounds:
            if form := whole_form(end):
                slopes = {region.variable(symbol): -side * slope for symbol, slope in form.slopes.items()}
                rows.append(row({variable: side * form.scale, **slopes}, -side * form.constant, is_strict))
    return _Expansion(variables).holds(ratio.top * ratio.bottom, system(rows), strict)


@lru_cache(maxsize=16384)
def has_sign(expression: Expr, region: Region, strict: bool) -> bool:
    """Whether the expression is proved to be above 0, or at least 0, wherever it is defined."""
    if expression.is_Rational:
        return expression.p >= strict or region.is_empty()
    if ROOT in symbols_in(expression):
        return False
    if whole_form(expression) is not None:
        if region.excludes(region.row(expression, -1, not strict)):
            return True
    elif not is_finite(expression):
        return expression is S.Infinity
    elif is_constant(expression) and (side := sign_of(expression)) is not None:
        return side >= int(strict)
    elif any(
        way(expression, region, strict)
        for way in (_by_expansion, _by_terms, _by_growth_or_decay, _by_one_exponential, _past_start)
    ):
        return True
    return bool(region.others) and (
        has_sign_by_ends(expression, region, strict)
        or any(_follows_from(fact, expression, region, strict) for fact in region.others)
    )


def _by_terms(expression: Expr, region: Region, strict: bool) -> bool:
    """Term by term, which a common denominator would hide."""
    terms = expression.args if expression.is_Add and has_kind(expression, sympy.Function, sympy.Sum) else ()
    if not (terms and all(has_sign(term, region, False) for term in terms)):
        return False
    return not strict or any(has_sign(term, region, True) for term in terms)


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
    if not all(has_sign(value, region, strict) for value in firsts):
        return False
    return _by_expansion(expression, region.given(built(Ge, n, low + _FIRST_VALUES)), strict)


def _by_growth_or_decay(expression: Expr, region: Region, strict: bool) -> bool:
    """By cases, where a fact says that the rate of an exponential is not 0 and leaves its sign open."""
    exponents = [part.exp for part in parts_of(expression, sympy.exp)]
    exponents += [x + side * y for x, y in combinations(exponents, 2) for side in (1, -1)]
    rates = [factor for exponent in exponents for factor, _ in factors_of(exponent)[1]]
    for gap in (minus(*fact.args) for fact in region.others if isinstance(fact, Ne)):
        is_rate = whole_form(gap) and any(cancelled(rate / gap).is_Rational for rate in rates)
        if is_rate and not (region.positive(gap) or region.positive(-gap)):
            return all(has_sign(expression, region.given(side * gap > 0), strict) for side in (1, -1))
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
    return _by_expansion(a + b * z, region.given(z > 0, *sides), strict)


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
    return _by_expansion(multiple, region, True) and _by_expansion(
        multiple.as_numer_denom()[1] ** 2, region, True
    )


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
    if has_sign(factor, region, True) or has_sign(minus(0, factor), region, True):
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
    return any(_by_growth_or_decay(side * gap * factor, region, True) for gap in gaps for side in (1, -1))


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
    if whole_form(expression) and (region.positive(expression) or region.positive(minus(0, expression))):
        return ()
    if _by_terms(expression, region, True):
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
