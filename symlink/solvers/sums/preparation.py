"""A summand in the few functions that the methods know."""

from collections.abc import Callable

from sympy import (
    Dummy,
    Expr,
    I,
    Mod,
    Pow,
    S,
    Symbol,
    beta,
    binomial,
    catalan,
    ceiling,
    cos,
    cosh,
    exp,
    fibonacci,
    floor,
    gamma,
    lucas,
    pi,
    radsimp,
    sin,
    sinh,
    sqrt,
)

from symlink.kernel.expressions.term_ratios import slope_of
from symlink.solvers.sums.indefinite.trigonometric import linearised

_GOLDEN, _CONJUGATE = (1 + sqrt(5)) / 2, (1 - sqrt(5)) / 2

_MEANINGS: dict[type, Callable[..., Expr]] = {
    sinh: lambda x: (exp(x) - exp(-x)) / 2,
    cosh: lambda x: (exp(x) + exp(-x)) / 2,
    beta: lambda x, y: gamma(x) * gamma(y) / gamma(x + y),
    catalan: lambda n: binomial(2 * n, n) / (n + 1),
    fibonacci: lambda n, *_: (_GOLDEN**n - _CONJUGATE**n) / sqrt(5),
    lucas: lambda n: _GOLDEN**n + _CONJUGATE**n,
}


def prepared(summand: Expr, index: Symbol) -> Expr:
    known = {part: _MEANINGS[part.func](*part.args) for part in summand.atoms(*_MEANINGS) if part.has(index)}
    known |= {
        part: _negated(*part.args) for part in summand.atoms(binomial) if _has_negative_top(part, index)
    }
    known |= {part: radsimp(part) for part in summand.atoms(Pow) if _divides_by_roots(part, index)}
    return linearised(summand.xreplace(known), index)


def _has_negative_top(part: binomial, index: Symbol) -> bool:
    top, low = part.args
    return bool(top.is_Integer and top < 0 and (low - index).is_Integer)


def _negated(top: Expr, low: Expr) -> Expr:
    return (-1) ** low * binomial(low - top - 1, low)


def _divides_by_roots(power: Pow, index: Symbol) -> bool:
    """Whether the power is like 1/(sqrt(k) + sqrt(k + 1))."""
    roots = (part for part in power.base.atoms(Pow) if part.exp == S.Half and part.has(index))
    return power.exp == -1 and power.base.is_Add and any(roots)


def without_parity(summand: Expr, index: Symbol) -> Expr:
    """Halves rounded off, and remainders modulo 2, by way of (-1)^k."""
    changes = {}
    for part in summand.atoms(floor, ceiling, Mod):
        whole = part.args[0] if isinstance(part, Mod) else 2 * part.args[0]
        if (whole - index).is_Integer and part.args[1:] in ((), (2,)):
            odd = (1 - (-1) ** whole) / 2
            changes[part] = {Mod: odd, floor: (whole - odd) / 2, ceiling: (whole + odd) / 2}[part.func]
    return summand.xreplace(changes)


def without_waves(summand: Expr, index: Symbol) -> tuple[Expr, dict[Symbol, Expr]]:
    """Sines and cosines in powers of new symbols, which are hypergeometric; and what those stand for."""
    turns: dict[Expr, Symbol] = {}
    powers = {}
    for wave in sorted(summand.atoms(sin, cos), key=str):
        if angle := slope_of(wave.args[0], index) if wave.has(index) else None:
            u = turns.setdefault(angle, Dummy("u"))
            phase = wave.args[0].subs(index, 0)
            even, odd = (u**index + u**-index) / 2, (u**index - u**-index) / (2 * I)
            powers[wave] = even * wave.func(phase) + odd * wave.func(phase + pi / 2)
    return summand.xreplace(powers), {u: exp(I * angle) for angle, u in turns.items()}
