"""A product of factorials and linear factors, in gamma functions, rising factorials or beta functions.

It is first written in gamma functions. These take up the linear factors beside them, and then pair up.

>>> from sympy.abc import k, r
>>> min(gamma_forms(r/(k*binomial(k + r, k)), Region([k], [k >= 1, r > 0])), key=cost)
r*beta(k, r + 1)
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import permutations

from sympy import Add, Expr, Mul, S, beta, binomial, rf

from symlink.forms.rewriting.cost import cost
from symlink.forms.rewriting.gamma_products import (
    GAMMA_LIKE,
    LONG_RUN,
    SHORT_RUN,
    GammaProduct,
    opened,
    plain_argument,
    settle,
)
from symlink.kernel.expressions.arithmetic import (
    applied,
    minus,
    plus,
)
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.terms import constant_term, spread
from symlink.kernel.regions.region import Region


def gamma_forms(term: Expr, region: Region) -> Iterator[Expr]:
    bases = [factor.base if factor.is_Pow else factor for factor in Mul.make_args(term)]
    has_gammas = not {*map(type, bases)}.isdisjoint(GAMMA_LIKE)
    if not has_gammas and (len(bases) < LONG_RUN or _longest_run(bases) < LONG_RUN):
        return
    seen = []
    for is_thorough in (False, True):
        product = opened(term, region, opens_binomials=is_thorough, splits=is_thorough)
        if product is None or product in seen:
            continue
        seen.append(product.copy())
        settle(product, SHORT_RUN if is_thorough and has_gammas else LONG_RUN)
        yield product.written(region)
        for pairing in (_in_binomials, _in_rising_factorials, _from_first_term, _in_betas):
            if (paired := pairing(product.copy(), region)) is not None:
                yield paired.written(region)


def _longest_run(factors: Iterable[Expr]) -> int:
    """At most so many of the factors differ only in their constant terms."""
    return max(Counter(minus(factor, constant_term(factor)) for factor in factors).values())


def quotients(product: GammaProduct) -> Iterator[tuple[Expr, Expr, Expr, int]]:
    """`(high, low, high - low, power)` for each gamma(high)/gamma(low) that is left; short gaps first."""
    for high, low, gap in _pairs(tuple(product.gammas.items())):
        for _ in range(abs(product.power(high))):
            if product.power(high) * product.power(low) < 0:
                yield high, low, gap, 1 if product.power(high) > 0 else -1


@lru_cache(maxsize=256)
def _pairs(gammas: tuple[tuple[Expr, int], ...]) -> list[tuple[Expr, Expr, Expr]]:
    powers = dict(gammas)
    pairs = permutations(sorted(powers, key=cost), 2)
    gaps = [(high, low, spread(minus(high, low))) for high, low in pairs if powers[high] * powers[low] < 0]
    return sorted(gaps, key=lambda pair: cost(pair[2]))


def _in_binomials(product: GammaProduct, region: Region) -> GammaProduct | None:
    before = product.rest
    for high, low, gap, power in quotients(product) if any(map(region.is_integer, product.gammas)) else ():
        is_due = (gap.is_Integer and gap.p > 0) or product.power(plus(gap, 1)) * power < 0
        if is_due and region.is_integer(gap) and region.is_integer(high) and region.positive(high):
            call = applied(binomial, minus(high, 1), min(gap, minus(low, 1), key=cost))
            product.exchange(call, power, (high, 1), (low, -1), (plus(gap, 1), -1))
    return None if product.rest is before else product


def _in_rising_factorials(product: GammaProduct, region: Region) -> GammaProduct | None:
    before = product.rest
    if all(map(region.is_integer, product.gammas)):
        return None
    for high, low, gap, power in quotients(product):
        is_length = symbols_in(gap) and region.is_integer(gap) and region.bounds(gap)[1] is None
        if is_length and (not region.is_integer(low) or region.positive(low)):
            product.exchange(applied(rf, plain_argument(low), gap), power, (high, 1), (low, -1))
    return None if product.rest is before else product


def _from_first_term(product: GammaProduct, region: Region) -> GammaProduct | None:
    """Each gamma function of an index as its first value, times a rising factorial from there."""
    if all(map(region.is_integer, product.gammas)):
        return None
    for argument in product.arguments():
        moving = plus(*[t for t in Add.make_args(argument) if symbols_in(t) and region.is_integer(t)])
        lowest = None if moving is S.Zero else region.bounds(moving)[0]
        if lowest is not None and region.positive(first := minus(argument, length := minus(moving, lowest))):
            call = applied(rf, plain_argument(first), length)
            product.exchange(call, product.power(argument), (argument, 1), (first, -1))
    for argument in [z for z in product.gammas if z.is_Rational and z.q > 2]:
        product.move(argument, -(argument.p // argument.q), product.power(argument))
    settle(product)
    return product


def _in_betas(product: GammaProduct, region: Region) -> GammaProduct | None:
    """Only with a parameter in it: SymPy leaves the beta function of two numbers as it is."""
    before = product.rest
    if all(symbols_in(argument) <= region.integers for argument in product.gammas):
        return None
    for has_index in (True, False):
        unpaired = product.rest
        for high, low, gap, power in quotients(product):
            is_fixed = symbols_in(gap) and symbols_in(gap).isdisjoint(region.integers)
            is_moving = not symbols_in(low).isdisjoint(region.integers)
            is_due = is_moving if has_index else not is_moving and product.power(gap) * power < 0
            if is_fixed and is_due and region.positive(gap):
                sides = sorted(
                    (plain_argument(low), plain_argument(gap)), key=lambda z: not is_moving and cost(z)
                )
                product.exchange(applied(beta, *sides), -power, (high, -1), (low, 1), (gap, 1))
        if product.rest is not unpaired:
            settle(product)
    return None if product.rest is before else product
