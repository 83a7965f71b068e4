"""A product in gamma functions, which cancel each other and take up the linear factors beside them."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import dataclass
from functools import lru_cache
from itertools import permutations
from math import gcd

from flint import fmpq
from sympy import Add, Expr, Mul, Rational, S, beta, binomial, factorial, ff, gamma, rf

from symlink.forms.rewriting.cost import cost
from symlink.kernel.expressions.arithmetic import (
    applied,
    exact,
    minus,
    over,
    plus,
    raised,
    rational,
    times,
)
from symlink.kernel.expressions.nodes import Number
from symlink.kernel.expressions.parts import has_kind, symbols_in
from symlink.kernel.expressions.polynomials import RationalFunctions, factored, factors_of
from symlink.kernel.expressions.terms import as_gammas, constant_term, is_rational, spread
from symlink.kernel.regions.region import Region

GAMMA_LIKE = (beta, binomial, factorial, ff, gamma, rf)
LONG_RUN = 9  # so many consecutive linear factors read better as a quotient of factorials
SHORT_RUN = 3  # and so many may, in a product that has factorials already
_PATIENCE = 3  # steps of an argument that gain nothing
_FARTHEST = 2000


@dataclass
class GammaProduct:
    """`rest`, times irreducible `factors` and the gamma functions of `gammas`, each to its power."""

    rest: Expr
    factors: dict[Expr, int]
    gammas: dict[Expr, int]

    def copy(self) -> GammaProduct:
        return GammaProduct(self.rest, {**self.factors}, {**self.gammas})

    def times(self, rational: Expr, power: int) -> None:
        constant, factors = factors_of(rational)
        if constant is not S.One:
            self.rest = times(self.rest, raised(constant, power))
        for factor, count in factors:
            _add(self.factors, factor, count * power)

    def power(self, argument: Expr) -> int:
        return self.gammas.get(argument, 0)

    def move(self, argument: Expr, steps: int, power: int) -> None:
        """Write gamma(argument)^power by gamma(argument + steps)."""
        for offset in range(min(steps, 0), max(steps, 0)):
            self.times(plus(argument, offset), -power if steps > 0 else power)
        _add(self.gammas, argument, -power)
        _add(self.gammas, plus(argument, steps), power)

    def exchange(self, call: Expr, power: int, *gammas: tuple[Expr, int]) -> None:
        """Put a power of a call in place of the gamma functions that it is made of."""
        self.rest = times(self.rest, raised(call, power))
        for argument, count in gammas:
            _add(self.gammas, argument, -count * power)

    def arguments(self) -> list[Expr]:
        return sorted(self.gammas, key=cost)

    def written(self, region: Region) -> Expr:
        is_whole = all(map(region.is_integer, self.gammas))
        calls = [
            raised(applied(factorial, minus(z, 1)) if is_whole else applied(gamma, plain_argument(z)), power)
            for z, power in self.gammas.items()
        ]
        return times(self.rest, *[raised(factor, power) for factor, power in self.factors.items()], *calls)


def _add(powers: dict[Expr, int], part: Expr, power: int) -> None:
    if total := powers.pop(part, 0) + power:
        powers[part] = total


@lru_cache(maxsize=4096)
def _parts(argument: Expr) -> tuple[Rational, Expr]:
    """The constant term, and the rest."""
    return constant_term(argument), minus(argument, constant_term(argument))


@lru_cache(maxsize=1024)
def plain_argument(argument: Expr) -> Expr:
    """With what is over one denominator kept together, and that denominator not led by a minus sign."""
    terms = Add.make_args(argument)
    fractions = [t for t in terms if has_kind(t, Add) and t.as_numer_denom()[1].is_Add]
    if not fractions:
        return argument
    top, bottom = factored(plus(*fractions)).as_numer_denom()
    shortest = min(over(top, bottom), over(minus(0, top), minus(0, bottom)), key=cost)
    return plus(shortest, *[term for term in terms if term not in fractions])


def opened(term: Expr, region: Region, *, opens_binomials: bool, splits: bool = False) -> GammaProduct | None:
    """Binomials of whole numbers are opened only if asked. `splits` parts gamma(2n) by Gauss's formula."""
    product, rest = GammaProduct(S.One, {}, {}), []
    for factor in Mul.make_args(term):
        base, power = factor.args if factor.is_Pow and factor.exp.is_Integer else (factor, S.One)
        is_kept = type(base) is binomial and not opens_binomials and all(map(region.is_integer, base.args))
        if type(base) in GAMMA_LIKE and not is_kept:
            found = as_gammas(base)
            assert found is not None
            if found[0] is not S.Zero:
                rest.append(raised(S.NegativeOne, times(found[0], power)))
            for argument, count in found[1]:
                _enter(product, spread(argument), count * power.p, region.integers if splits else ())
        elif symbols_in(base) and is_rational(base) and _is_linear(base, region):
            product.times(base, power.p)
        else:
            rest.append(factor)
    product.rest = times(product.rest, *rest)
    for z in product.gammas:
        constant = constant_term(z)
        if abs(constant.p) > _FARTHEST * constant.q or (z.is_Integer and z.p < 1):
            return None
    return product


def _is_linear(factor: Expr, region: Region) -> bool:
    return not any(
        p.is_Pow and p.exp > 1 and p.base in region.integers for t in factor.args for p in (t, *t.args)
    )


def _enter(product: GammaProduct, argument: Expr, power: int, integers: Container[Expr]) -> None:
    terms = Add.make_args(argument) if integers else ()
    slopes = [slope for slope, x in (term.as_coeff_Mul() for term in terms) if x in integers]
    parts = gcd(*[slope.p for slope in slopes]) if all(slope.is_Integer for slope in slopes) else 1
    if not 1 < parts <= 4:
        _add(product.gammas, argument, power)
        return
    constant, moving = _parts(argument)
    powers = (raised(rational(parts), times(each, power)) for each in (minus(constant, 1), moving))
    product.rest = times(product.rest, *powers)
    for offset in range(parts):
        _add(product.gammas, spread(over(plus(argument, offset), parts)), power)
        if offset:
            _add(product.gammas, over(offset, parts), -power)


def settle(product: GammaProduct, run: int = LONG_RUN) -> None:
    """Cancel gamma functions that lie close, let the others take up linear factors, and gather each `run`."""
    _cancel(product)
    _take_up_factors(product)
    if _cancel(product):
        _take_up_factors(product)
    if len(product.factors) >= run:
        _gather_runs(product, run)


def _cancel(product: GammaProduct) -> bool:
    has_changed = False
    if len({_parts(z)[1] for z in product.gammas}) < len(product.gammas):
        for above, below in permutations(product.arguments(), 2):
            count = min(product.power(above), -product.power(below))
            if count > 0 and (gap := minus(below, above)).is_Integer and abs(gap.p) < LONG_RUN:
                product.move(above, gap.p, count)
                has_changed = True
    return has_changed


def _take_up_factors(product: GammaProduct) -> None:
    for argument in product.arguments() if product.factors else ():
        for _ in range(abs(product.power(argument)) if symbols_in(argument) else 0):
            power = 1 if product.power(argument) > 0 else -1
            if steps := _best_steps(product, argument, power, (1, -1)):
                product.move(argument, steps, power)


def _gather_runs(product: GammaProduct, run: int) -> None:
    for first in sorted(product.factors, key=constant_term):
        if first in product.factors and not first.is_Mul:
            power = 1 if product.factors[first] > 0 else -1
            first = over(first, _parts(first)[1].as_content_primitive()[0])
            if (steps := _best_steps(product, first, power, (1,))) >= run:
                product.move(first, steps, power)


@lru_cache(maxsize=16384)
def _shift_to(factor: Expr, moving: Expr) -> tuple[Number, int] | None:
    """The number c for which `moving + c` takes up the factor, and 1 or -1 for above or below the line."""
    if not symbols_in(factor) <= symbols_in(moving):
        return None
    field = RationalFunctions(moving, factor)
    ratio, divisor = field.of(moving), field.of(factor).top
    top, bottom = ratio.top % divisor, ratio.bottom % divisor
    if bottom.is_zero():
        return fmpq(0), -1
    shift = -top.leading_coefficient() / bottom.leading_coefficient()
    return (shift, 1) if (top + shift * bottom).is_zero() else None


def _best_steps(product: GammaProduct, argument: Expr, power: int, ways: tuple[int, ...]) -> int:
    """Those steps of an argument that save most. Only a step that cancels a factor can save anything."""
    constant, moving = _parts(argument)
    shifts = [(_shift_to(factor, moving), count) for factor, count in product.factors.items()]
    gaps = [(shift[0] - exact(constant), shift[1] * count * power) for shift, count in shifts if shift]
    best = 0, 0
    for way in ways:
        reach = [int(gap) * way + (way > 0) for gap, side in gaps if gap.q == 1 and side * way > 0]
        if reach and (farthest := max(reach)) > 0:
            best = min(best, _walk(product, argument, way, power, farthest))
    return best[1]


def _walk(product: GammaProduct, argument: Expr, way: int, power: int, farthest: int) -> tuple[int, int]:
    """The least change in cost that steps of an argument in one direction bring, and those steps."""
    best, change, steps, moved = (0, 0), 0, 0, {**product.factors}
    while abs(steps - best[1]) < _PATIENCE and abs(steps) < farthest:
        for factor, count in factors_of(plus(argument, steps + min(way, 0)))[1]:
            before = moved.get(factor, 0)
            moved[factor] = before - way * power * count
            change += (abs(moved[factor]) - abs(before)) * (cost(factor) + 10)
        steps += way
        if (total := change + cost(plus(argument, steps)) - cost(argument)) < best[0]:
            best = total, steps
    return best
