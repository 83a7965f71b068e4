"""A summand in the few functions that the methods know."""

from __future__ import annotations

from collections.abc import Callable

from sympy import (
    Expr,
    Mod,
    Symbol,
    beta,
    binomial,
    catalan,
    ceiling,
    cosh,
    exp,
    fibonacci,
    floor,
    gamma,
    lucas,
    sinh,
    sqrt,
)

from symlink.solvers.sums.trigonometric import linearised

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
    return linearised(summand.xreplace(known), index)


def without_parity(summand: Expr, index: Symbol) -> Expr:
    """Halves rounded off, and remainders modulo 2, by way of (-1)^k."""
    changes = {}
    for part in summand.atoms(floor, ceiling, Mod):
        whole = part.args[0] if isinstance(part, Mod) else 2 * part.args[0]
        if (whole - index).is_Integer and part.args[1:] in ((), (2,)):
            odd = (1 - (-1) ** whole) / 2
            changes[part] = {Mod: odd, floor: (whole - odd) / 2, ceiling: (whole + odd) / 2}[part.func]
    return summand.xreplace(changes)
