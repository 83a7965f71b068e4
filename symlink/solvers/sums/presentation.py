"""The final form of a sum's value."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from sympy import (
    And,
    Eq,
    EulerGamma,
    Expr,
    Le,
    Piecewise,
    S,
    Symbol,
    binomial,
    count_ops,
    expand_log,
    factorial,
    harmonic,
    log,
    polygamma,
    zeta,
)
from sympy.logic.boolalg import Boolean

from symlink.algebra.absorbing import doubtful_poles
from symlink.algebra.hypergeometric import tidy
from symlink.algebra.region import Region
from symlink.algebra.scopes import substitute
from symlink.algebra.terms import terms_of
from symlink.proof.definedness import require_defined
from symlink.proof.failure import Unproved
from symlink.proof.identity import is_zero
from symlink.solvers.sums.harmonics import aligned, argument_of, harmonics_in, moved

_LATE = 10  # how far past its lowest value an index must be for short binomials to have run out


def readable(value: Expr, region: Region) -> Expr:
    """In harmonic numbers of the simplest arguments, logarithms of primes, and tidy hypergeometric terms."""
    value = value.xreplace({p: _as_harmonic(p, region) for p in value.atoms(polygamma)})
    value = value.xreplace({x: expand_log(x, factor=True) for x in value.atoms(log) if x.is_number})
    value = tidy(aligned(value, harmonics_in(value)), region)
    for number in harmonics_in(value):
        offset = int(argument_of(number).as_coeff_Add()[0])
        if isinstance(number, harmonic) and offset and abs(offset) <= _LATE:
            plain = argument_of(number) - offset
            if region.nonnegative(plain):
                other = tidy(value.xreplace({number: moved(number, -offset)}), region)
                if count_ops(other) <= count_ops(value) + 1 and poles_of(other, region) <= poles_of(
                    value, region
                ):
                    value = other
    return value


def poles_of(value: Expr, region: Region) -> set[Expr]:
    """The factors of denominators that may vanish in the region."""
    return set().union(*(doubtful_poles(term.rational, region) for term in terms_of(value)))


def _as_harmonic(function: Expr, region: Region) -> Expr:
    order, x = function.args[0] + 1, function.args[1]
    if not (order.is_Integer and region.is_integer(2 * x) and region.positive(x)):
        return function
    if not region.is_integer(x):
        doubled, other = (_as_harmonic(polygamma(order - 1, y), region) for y in (2 * x, x + S.Half))
        is_half = region.is_integer(x + S.Half)
        return 2**order * doubled - other - (2 * log(2) if order == 1 else 0) if is_half else function
    whole = -EulerGamma if order == 1 else -zeta(order)
    return (-1) ** (order + 1) * factorial(order - 1) * (harmonic(x - 1, order) + whole)


def by_cases(cases: Sequence[tuple[Expr, Boolean]]) -> Expr:
    """One flat Piecewise, whose last case is the general one."""
    flat: list[tuple[Expr, Boolean]] = []
    for value, test in cases:
        inner = value.args if isinstance(value, Piecewise) else [(value, S.true)]
        flat += [(part, And(test, further)) for part, further in inner]
    while len(flat) > 1 and flat[-2][0] == flat[-1][0]:
        del flat[-2]
    return flat[0][0] if len(flat) == 1 else Piecewise(*flat, evaluate=False)


def agrees(formula: Expr, value: Expr, region: Region) -> bool:
    """Whether a formula, perhaps undefined, equals a value all over the region."""
    try:
        require_defined(formula, region)
    except Unproved:
        return False
    return is_zero(formula - value, region)


def with_early_values(formula: Expr, n: Symbol, early: Mapping[Expr, Expr], region: Region) -> Expr:
    """The formula, with a case for each of the consecutive early values that it misses."""
    cases: list[tuple[Expr, Boolean]] = []
    for count, (point, value) in enumerate(early.items()):
        if not agrees(substitute(formula, {n: point}), value, region.substituted(n, point)):
            is_run = count > 0 and all(other == value for other in list(early.values())[:count])
            cases = [(value, Le(n, point))] if is_run else [*cases, (value, Eq(n, point))]
    return by_cases([*cases, (formula, S.true)])


def without_spent_binomials(value: Expr, region: Region) -> Expr:
    """Cases in place of a factor such as binomial(n - 1, n), which is 0 for all but the first few n."""
    spent = [b for b in value.atoms(binomial) if b.args[0].is_Integer or (b.args[0] - b.args[1]).is_Integer]
    for n in sorted({s for b in spent for s in b.free_symbols} & region.integers, key=str):
        low = region.bounds(n)[0]
        late = value if low is None else tidy(value, region.given(n >= low + _LATE))
        if any(not late.has(b) for b in spent) and not late.has(*spent):
            early = {low + step: tidy(substitute(value, {n: low + step}), region) for step in range(_LATE)}
            if not any(v.has(S.NaN, S.ComplexInfinity) for v in early.values()):
                return with_early_values(late, n, early, region)
    return value
