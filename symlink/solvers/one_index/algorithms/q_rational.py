"""Solutions of `sum(p[j](n) y(n-j)) = right(n)` that are rational in n and in x = q^n.

A step in n multiplies x by q. Poles are bounded as in Abramov's algorithm. The highest and the lowest power
of x in y either balance those of the right side, or make the extreme terms of the left side cancel. That
leaves a linear system for the numerator.

>>> from sympy import S
>>> from sympy.abc import n
>>> particular_in_powers([S(1), S(-1)], 2**n/((2**n - 1)*(2**(n + 1) - 1)), n)
-1/(2*2**n - 1)
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import prod

from sympy import Add, Dummy, Expr, Mul, Pow, Product, S, Symbol, count_ops, exp, log

from symlink.algebra.hypergeometric import term_ratio
from symlink.kernel.expressions.linear_systems import solve_linear
from symlink.kernel.expressions.polynomials import (
    RationalFunctions,
    cancelled,
    coefficients,
    common_denominator,
    factored,
    factors_of,
)
from symlink.kernel.expressions.term_ratios import slope_of
from symlink.kernel.expressions.terms import as_power, is_rational, terms_of
from symlink.kernel.regions.scopes import Range

X = Dummy("x")
_MOST_DISTANCE = 8
_MOST_UNKNOWNS = 90


@dataclass(frozen=True)
class Powers:
    """X stands for `base` to the power `index`."""

    index: Symbol
    base: Expr

    def plain(self, expression: Expr) -> Expr:
        """With X in place of that power."""
        times = {
            power: _times(growth, self.base) for power, growth in _growths(expression, self.index).items()
        }
        return expression.xreplace(
            {p: X**t * p.xreplace({self.index: S.Zero}) for p, t in times.items() if t is not None}
        )

    def restored(self, expression: Expr) -> Expr:
        return expression.xreplace({X: self.base**self.index})

    def shifted(self, expression: Expr, steps: int) -> Expr:
        return expression.xreplace({self.index: self.index + steps, X: X * self.base**steps})

    def divided(self, operator: Sequence[Expr], ratio: Expr) -> list[Expr]:
        """The operator for the sequence divided by a term t with t(n)/t(n-1) = ratio."""
        return [p / prod(self.shifted(ratio, -back) for back in range(j)) for j, p in enumerate(operator)]


def powers_in(index: Symbol, *expressions: Expr) -> Powers | None:
    """The base whose powers are added to something, or else that of the first power."""
    parts = [part for expression in expressions for part in expression.atoms(Add)]
    bottoms = [p.base for e in expressions for p in e.atoms(Pow) if p.exp.is_negative and p.base.is_Add]
    for group in (bottoms, parts, expressions):
        growths = {growth for part in group for growth in _growths(part, index).values()} - {S.NegativeOne}
        bases = sorted({g if g.is_Rational else g.as_base_exp()[0] for g in growths}, key=str)
        for base in bases:
            if all(_times(growth, base) is not None for growth in growths):
                return Powers(index, base)
    return None


def _growths(expression: Expr, index: Symbol) -> dict[Expr, Expr]:
    """Each exponential, with the factor by which a step multiplies it."""
    pairs = {power: power.as_base_exp() for power in expression.atoms(Pow, exp) if power.has(index)}
    slopes = {power: slope_of(pair[1], index) for power, pair in pairs.items() if not pair[0].has(index)}
    return {power: pairs[power][0] ** slope for power, slope in slopes.items() if slope is not None}


def _times(growth: Expr, base: Expr) -> Expr | None:
    if growth.is_Rational and base.is_Rational and growth > 0 < base != 1:
        times = log(max(growth, 1 / growth), max(base, 1 / base)) * (1 if (growth > 1) == (base > 1) else -1)
    else:
        times = S.One if growth == base else growth.as_base_exp()[1] * int(growth.as_base_exp()[0] == base)
    return times if times.is_Integer and times != 0 else None


def particular_in_powers(operator: Sequence[Expr], right: Expr, index: Symbol) -> Expr | None:
    """One solution. The right side may have further factors, whose ratios are rational in n and q^n."""
    inner = [Range.of(each).at(index) for each in right.atoms(Product)]
    powers = powers_in(index, *operator, right, *inner)
    if powers is None:
        return None
    operator, total = [powers.plain(p) for p in operator], S.Zero
    for term in terms_of(powers.plain(right), index):
        ratio = Mul(*(_ratio(factor, powers) ** times for factor, times in term.factors.items()))
        family = rational_family(powers.divided(operator, ratio), term.rational, powers)
        if family is None:
            return None
        solution, free = family
        total += _absorbed(solution.xreplace(dict.fromkeys(free, S.Zero)), term.special, powers)
    return powers.restored(total)


def _absorbed(rational: Expr, special: Expr, powers: Powers) -> Expr:
    """The product of the two, where a Product takes in its next factor if that stands beside it."""
    forms = [(factored(rational), special)]
    for total in special.atoms(Product):
        span = Range.of(total)
        longer = Product(span.term, (span.variable, span.lower, span.upper + 1))
        if special.as_powers_dict()[total] == 1:
            forms.append((factored(rational / _ratio(longer, powers)), special / total * longer))
    return Mul(*min(forms, key=lambda form: count_ops(form[0])))


def _ratio(factor: Expr, powers: Powers) -> Expr:
    """factor(n)/factor(n-1), which is left as that quotient where it is not rational."""
    n = powers.index
    if isinstance(factor, Product):
        span = Range.of(factor)
        if (span.upper - n).is_Integer and not (span.term.has(n) or span.lower.has(n)):
            return powers.plain(span.at(span.upper))
    elif (pair := as_power(factor)) is not None and not pair[0].has(n):
        return powers.plain(pair[0] ** cancelled(pair[1] - pair[1].xreplace({n: n - 1})))
    elif (ratio := term_ratio(factor, n)) is not None:
        return powers.shifted(ratio, -1)
    return factor / factor.xreplace({n: n - 1})


def rational_family(operator: Sequence[Expr], right: Expr, powers: Powers) -> tuple[Expr, list[Expr]] | None:
    """All rational solutions, and the constants that are free in them."""
    n, order = powers.index, len(operator) - 1
    if not all(is_rational(part, symbol) for part in (*operator, right) for symbol in (n, X)):
        return None
    *operator, right = _cleared([*operator, right])
    bottom = _denominator(operator[0], powers.shifted(operator[-1], order), powers)
    *operator, right = _cleared([*(p / powers.shifted(bottom, -j) for j, p in enumerate(operator)), right])
    low, high = (_extreme_power(operator, right, powers, side) for side in (-1, 1))
    if low is None or high is None:
        return None
    degree = max(0, _degree(right, n) - max(_degree(p, n) for p in operator)) + order
    monomials = [X**i * n**j for i, j in product(range(low, high + 1), range(degree + 1))]
    if not 0 < len(monomials) <= _MOST_UNKNOWNS:
        return None
    unknowns = [Dummy() for _ in monomials]
    top = Add(*map(Mul, unknowns, monomials))
    residual = Add(*(p * powers.shifted(top, -j) for j, p in enumerate(operator))) - right
    equations = [c for part in _by_powers(residual, X).values() for c in _by_powers(part, n).values()]
    values = solve_linear(equations, unknowns)
    if values is None:
        return None
    return top.xreplace(values) / bottom, [unknown for unknown in unknowns if values[unknown] == unknown]


def _cleared(parts: list[Expr]) -> list[Expr]:
    field = RationalFunctions(*parts)
    ratios = [field.of(part) for part in parts]
    common = common_denominator(ratios)
    return [field.expanded(ratio.top * (common / ratio.bottom)) for ratio in ratios]


def _by_powers(expression: Expr, symbol: Symbol) -> dict[int, Expr]:
    """The coefficients of the numerator that are not 0."""
    field = RationalFunctions(expression, symbol)
    parts = coefficients(field.of(expression).top, field.generators.index(symbol))
    return {power: field.expanded(part) for power, part in enumerate(parts) if not part.is_zero()}


def _degree(polynomial: Expr, symbol: Symbol) -> int:
    return max(_by_powers(polynomial, symbol), default=0)


def moving_factors(polynomial: Expr, index: Symbol) -> list[tuple[Expr, int]]:
    return [(f, times) for f, times in factors_of(polynomial)[1] if f.has(index, X) and f != X and times > 0]


def _denominator(lowest: Expr, highest: Expr, powers: Powers) -> Expr:
    n, found = powers.index, dict[Expr, int]()
    for (low, times), (high, others) in product(moving_factors(lowest, n), moving_factors(highest, n)):
        for distance in range(_MOST_DISTANCE):
            if not cancelled(powers.shifted(high, distance) / low).has(n, X):
                for back in range(distance + 1):
                    factor = moving_factors(powers.shifted(low, -back), n)[0][0]
                    found[factor] = max(found.get(factor, 0), min(times, others))
    return Mul(*(factor**times for factor, times in found.items()))


def extreme_terms(operator: Sequence[Expr], side: int) -> tuple[int, list[Expr]]:
    """The highest (side 1) or the lowest (-1) power of X in polynomials, and its coefficient in each."""
    split = [_by_powers(p, X) for p in operator]
    extreme = side * max(side * power for parts in split for power in parts)
    return extreme, [parts.get(extreme, S.Zero) for parts in split]


def _extreme_power(operator: list[Expr], right: Expr, powers: Powers, side: int) -> int | None:
    extreme, parts = extreme_terms(operator, side)
    degree = max(_degree(part, powers.index) for part in parts)
    leading = [_by_powers(part, powers.index).get(degree, S.Zero) for part in parts]
    reach = _MOST_DISTANCE + max(_degree(p, X) for p in operator)
    found = [
        power
        for power in range(-reach, reach + 1)
        if cancelled(Add(*(c * powers.base ** (-j * power) for j, c in enumerate(leading)))) == 0
    ]
    found += [extreme_terms([right], side)[0] - extreme] if right != 0 else []
    return side * max(side * power for power in found) if found else None
