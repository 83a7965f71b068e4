"""A summand in the few functions that the methods know."""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from itertools import product
from math import lcm, prod

from sympy import (
    Add,
    Dummy,
    Expr,
    I,
    Mod,
    Mul,
    Pow,
    S,
    Symbol,
    beta,
    binomial,
    cancel,
    catalan,
    ceiling,
    cos,
    cosh,
    exp,
    expand_log,
    fibonacci,
    floor,
    gamma,
    invert,
    log,
    lucas,
    pi,
    root,
    sin,
    sinh,
    sqrt,
    subfactorial,
    uppergamma,
)
from sympy.polys.polyerrors import NotInvertible

from symlink.kernel.expressions.arithmetic import minus
from symlink.kernel.expressions.parts import in_order, parts_of, symbols_in
from symlink.kernel.expressions.polynomials import factored, factors_of
from symlink.kernel.expressions.substitution import replaced
from symlink.kernel.expressions.term_ratios import slope_of
from symlink.kernel.expressions.terms import has_negative_top, is_rational
from symlink.kernel.stirling import stirling1
from symlink.solvers.sums.indefinite.trigonometric import linearised

_MOST_CONJUGATES = 16
_GOLDEN = (1 + sqrt(5)) / 2

_MEANINGS: dict[type, Callable[..., Expr]] = {
    sinh: lambda x: (exp(x) - exp(-x)) / 2,
    cosh: lambda x: (exp(x) + exp(-x)) / 2,
    beta: lambda x, y: gamma(x) * gamma(y) / gamma(x + y),
    subfactorial: lambda n: uppergamma(n + 1, -1) / S.Exp1,
    catalan: lambda n: binomial(2 * n, n) / (n + 1),
    fibonacci: lambda n, *_: (_GOLDEN**n - (-1) ** n * _GOLDEN**-n) / sqrt(5),
    lucas: lambda n: _GOLDEN**n + (-1) ** n * _GOLDEN**-n,
}


@lru_cache(maxsize=256)
def prepared(summand: Expr, index: Symbol) -> Expr:
    summand = in_lowest_rows(summand, index)
    summand = replaced(
        summand, {p: _roots_apart(p, index) for p in parts_of(summand, Pow) if _is_root(p, index)}
    )
    known = {
        part: _MEANINGS[part.func](*part.args) for part in parts_of(summand, *_MEANINGS) if part.has(index)
    }
    known |= {
        part: _negated(*part.args)
        for part in parts_of(summand, binomial)
        if has_negative_top(part) and minus(part.args[1], index).is_Integer
    }
    known |= {
        part: expand_log(part, force=True) for part in parts_of(summand, log) if _has_powers(part, index)
    }
    known |= {part: _rationalised(part) for part in parts_of(summand, Pow) if _divides_by_roots(part, index)}
    return linearised(replaced(summand, known), index)


def in_lowest_rows(summand: Expr, index: Symbol) -> Expr:
    """Stirling numbers from rows a few steps apart, all in the first of those rows."""
    numbers = [number for number in parts_of(summand, stirling1) if not number.args[0].has(index)]
    for number, other in product(numbers, repeat=2):
        row, column = number.args
        if (gap := row - other.args[0]).is_Integer and gap > 0:
            lower = (row - 1) * stirling1(row - 1, column) + stirling1(row - 1, column - 1)
            return in_lowest_rows(replaced(summand, {number: lower}), index)
    return summand


def has_root(part: Expr, index: Symbol) -> bool:
    """Whether it holds a root of a rational function of the index."""
    return any(_is_root(power, index) for power in parts_of(part, Pow))


def _is_root(power: Pow, index: Symbol) -> bool:
    is_fraction = power.exp.is_Rational and not power.exp.is_Integer
    return is_fraction and power.base.has(index) and is_rational(power.base, index)


def _roots_apart(power: Pow, index: Symbol) -> Expr:
    """The root of each factor by itself, if all of them end up positive."""
    constant, factors = factors_of(power.base)
    if constant < 0 or any(f.free_symbols != {index} for f, _ in factors) or [t for _, t in factors] == [1]:
        return power
    return constant**power.exp * Mul(*(factor ** (times * power.exp) for factor, times in factors))


def _has_powers(logarithm: log, index: Symbol) -> bool:
    """Whether the argument has a factor such as 2^k or sqrt(k), which is better taken by itself."""
    return any(f.is_Pow and f.has(index) and not f.exp.is_Integer for f in Mul.make_args(logarithm.args[0]))


def _negated(top: Expr, low: Expr) -> Expr:
    return (-1) ** low * binomial(low - top - 1, low)


def _divides_by_roots(power: Pow, index: Symbol) -> bool:
    """Whether the power is like 1/(sqrt(k) + sqrt(k + 1))."""
    if power.exp is not S.NegativeOne or not power.base.is_Add:
        return False
    roots = _roots_in(power.base)
    return any(r.has(index) for r in roots) and prod(_orders(roots).values()) <= _MOST_CONJUGATES


def _roots_in(total: Expr) -> list[Pow]:
    return in_order(p for p in parts_of(total, Pow) if p.exp.is_Rational and p.exp.q > 1)


def _orders(roots: list[Pow]) -> dict[Expr, int]:
    """For each radicand, the one root of which the others are powers."""
    return {r.base: lcm(*[other.exp.q for other in roots if other.base == r.base]) for r in roots}


def _rationalised(reciprocal: Pow) -> Expr:
    """Times the conjugates of its denominator, one root at a time."""
    roots = _roots_in(reciprocal.base)
    orders = _orders(roots)
    marks = {radicand: Dummy() for radicand in orders}
    top, bottom = (
        S.One,
        reciprocal.base.xreplace({r: marks[r.base] ** (r.exp * orders[r.base]) for r in roots}),
    )
    if _roots_in(Add(*orders)) or not bottom.is_polynomial(*marks.values()):
        return reciprocal
    for radicand, mark in marks.items():
        with suppress(NotInvertible):
            conjugates, bottom = cancel(
                invert(bottom, mark ** orders[radicand] - radicand, mark)
            ).as_numer_denom()
            top *= conjugates
    return (top / factored(bottom)).xreplace({mark: root(x, orders[x]) for x, mark in marks.items()})


def without_parity(summand: Expr, index: Symbol) -> Expr:
    """Halves rounded off, and remainders modulo 2, by way of (-1)^k."""
    changes = {}
    for part in parts_of(summand, floor, ceiling, Mod):
        whole = part.args[0] if isinstance(part, Mod) else 2 * part.args[0]
        if (whole - index).is_Integer and part.args[1:] in ((), (2,)):
            odd = (1 - (-1) ** whole) / 2
            changes[part] = {Mod: odd, floor: (whole - odd) / 2, ceiling: (whole + odd) / 2}[part.func]
    return replaced(summand, changes)


def without_waves(summand: Expr, index: Symbol) -> tuple[Expr, dict[Symbol, Expr]]:
    """Sines, cosines and powers of surds as powers of new symbols; and what those stand for."""
    turns: dict[Expr, Symbol] = {}
    powers = {}
    for wave in in_order(parts_of(summand, sin, cos)):
        if angle := slope_of(wave.args[0], index) if wave.has(index) else None:
            u = turns.setdefault(angle, Dummy("u"))
            phase = wave.args[0].subs(index, 0)
            even, odd = (u**index + u**-index) / 2, (u**index - u**-index) / (2 * I)
            powers[wave] = even * wave.func(phase) + odd * wave.func(phase + pi / 2)
    moving = [p for p in parts_of(summand, Pow) if p.base.is_Add and index in symbols_in(p.exp)]
    bases = {p.base for p in moving if p.base.is_number}
    surds = {base: Dummy("u") for base in in_order(bases)}
    powers |= {p: surds[p.base] ** p.exp for p in moving if p.base in surds}
    meanings = {u: exp(I * angle) for angle, u in turns.items()} | {u: base for base, u in surds.items()}
    return replaced(summand, powers), meanings
