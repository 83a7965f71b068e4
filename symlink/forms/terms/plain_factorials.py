"""Gamma functions, binomials and rising factorials, as factorials wherever their arguments allow it."""

from math import gcd

from flint import fmpq
from sympy import Expr, S, beta, binomial, factorial, gamma, rf

from symlink.forms.terms.merged_powers import looks_negative
from symlink.kernel.expressions.arithmetic import applied, minus, over, plus, raised, rational, times
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.terms import (
    Term,
    as_gammas,
    gamma_shift,
    multiplied_out,
    product_of,
    spread,
    standard_argument,
    terms_of,
)
from symlink.kernel.regions.region import Region

MOST_FACTORS = 12  # beyond this, a quotient of factorials reads better than its linear factors


def as_term(expression: Expr) -> Term:
    terms = terms_of(expression)
    return terms[0] if len(terms) == 1 else Term(S.One, {expression: 1})


def is_natural(expression: Expr, region: Region) -> bool:
    return region.is_integer(expression) and region.nonnegative(expression)


def factorial_of(count: Expr) -> Expr:
    return applied(factorial, count)


def in_factorials(term: Term, region: Region) -> Term:
    """The term with factorials wherever its arguments allow them."""
    if not term.factors:
        return term
    parts = [Term(term.rational)]
    for factor, power in term.factors.items():
        if as_gammas(factor) is not None:
            factor = _plainer(applied(type(factor), *map(spread, factor.args)), region)
        if power < 0 and type(factor) is factorial and is_natural(minus(-1, factor.args[0]), region):
            return Term(S.Zero)
        parts.append(as_term(factor) ** power)
    return _multiplication_formula(product_of(*parts))


def _plainer(factor: Expr, region: Region) -> Expr:
    kind = type(factor)
    if kind is beta:
        x, y, both = (_plainer(applied(gamma, z), region) for z in (*factor.args, spread(plus(*factor.args))))
        return over(times(x, y), both)
    if kind is factorial and region.is_integer(factor.args[0]):
        return factor
    if kind in (gamma, factorial):
        argument = plus(factor.args[0], int(kind is factorial))
        if region.is_integer(argument):
            return factorial_of(plus(argument, -1))
        constant, whole = argument.as_coeff_Add()
        if whole is not S.Zero and is_natural(whole, region):
            return times(gamma(constant), _plainer(applied(rf, constant, whole), region))
    if kind is binomial:
        return _plainer_binomial(factor, region)
    return _plainer_rising(factor, region) if kind is rf and is_natural(factor.args[1], region) else factor


def _plainer_binomial(factor: Expr, region: Region) -> Expr:
    top, length = factor.args
    if length.is_Integer and length.p <= 1:
        return raised(top, length) if length.p >= 0 else S.Zero
    rest = minus(top, length)
    is_counting = is_natural(top, region) and region.is_integer(length)
    if is_counting and region.positive(minus(length, top)):
        return S.Zero
    if rest.is_Integer and 0 <= rest.p <= MOST_FACTORS and is_natural(length, region):
        return over(gamma_shift(plus(length, 1), rest.p), factorial_of(rest))
    is_shorter = 0 < len(symbols_in(rest)) < len(symbols_in(length))
    return applied(binomial, top, rest) if is_shorter and is_counting else factor


def _plainer_rising(factor: Expr, region: Region) -> Expr:
    top, length = factor.args
    if top.is_Rational and top.p > 2 * MOST_FACTORS * top.q:
        return factor  # its factorials would bring a very long constant
    if region.is_integer(top) and region.positive(top):
        return over(factorial_of(plus(top, length, -1)), factorial_of(plus(top, -1)))
    constant, whole = top.as_coeff_Add()
    if not constant.is_Integer and whole is not S.Zero and is_natural(whole, region):
        return over(
            *[_plainer(applied(rf, constant, count), region) for count in (plus(whole, length), whole)]
        )
    if top.is_Rational and not top.is_Integer:
        fraction, steps = standard_argument(top)
        moved = over(gamma_shift(plus(fraction, length), steps), gamma_shift(fraction, steps))
        return times(applied(rf, fraction, length), moved)
    opposite = minus(0, top)
    if region.nonnegative(opposite) or (looks_negative(top) and not region.nonnegative(top)):
        return times(raised(S.NegativeOne, length), factorial_of(length), applied(binomial, opposite, length))
    return factor


def _multiplication_formula(term: Term) -> Term:
    """Replace rising factorials of all the fractions r/q by Gauss's (q m)! / q^(q m)."""
    rising = [f.args for f in term.factors if type(f) is rf and f.args[0].is_Rational]
    for first, length in sorted(rising, key=lambda args: -args[0].q):
        if not 0 < first.p < (q := first.q) <= MOST_FACTORS:
            continue
        fractions = {r: applied(rf, rational(fmpq(r, q)), length) for r in range(1, q)}
        powers = [term.factors.get(f, 0) for r, f in fractions.items() if gcd(r, q) == 1]
        if power := max(min(powers), 0) + min(max(powers), 0):
            whole = times(*fractions.values(), factorial_of(length), raised(rational(q**q), length))
            exchange = over(factorial_of(multiplied_out(times(q, length))), whole)
            return _multiplication_formula(term * as_term(exchange) ** power)
    return term
