"""A product of factorials and linear factors, in gamma functions, rising factorials or beta functions.

It is first written in gamma functions. These take up the linear factors beside them, and then pair up.

>>> from sympy.abc import k, r
>>> min(gamma_forms(r/(k*binomial(k + r, k)), Region([k], [k >= 1, r > 0])), key=cost)
r*beta(k, r + 1)
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import permutations
from math import gcd

from sympy import Add, Expr, Mul, Rational, S, beta, binomial, default_sort_key, factorial, ff, gamma, pi, rf

from symlink.forms.rewriting.cost import cost
from symlink.kernel.expressions.polynomials import factored, factors_of
from symlink.kernel.expressions.terms import as_gammas, is_rational, spread
from symlink.kernel.regions.region import Region

GAMMA_LIKE = (beta, binomial, factorial, ff, gamma, rf)
_LONG_RUN = 9  # so many consecutive linear factors read better as a quotient of factorials
_PATIENCE = 3  # steps of an argument that gain nothing
_FARTHEST = 2000


@dataclass
class _Product:
    """`rest`, times irreducible `factors` and the gamma functions of `gammas`, each to its power."""

    rest: Expr
    factors: Counter[Expr]
    gammas: Counter[Expr]

    def copy(self) -> _Product:
        return _Product(self.rest, Counter(self.factors), Counter(self.gammas))

    def times(self, rational: Expr, power: int) -> None:
        constant, factors = _factors(rational)
        self.rest *= constant**power
        for factor, count in factors:
            self.factors[factor] += count * power

    def move(self, argument: Expr, steps: int, power: int) -> None:
        """Write gamma(argument)^power by gamma(argument + steps)."""
        for offset in range(min(steps, 0), max(steps, 0)):
            self.times(argument + offset, -power if steps > 0 else power)
        self.gammas[argument] -= power
        self.gammas[argument + steps] += power

    def arguments(self, sign: int = 0) -> list[Expr]:
        found = (argument for argument, power in self.gammas.items() if power and power * sign >= 0)
        return sorted(found, key=default_sort_key)

    def written(self, region: Region) -> Expr:
        arguments = self.arguments()
        is_whole = all(map(region.is_integer, arguments))
        calls = ((factorial(z - 1) if is_whole else gamma(_plain(z))) ** self.gammas[z] for z in arguments)
        return Mul(self.rest, *(factor**power for factor, power in self.factors.items()), *calls)


@lru_cache(maxsize=8192)
def _factors(rational: Expr) -> tuple[Expr, list[tuple[Expr, int]]]:
    return factors_of(rational)


@lru_cache(maxsize=1024)
def _plain(argument: Expr) -> Expr:
    """With what is over one denominator kept together, and that denominator not led by a minus sign."""
    whole = Add(*(part for part in Add.make_args(argument) if not part.as_numer_denom()[1].is_Add))
    if whole == argument:
        return argument
    top, bottom = factored(argument - whole).as_numer_denom()
    return whole + min(top / bottom, (-top) / (-bottom), key=cost)


def gamma_forms(term: Expr, region: Region) -> Iterator[Expr]:
    bases = [factor.as_base_exp()[0] for factor in Mul.make_args(term)]
    slopes = Counter(base.as_coeff_Add()[1] for base in bases)
    if not any(isinstance(base, GAMMA_LIKE) for base in bases) and max(slopes.values()) < _LONG_RUN:
        return
    seen = []
    for is_thorough in (False, True):
        product = _opened(term, region, is_thorough)
        if product is None or product in seen:
            continue
        seen.append(product.copy())
        _settle(product)
        yield product.written(region)
        for pairing in (_in_binomials, _in_rising_factorials, _from_first_term, _in_betas):
            if (paired := pairing(product.copy(), region)) is not None:
                yield paired.written(region)


def _opened(term: Expr, region: Region, is_thorough: bool) -> _Product | None:
    """If thorough, binomials of whole numbers are opened too, and gamma(2n) is split by Gauss's formula."""
    product = _Product(S.One, Counter(), Counter())
    for factor in Mul.make_args(term):
        base, power = factor.args if factor.is_Pow and factor.exp.is_Integer else (factor, S.One)
        is_kept = isinstance(base, binomial) and not is_thorough and all(map(region.is_integer, base.args))
        if isinstance(base, GAMMA_LIKE) and not is_kept:
            found = as_gammas(base)
            assert found is not None
            product.rest *= S.NegativeOne ** (found[0] * power)
            for argument, count in found[1]:
                _enter(product, spread(argument), count * int(power), region if is_thorough else Region())
        elif base.free_symbols and is_rational(base) and _is_linear(base, region):
            product.times(base, int(power))
        else:
            product.rest *= factor
    is_too_far = any(abs(z.as_coeff_Add()[0]) > _FARTHEST or (z.is_Integer and z < 1) for z in product.gammas)
    return None if is_too_far else product


def _is_linear(factor: Expr, region: Region) -> bool:
    return not any(
        p.is_Pow and p.exp > 1 and p.base in region.integers for t in factor.args for p in (t, *t.args)
    )


def _enter(product: _Product, argument: Expr, power: int, region: Region) -> None:
    slopes = [s for s, x in (t.as_coeff_Mul() for t in Add.make_args(argument)) if x in region.integers]
    parts = gcd(*map(int, slopes)) if slopes and all(slope.is_Integer for slope in slopes) else 1
    if not 1 < parts <= 4:
        product.gammas[argument] += power
        return
    constant, moving = argument.as_coeff_Add()
    scale = (2 * pi) ** Rational(1 - parts, 2) * S(parts) ** (constant - S.Half)
    product.rest *= scale**power * S(parts) ** (moving * power)
    for offset in range(parts):
        product.gammas[spread((argument + offset) / parts)] += power


def _settle(product: _Product) -> None:
    """Cancel gamma functions that lie close, and let the others take up linear factors."""
    _cancel(product)
    _take_up_factors(product)
    if _cancel(product):
        _take_up_factors(product)
    _gather_runs(product)


def _cancel(product: _Product) -> bool:
    before = product.arguments()
    for above in product.arguments(1):
        for below in product.arguments(-1):
            count = min(product.gammas[above], -product.gammas[below])
            if count > 0 and (below - above).is_Integer and abs(below - above) < _LONG_RUN:
                product.move(above, int(below - above), count)
    return product.arguments() != before


def _take_up_factors(product: _Product) -> None:
    for argument in product.arguments():
        for _ in range(0 if argument.is_number else abs(product.gammas[argument])):
            power = 1 if product.gammas[argument] > 0 else -1
            _, steps = min(_walk(product, argument, way, power) for way in (1, -1))
            product.move(argument, steps, power)


def _gather_runs(product: _Product) -> None:
    for first in sorted(product.factors, key=lambda factor: factor.as_coeff_Add()[0]):
        if product.factors[first] and not first.is_Mul:
            power = 1 if product.factors[first] > 0 else -1
            first = first / first.as_coeff_Add()[1].as_content_primitive()[0]
            if (steps := _walk(product, first, 1, power)[1]) >= _LONG_RUN:
                product.gammas[first] += power
                product.move(first, steps, power)
                product.gammas[first] -= power


def _walk(product: _Product, argument: Expr, way: int, power: int) -> tuple[int, int]:
    """The least change in cost that steps of an argument in one direction bring, and those steps."""
    best, change, steps, moved = (0, 0), 0, 0, Counter[Expr]()
    while abs(steps - best[1]) < _PATIENCE:
        for factor, count in _factors(argument + steps + min(way, 0))[1]:
            before = product.factors.get(factor, 0) + moved[factor]
            moved[factor] -= way * power * count
            change += (abs(before - way * power * count) - abs(before)) * (cost(factor) + 10)
        steps += way
        if (total := change + cost(argument + steps) - cost(argument)) < best[0]:
            best = total, steps
    return best


def _exchange(product: _Product, call: Expr, power: int, *gammas: tuple[Expr, int]) -> None:
    product.rest *= call**power
    for argument, count in gammas:
        product.gammas[argument] -= count * power


def _quotients(product: _Product) -> Iterator[tuple[Expr, Expr, Expr, int]]:
    """`(high, low, high - low, power)` for each gamma(high)/gamma(low) that is left; short gaps first."""
    pairs = [(high, low, spread(high - low)) for high, low in permutations(product.arguments(), 2)]
    for high, low, gap in sorted(pairs, key=lambda pair: cost(pair[2])):
        for _ in range(abs(product.gammas[high])):
            if product.gammas[high] * product.gammas[low] < 0:
                yield high, low, gap, 1 if product.gammas[high] > 0 else -1


def _in_binomials(product: _Product, region: Region) -> _Product | None:
    before = product.rest
    for high, low, gap, power in _quotients(product):
        is_whole = region.is_integer(gap) and region.is_integer(high) and region.positive(high)
        if is_whole and (gap.is_Integer and gap > 0 or product.gammas.get(gap + 1, 0) * power < 0):
            call = binomial(high - 1, min(gap, low - 1, key=cost))
            _exchange(product, call, power, (high, 1), (low, -1), (gap + 1, -1))
    return None if product.rest == before else product


def _in_rising_factorials(product: _Product, region: Region) -> _Product | None:
    before = product.rest
    if all(map(region.is_integer, product.arguments())):
        return None
    for high, low, gap, power in _quotients(product):
        is_length = region.is_integer(gap) and not gap.is_number and not region.positive(-gap)
        if (
            is_length
            and (region.positive(low) or not region.is_integer(low))
            and region.bounds(gap)[1] is None
        ):
            _exchange(product, rf(_plain(low), gap), power, (high, 1), (low, -1))
    return None if product.rest == before else product


def _from_first_term(product: _Product, region: Region) -> _Product | None:
    """Each gamma function of an index as its first value, times a rising factorial from there."""
    if all(map(region.is_integer, product.arguments())):
        return None
    for argument in product.arguments():
        moving = Add(*(t for t in Add.make_args(argument) if t.free_symbols and region.is_integer(t)))
        lowest = region.bounds(moving)[0]
        if moving != 0 and lowest is not None and region.positive(first := argument - moving + lowest):
            call = rf(_plain(first), moving - lowest)
            _exchange(product, call, product.gammas[argument], (argument, 1), (first, -1))
    for argument in (z for z in product.arguments() if z.is_Rational and z.q > 2):
        product.move(argument, -(argument.p // argument.q), product.gammas[argument])
    _settle(product)
    return product


def _in_betas(product: _Product, region: Region) -> _Product | None:
    """Only with a parameter in it: SymPy leaves the beta function of two numbers as it is."""
    before = product.rest
    for has_index in (True, False):
        for high, low, gap, power in _quotients(product):
            is_fixed = gap.free_symbols and not gap.free_symbols & region.integers
            is_moving = bool(low.free_symbols & region.integers)
            is_due = is_moving if has_index else not is_moving and product.gammas.get(gap, 0) * power < 0
            if is_fixed and is_due and region.positive(gap):
                call = beta(*sorted((_plain(low), _plain(gap)), key=lambda z: not is_moving and cost(z)))
                _exchange(product, call, -power, (high, -1), (low, 1), (gap, 1))
        _settle(product)
    return None if product.rest == before else product
