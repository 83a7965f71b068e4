"""A product of factorials as binomials alone, which have a value where the factorials may have poles.

Poles play no part in the search, so each form has yet to be compared with the product.

>>> from sympy import factorial, rf
>>> from sympy.abc import m, n, r
>>> binomial_forms((-1)**n*rf(m - r, n)*factorial(r)/factorial(m + n)/factorial(r - m), Region([m, n, r]))[0]
binomial(r, m + n)
"""

from collections.abc import Iterator

from sympy import Expr, S, binomial

from symlink.forms.rewriting.cost import cost
from symlink.forms.rewriting.gamma_products import GammaProduct, opened, settle
from symlink.forms.rewriting.gamma_quotients import quotients
from symlink.forms.rewriting.powers import polished
from symlink.forms.terms import tidy
from symlink.kernel.expressions.arithmetic import applied, minus, plus, raised
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.terms import spread
from symlink.kernel.regions.region import Region

_MOST_GAMMAS = 7


def binomial_forms(term: Expr, region: Region) -> list[Expr]:
    """The shortest come first."""
    product = opened(term, region, opens_binomials=True)
    if product is None or sum(map(abs, product.gammas.values())) > _MOST_GAMMAS:
        return []
    forms = set()
    for variant in (product.copy(), *_reflections(product, region)):
        variant.rest = tidy(variant.rest, region)
        settle(variant)
        forms |= {polished(each.written(region), region) for each in _groupings(variant, region)}
    return sorted(forms, key=lambda form: (cost(form), str(form)))


def _whole_quotients(product: GammaProduct, region: Region) -> list[tuple[Expr, Expr, Expr, int]]:
    """Those with a whole gap, each once."""
    return [each for each in dict.fromkeys(quotients(product)) if region.is_integer(each[2])]


def _reflections(product: GammaProduct, region: Region) -> Iterator[GammaProduct]:
    """gamma(a)/gamma(b) is (-1)^(a - b) gamma(1 - b)/gamma(1 - a)."""
    for high, low, gap, power in _whole_quotients(product, region):
        if power > 0 and symbols_in(high) and symbols_in(low):
            mirrored = (spread(minus(1, low)), -1), (spread(minus(1, high)), 1)
            (variant := product.copy()).exchange(
                raised(S.NegativeOne, gap), 1, (high, 1), (low, -1), *mirrored
            )
            yield variant


def _groupings(product: GammaProduct, region: Region) -> Iterator[GammaProduct]:
    if not any(map(symbols_in, product.gammas)):
        yield product
    for high, low, gap, power in _whole_quotients(product, region):
        third = plus(gap, 1)
        needed = 2 if third == low else 1  # as in binomial(2n, n)
        if -power * product.power(third) >= needed:
            call = applied(binomial, minus(high, 1), gap)
            (rest := product.copy()).exchange(call, power, (high, 1), (low, -1), (third, -1))
            yield from _groupings(rest, region)
