"""The positive functions of x by which growth is measured, and their order as x tends to infinity.

A size is exp of a sum of real constants times x^p log(x)^q and repeated logarithms. So x^a, log(x)^a,
b^x, x^x and exp(sqrt(x)) are sizes. Each of those summands outgrows the next, so the first constant that is
not 0 decides whether a size tends to 0 or to infinity.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

from sympy import Add, Expr, Mul, Pow, Rational, S, exp, factorrat, log

from symlink.kernel.constants.decisions import sign_of
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.polynomials import cancelled, factors_of, split_terms
from symlink.kernel.regions.cases import decide
from symlink.kernel.regions.region import Region

Level = tuple[
    Rational, Rational
]  # (p, q) stands for x^p log(x)^q, but (0, -j) for log(x) under j + 1 more logarithms

OF_POWER: Level = (S.Zero, S.One)
OF_LOGARITHM: Level = (S.Zero, S.Zero)


@dataclass(frozen=True)
class Size:
    """The constant of each level, highest level first."""

    rates: tuple[tuple[Level, Expr], ...] = ()

    @cached_property
    def _hash(self) -> int:
        return hash(self.rates)

    def __hash__(self) -> int:
        return self._hash

    @staticmethod
    def of(rates: dict[Level, Expr]) -> Size:
        tidied = ((level, cancelled(rates[level])) for level in sorted(rates, reverse=True))
        return Size(tuple((level, rate) for level, rate in tidied if not _is_nil(rate)))

    @staticmethod
    def at(level: Level) -> Size:
        """The summand of a level."""
        if level <= OF_LOGARITHM:
            return Size.of({(S.Zero, level[1] - 1): S.One})
        return Size.of({OF_POWER: level[0], OF_LOGARITHM: level[1]})

    def __mul__(self, other: Size) -> Size:
        return _product(self, other)

    def __truediv__(self, other: Size) -> Size:
        return self * other**-1

    def __pow__(self, exponent: Expr | int) -> Size:
        return _power(self, exponent)

    def level(self) -> Level | None:
        """(p, q), if this is x^p log(x)^q with rational p and q, or else the summand of that level."""
        if len(self.rates) == 1 and self.rates[0][0] < OF_LOGARITHM and self.rates[0][1] == 1:
            return S.Zero, self.rates[0][0][1] + 1
        rates = dict(self.rates)
        p, q = (rates.pop(level, S.Zero) for level in (OF_POWER, OF_LOGARITHM))
        return (p, q) if not rates and p.is_Rational and q.is_Rational else None


UNIT = Size()


@lru_cache(maxsize=4096)
def _is_nil(rate: Expr) -> bool:
    """It also sees that 2 log(1 + sqrt(2)) - log(3 + 2 sqrt(2)) is 0."""
    if not (rate.is_number and rate.is_Add and rate.has(log)):
        return rate == 0
    return sign_of(exponential(rate.as_content_primitive()[1]) - 1) == 0


@lru_cache(maxsize=8192)
def _product(first: Size, second: Size) -> Size:
    rates = dict(first.rates)
    return Size.of(rates | {level: rates.get(level, S.Zero) + rate for level, rate in second.rates})


@lru_cache(maxsize=8192)
def _power(size: Size, exponent: Expr | int) -> Size:
    return Size.of({level: rate * exponent for level, rate in size.rates})


def logarithm(positive: Expr, region: Region) -> Expr:
    """The logarithm of a positive constant, as a sum over its factors, so that equal ones look alike."""
    constant, factors = factors_of(positive)
    parts, rest = [], S.One if constant > 0 else S.NegativeOne
    for factor, times in (*factorrat(abs(constant), limit=2**12).items(), *factors):
        base, power = S(factor).as_base_exp()
        if power != 1 and region.positive(base) and region.nonnegative(power**2):
            parts.append(times * power * logarithm(base, region))
        elif (side := next((s for s in (1, -1) if region.positive(s * factor)), None)) is not None:
            parts.append(times * built(log, side * S(factor)))
            rest *= S(side) ** times
        else:
            rest *= factor**times
    return Add(*parts, built(log, rest))


def exponential(exponent: Expr) -> Expr:
    """exp(exponent), with b^a in place of exp(a log(b))."""
    powers: dict[Expr, Expr] = {}
    for term in split_terms(exponent):
        logarithms = [factor for factor in Mul.make_args(term) if isinstance(factor, log)]
        inner = min(logarithms, key=lambda factor: factor.count(log), default=None)
        base, power = (S.Exp1, term) if inner is None else (inner.args[0], term / inner)
        powers[base] = powers.get(base, S.Zero) + power
    return Mul(
        *(built(exp, power) if base is S.Exp1 else built(Pow, base, power) for base, power in powers.items())
    )


@lru_cache(maxsize=4096)
def _gauge(rate: Expr, region: Region) -> Expr:
    """A constant with the sign of the rate: for log(a) - log(b), it is a - b."""
    if rate.is_number or not rate.has(log):
        return rate
    scale, primitive = rate.as_content_primitive()
    top, bottom = exponential(primitive).as_numer_denom()
    is_plainer = scale > 0 and not (top * bottom).has(exp) and (top * bottom).is_polynomial()
    return top - bottom if is_plainer and region.positive(bottom) and region.positive(top) else rate


@lru_cache(maxsize=16384)
def falls(size: Size, region: Region, strictly: bool) -> bool:
    """Whether the size is shown to tend to 0 all over the region; if not `strictly`, to stay bounded."""
    for _, rate in size.rates:
        if any(region.positive(-form) for form in (rate, _gauge(rate, region))):
            return True
        if not any(region.nonnegative(-form) for form in (rate, _gauge(rate, region))):
            return False
    return not strictly


def split_on(size: Size, region: Region) -> None:
    """Raise Split, if the parameters decide whether the size rises or falls."""
    if size.rates and (gauge := _gauge(size.rates[0][1], region)).free_symbols:
        _ = decide(gauge < 0, region) or decide(gauge > 0, region)
