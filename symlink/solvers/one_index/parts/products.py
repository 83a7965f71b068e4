"""The product of a ratio from just after `start` up to the index, in closed form where there is one."""

from itertools import permutations

from sympy import Expr, Mul, Product, S, Symbol, cos, cosh, log, sin, sinh

from symlink.algebra.letters import unused_symbols
from symlink.forms.products import term_from_ratio, with_whole_exponents
from symlink.kernel.expressions.arithmetic import (
    minus,
    plus,
    raised,
)
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.polynomials import cancelled, factored, factors_of
from symlink.kernel.expressions.terms import as_power, is_rational
from symlink.kernel.growth.sizes import exponential
from symlink.kernel.regions.region import Region
from symlink.solvers.one_index.equation import Linear, substituted

_MOST_SHIFT = 6


def running_product(ratio: Expr, equation: Linear) -> Expr:
    """The h with h(start) = 1 and h(n) = ratio(n) h(n-1)."""
    n, start = equation.index, equation.start
    found = closed_product(ratio, n, start, equation.domain)
    if found is not None:
        return found
    inner = equation.fresh("ijl")
    return Product(equation.at(factored(ratio), inner), (inner, start + 1, n))


def closed_product(ratio: Expr, n: Symbol, start: Expr, domain: Region) -> Expr | None:
    if n not in symbols_in(ratio):
        return S.One if ratio is S.One else raised(ratio, minus(n, start))
    if is_rational(ratio, n):
        return term_from_ratio(substituted(ratio, n, plus(n, 1)), n, start, domain)
    ends, ratio = _cancelled_shifts(Mul(*(_as_quotient(f, n) for f in Mul.make_args(ratio))), n, start)
    factors = Mul.make_args(ratio)
    closed = [_closed_power(factor, n, start, domain) for factor in factors if not is_rational(factor, n)]
    plain = closed_product(Mul(*(f for f in factors if is_rational(f, n))), n, start, domain)
    return None if None in closed else Mul(plain, ends, *closed)


def _as_quotient(factor: Expr, n: Symbol) -> Expr:
    """cos(u) as sin(2u)/(2 sin(u)), and 1 + y as (1 - y^2)/(1 - y), where u or log(y) grows by a factor."""
    base, count = factor.as_base_exp()
    if not count.is_Integer:
        return factor
    if isinstance(base, cos | cosh) and not is_rational(angle := base.args[0], n):
        odd = sin if isinstance(base, cos) else sinh
        return (odd(2 * angle) / (2 * odd(angle))) ** count
    for y in base.args if base.is_Add else ():
        if y.is_Pow and not is_rational(y.exp, n) and len((top := ((1 - y) * base).expand()).args) == 2:
            return (top / (1 - y)) ** count
    return factor


def _cancelled_shifts(ratio: Expr, n: Symbol, start: Expr) -> tuple[Expr, Expr]:
    """The product of all quotients f(n + h)/f(n) in the ratio, whatever f is; and the rest of the ratio."""
    constant, factors = factors_of(ratio)
    powers, ends = dict(factors), S.One
    for high, low in permutations([factor for factor in powers if not is_rational(factor, n)], 2):
        for shift in range(1, _MOST_SHIFT + 1) if powers[high] * powers[low] < 0 else ():
            scale = cancelled(high.expand() / substituted(low, n, n + shift).expand())
            if not scale.has(n):
                count = min(powers[high], -powers[low], key=abs)
                window = Mul(*(substituted(low, n, n + step + 1) for step in range(shift)))
                ends *= (with_whole_exponents(window) / substituted(window, n, start)) ** count
                constant *= scale**count
                powers[high], powers[low] = powers[high] - count, powers[low] + count
                break
    return ends, Mul(constant, *(factor**count for factor, count in powers.items()))


def _closed_power(factor: Expr, n: Symbol, start: Expr, domain: Region) -> Expr | None:
    """The product of c^f(n), or of a power of a positive rational function."""
    base, exponent = as_power(factor) or (factor, S.One)
    if not base.has(n):
        total = _closed_sum(exponent, n, start, domain)
        return None if total is None else base ** factored(total)
    if not is_rational(base, n) or not domain.positive(substituted(base, n, n + 1)):
        return None
    if exponent.has(n):
        total = _closed_sum(exponent * log(base), n, start, domain)
        return None if total is None else exponential(total)
    found = closed_product(base, n, start, domain)
    return None if found is None else found**exponent


def _closed_sum(term: Expr, n: Symbol, start: Expr, domain: Region) -> Expr | None:
    from symlink.solvers import sums  # for start-up time

    j = next(unused_symbols("jil", term, start, *domain.relations()))
    return sums.closed_sum(substituted(term, n, j), j, start + 1, n, domain)
