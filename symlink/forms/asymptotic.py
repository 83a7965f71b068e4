"""Limits and asymptotic series as a paper prints them."""

from collections.abc import Iterable

from sympy import Add, Expr, Mul, S, exp, log

from symlink.forms.collected import shortest_form
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.growth.expansions import Term
from symlink.kernel.growth.sizes import OF_LOGARITHM, Level, Size, exponential
from symlink.kernel.regions.region import Region

_GEOMETRIC = (S.One, S.Zero)


def size_form(size: Size, x: Expr) -> Expr:
    """As in x^a (b/c)^x exp(-x)."""
    return Mul(*(_factor(level, rate, x) for level, rate in size.rates))


def _factor(level: Level, rate: Expr, x: Expr) -> Expr:
    if level == _GEOMETRIC:
        plain, logarithms = rate.expand(deep=False).as_independent(log, as_Add=True)
        return exp(factored(plain) * x) * _base(exponential(logarithms)) ** x
    inner = _summand(level, x)
    return inner.args[0] ** _exponent(rate) if isinstance(inner, log) else exponential(rate * inner)


def _base(base: Expr) -> Expr:
    return min(base, base.expand(), key=lambda form: len(str(form))) if base.is_number else base


def _exponent(rate: Expr) -> Expr:
    return rate.expand() if not rate.as_numer_denom()[1].is_Add else factored(rate)


def _summand(level: Level, x: Expr) -> Expr:
    p, q = level
    return log(_summand((p, q + 1), x)) if level <= OF_LOGARITHM else x**p * log(x) ** q


def series_form(terms: Iterable[Term], x: Expr, region: Region) -> Expr:
    """Terms in falling order. Those that differ by powers of x share a factor, unless each is plain."""
    families: list[list[Term]] = []
    for term in terms:
        kin = (f for f in families if f[0].wave == term.wave and (term.size / f[0].size).level() is not None)
        if (family := next(kin, None)) is None:
            families.append([term])
        else:
            family.append(term)
    return Add(*(_family(family, x, region) for family in families))


def _family(terms: list[Term], x: Expr, region: Region) -> Expr:
    first = terms[0]
    common = first.constant if region.nonzero(first.constant) else S.One
    ratios = [shortest_form(factored(term.constant / common), region) for term in terms]
    is_rational = all(_is_plain(ratio) for ratio in ratios)
    if first.size.level() is not None and first.wave == 1 and (_is_plain(first.constant) or not is_rational):
        return Add(*(Mul(shortest_form(term.constant, region), size_form(term.size, x)) for term in terms))
    series = Add(*(Mul(r, size_form(t.size / first.size, x)) for r, t in zip(ratios, terms, strict=True)))
    return Mul(shortest_form(common, region), first.wave, size_form(first.size, x), series)


def _is_plain(constant: Expr) -> bool:
    return bool(constant.is_Rational or (constant.free_symbols and constant.is_rational_function()))
