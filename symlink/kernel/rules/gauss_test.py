"""How fast a term grows, and what follows for its limit and its series.

If t(k+1)/t(k) = z (k + a_1)...(k + a_p) / ((k + b_1)...(k + b_q)) for all large k, then by Gauss's test

    |t(k)| = O( gamma(k)^(p - q) |z|^k k^(sum(a) - sum(b)) ),

and this is the exact order unless t is 0 from some point on. The ratio is verified before it is used.
Rational functions, real powers of k, logarithms and harmonic numbers multiply that order by their own.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

from sympy import Expr, Ge, S, Symbol, cos, factorial, gamma, harmonic, log, lowergamma, polygamma, sin

from symlink.kernel.definedness import require_defined
from symlink.kernel.expressions.arithmetic import minus, plus, raised, times
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import parts_of, symbols_in
from symlink.kernel.expressions.polynomials import (
    RationalFunctions,
    cancelled,
    coefficients,
    irreducible_factors,
)
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.expressions.term_ratios import ratio_of, slope_of, split_ratio
from symlink.kernel.expressions.terms import Term, as_gammas, as_power, is_rational, terms_of
from symlink.kernel.failure import Unproved
from symlink.kernel.identity import require_zero
from symlink.kernel.regions.bounds import is_real
from symlink.kernel.regions.branches import resolve
from symlink.kernel.regions.cases import Split
from symlink.kernel.regions.region import Region

_MOST_EARLY_TERMS = 24
_LATER = (0, 1, 2, 4, 16, 256)  # how far into the range to look for a point after which a sign is fixed


@dataclass(frozen=True)
class Growth:
    """A term is O(gamma(k)^factorials |base|^k k^power log(k)^logarithms).

    A `sign` of 1 or -1 says that this is its exact order, and that it ends up with that sign (or
    alternates, if the base is negative). It is 0 where only the upper bound is known.
    """

    factorials: int = 0
    base: Expr = S.One
    power: Expr = S.Zero
    logarithms: int = 0
    sign: int = 1

    def __mul__(self, other: Growth) -> Growth:
        return Growth(
            self.factorials + other.factorials,
            cancelled(times(self.base, other.base)),
            plus(self.power, other.power),
            self.logarithms + other.logarithms,
            self.sign * other.sign,
        )

    def is_below(self, power: int, region: Region) -> bool:
        """Whether the term is o(k^power) by a margin that also covers any logarithms."""
        if self.factorials:
            return self.factorials < 0
        gaps = (minus(1, self.base), plus(1, self.base))
        if all(map(region.positive, gaps)):
            return True
        return all(map(region.nonnegative, gaps)) and region.positive(minus(power, self.power))

    def is_at_least(self, power: int, region: Region) -> bool:
        """Whether the size of the term ends up above a positive multiple of k^power."""
        if not self.sign or self.factorials:
            return bool(self.sign) and self.factorials > 0 and region.nonzero(self.base)
        gaps = (minus(self.base, 1), minus(-1, self.base))
        if any(map(region.positive, gaps)):
            return True
        exceeds = region.nonnegative if self.logarithms >= 0 else region.positive
        return any(map(region.nonnegative, gaps)) and exceeds(minus(self.power, power))


def eventual_form(summand: Expr, index: Symbol, start: Expr, region: Region) -> tuple[int, Expr] | None:
    """How many terms pass before a summand given by cases keeps to one of them, and its form from then on."""
    for later in range(_MOST_EARLY_TERMS):
        with suppress(Split):
            return later, resolve(
                summand, region.with_integers(index).given(built(Ge, index, plus(start, later)))
            )
    return None


def require_vanishing(expression: Expr, index: Symbol, start: Expr, region: Region) -> None:
    """Prove that an expression tends to 0. The region holds the parameters, and not the index."""
    for term in _terms(expression, index):
        if not growth_of(term, index, start, region, with_sign=False).is_below(0, region):
            raise Unproved(term.expression, " is not shown to tend to 0")


def _terms(expression: Expr, index: Symbol) -> list[Term]:
    return [
        term for term in terms_of(expression, index) if RationalFunctions(term.rational).of(term.rational)
    ]


def limit_of_divergent(summand: Expr, index: Symbol, start: Expr, region: Region) -> Expr:
    """oo or -oo if the partial sums tend there, and nan if they have no limit at all."""
    later, summand = eventual_form(summand, index, start, region) or (0, summand)
    start += later
    growths = [growth_of(term, index, start, region) for term in _terms(summand, index)]
    large = [growth for growth in growths if not growth.is_below(-1, region)]
    leading = [g for g in large if not any(_dominates(other, g, region) for other in large)]
    limits = {_limit(growth, region) for growth in leading}
    if len(limits) != 1 or None in limits or (S.NaN in limits and len(leading) > 1):
        raise Unproved("the series is not shown to diverge")
    return limits.pop()


def _limit(growth: Growth, region: Region) -> Expr | None:
    if region.positive(-growth.base) and growth.is_at_least(0, region):
        return S.NaN
    # Abel: the sum of 1/(k log k) diverges too.
    scaled = replace(growth, logarithms=growth.logarithms + 1)
    return (
        growth.sign * S.Infinity if region.positive(growth.base) and scaled.is_at_least(-1, region) else None
    )


def _dominates(large: Growth, small: Growth, region: Region) -> bool:
    """Whether the small term, and even its partial sums, are negligible beside the large term."""
    if not large.sign or not region.nonzero(large.base):
        return False
    inverse = Growth(-large.factorials, 1 / large.base, -large.power, -large.logarithms)
    return (small * inverse).is_below(0 if region.positive(large.base) else -1, region)


def growth_of(term: Term, index: Symbol, start: Expr, region: Region, *, with_sign: bool = True) -> Growth:
    growth = _of_rational(term.rational, index, region, with_sign)
    kernel = {}
    for factor, power in term.factors.items():
        pair = as_power(factor)
        if as_gammas(factor) is not None or (pair is not None and index not in symbols_in(pair[0])):
            kernel[factor] = power
        else:
            growth *= _of_slow_factor(factor, power, index, region)
    if not kernel:
        return growth
    special = Term(S.One, kernel)
    tail = region.with_integers(index).given(built(Ge, index, start))
    size = _of_kernel(special, index, tail, region)
    tails = (tail.given(built(Ge, index, plus(start, later))) for later in (_LATER if with_sign else ()))
    signs = (_sign_of_kernel(special.special, size.base, later) for later in tails)
    return growth * replace(size, sign=next(filter(None, signs), 0))


def _sign(expression: Expr, region: Region) -> int:
    return 1 if region.positive(expression) else -1 if region.positive(minus(0, expression)) else 0


def _of_rational(rational: Expr, index: Symbol, region: Region, with_sign: bool = True) -> Growth:
    field = RationalFunctions(rational, index)
    ratio, position = field.of(rational), field.generators.index(index)
    top, bottom = (coefficients(part, position) for part in (ratio.top, ratio.bottom))
    has_parameters = not all(coefficient.is_constant() for coefficient in bottom)
    # A factor that is free of the index is not 0, since the term is defined.
    for factor, _ in irreducible_factors(ratio.bottom)[1] if has_parameters else ():
        *lower, leading = coefficients(factor, position)
        if not lower:
            continue
        require_defined(field.expanded(factor), region)  # it may hold gamma(x), where the term had 1/gamma(x)
        if not region.nonzero(field.expanded(leading)):
            raise Unproved(f"the degree of {rational} depends on whether {field.expanded(leading)} is 0")
    sign = 0
    if with_sign and is_real(rational, region):
        sign = _sign(times(field.expanded(top[-1]), field.expanded(bottom[-1])), region)
    return Growth(power=S(len(top) - len(bottom)), sign=sign)


def _of_kernel(kernel: Term, index: Symbol, tail: Region, region: Region) -> Growth:
    """The upper bound. The ratio is proved in the very form from which that is read."""
    ratio, value = ratio_of(kernel, index), kernel.special
    if ratio is None:
        raise Unproved(value, " is not a hypergeometric term")
    base, offsets, rest = split_ratio(ratio, index)
    top, bottom = base.as_numer_denom()
    if rest or not region.nonzero(bottom):
        raise Unproved("the ratio of ", value, " has no known limit")
    if any(index in symbols_in(part) for part in (base, *offsets)):
        raise Unproved("the ratio of ", value, " has no linear factors")
    above = [raised(plus(index, offset), count) for offset, count in offsets.items() if count > 0]
    below = [raised(plus(index, offset), -count) for offset, count in offsets.items() if count < 0]
    after = substitute(value, {index: plus(index, 1)})
    require_zero(minus(times(bottom, *below, after), times(top, *above, value)), tail)
    power = plus(*[times(offset, count) for offset, count in offsets.items()])
    return Growth(sum(offsets.values()), base, power, sign=0)


def _sign_of_kernel(value: Expr, base: Expr, tail: Region) -> int:
    if not tail.positive(minus(0, base)):
        return _sign(value, tail)
    try:
        for factor in parts_of(value, gamma, factorial):  # its reciprocal would be 0 at a pole
            require_defined(factor, tail)
    except Unproved:
        return 0
    return int(tail.nonzero(value))


def _of_slow_factor(factor: Expr, power: int, index: Symbol, region: Region) -> Growth:
    """The growth of a power of a factor that is not hypergeometric."""
    if isinstance(factor, sin | cos) and power > 0 and is_real(factor, region.with_integers(index)):
        return Growth(sign=0)
    if factor.is_Pow and not factor.exp.has(index) and _rises(factor.base, index, region):
        is_known = is_real(factor.exp, region)
        return Growth(power=factor.exp * power, sign=int(is_known))
    if isinstance(factor, log) and _rises(factor.args[0], index, region):
        return Growth(logarithms=power)
    if isinstance(factor, log) and power > 0 and is_rational(factor.args[0], index):
        excess = cancelled(factor.args[0] - 1)
        if excess != 0 and (small := _of_rational(excess, index, region)).power < 0:  # log(1 + e) is about e
            return Growth(power=small.power * power, sign=small.sign**power)
    if isinstance(factor, harmonic) and _rises(factor.args[0], index, region):
        order = factor.args[1] if len(factor.args) > 1 else S.One
        if order.is_Integer and order >= 1:
            return Growth(logarithms=power if order == 1 else 0)
    if isinstance(factor, polygamma) and _rises(factor.args[1], index, region):
        order = factor.args[0]
        if order == 0:
            return Growth(logarithms=power)
        if order.is_Integer and order > 0:
            return Growth(power=-order * power, sign=(-1) ** abs(int(order + 1) * power))
    if isinstance(factor, lowergamma) and power > 0 and slope_of(factor.args[0], index) == 1:
        s, x = factor.args  # for large s it is at most x^s/s
        if not x.has(index) and region.positive(x) and is_real(s, region):
            return Growth(base=x**power, power=S(-power), sign=0)
    raise Unproved("the growth of ", factor, " is not known")


def _rises(argument: Expr, index: Symbol, region: Region) -> bool:
    """Whether the argument is real, and linear in the index with a positive slope."""
    slope = slope_of(argument, index) if argument.is_polynomial(index) else None
    return slope is not None and region.positive(slope) and is_real(argument, region)
