"""The final form of a sum's value."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import islice, product

from sympy import (
    Add,
    And,
    Eq,
    EulerGamma,
    Expr,
    Ge,
    Le,
    Mul,
    Piecewise,
    Rational,
    S,
    Symbol,
    atanh,
    binomial,
    cos,
    count_ops,
    exp,
    expand_log,
    factorial,
    gcd_list,
    harmonic,
    lerchphi,
    log,
    lowergamma,
    polygamma,
    polylog,
    sin,
    uppergamma,
    zeta,
)
from sympy.logic.boolalg import Boolean

from symlink.algebra.absorbing import doubtful_poles, with_powers_merged
from symlink.algebra.poles import is_undefined
from symlink.algebra.polynomials import factored, factors_of
from symlink.algebra.region import Region
from symlink.algebra.scopes import cases_of, substitute
from symlink.algebra.terms import Term, as_power, terms_of
from symlink.algebra.tidying import tidy
from symlink.proof.definedness import require_defined
from symlink.proof.failure import Unproved
from symlink.proof.identity import is_zero
from symlink.solvers.sums.harmonics import aligned, harmonics_in, moved
from symlink.solvers.sums.span import whole_parts

_MOST_MOVED = 2
_LATE = 10  # how far past its lowest value an index must be for short binomials to have run out


def readable(value: Expr, region: Region) -> Expr:
    """In the most elementary functions, of the simplest arguments, with common factors taken out."""
    if value.has(Piecewise):
        return tidy(value, region)
    value = whole_parts(value, region)
    value = value.xreplace(
        {f: _elementary(f, region) for f in value.atoms(polygamma, lerchphi, log, atanh, sin, cos)}
    )
    value = tidy(aligned(value, harmonics_in(value)), region)
    functions = sorted(value.atoms(harmonic, uppergamma, lowergamma), key=str)[:_MOST_MOVED]
    best = value
    for forms in islice(product(*([f, *_by_neighbours(f, region)] for f in functions)), 1, None):
        other = tidy(value.xreplace(dict(zip(functions, forms, strict=True))), region)
        if _size(other) < _size(best) and poles_of(other, region) <= poles_of(value, region):
            best = other
    return with_common_factor(best, region)


def _size(value: Expr) -> tuple[int, int]:
    return count_ops(value), sum(abs(number.p) + number.q for number in value.atoms(Rational))


def _elementary(function: Expr, region: Region) -> Expr:
    first = function.args[0]
    if isinstance(function, polygamma):
        return _as_harmonic(function, region)
    if isinstance(function, lerchphi):
        if function.args[1:] == (1, 1):
            return -expand_log(log(1 - first), factor=True) / first
        return polylog(function.args[1], first) / first if function.args[2] == 1 else function
    if isinstance(function, atanh):
        return expand_log(log((1 + first) / (1 - first)), factor=True) / 2 if first.is_Rational else function
    if not isinstance(function, log):
        return function.func(factored(first))
    if first.is_Pow and first.exp == 2 and region.positive(first.base):
        return 2 * log(first.base)
    return expand_log(function, factor=True) if first.is_number else function.func(factored(first))


def _by_neighbours(function: Expr, region: Region) -> list[Expr]:
    """A function in terms of the same one at arguments that may be simpler."""
    first = function.args[0]
    offset = int(first.as_coeff_Add()[0])
    if first.is_number or not 0 < abs(offset) <= _LATE:
        return []
    if isinstance(function, harmonic):
        return [moved(function, -step) for step in sorted({offset, 1}) if region.nonnegative(first - step)]
    x, sign = function.args[1], 1 if isinstance(function, uppergamma) else -1
    lowered = (first - 1) * function.func(first - 1, x) + sign * x ** (first - 1) * exp(-x)
    return [lowered] if region.positive(first - 1) else []


def with_common_factor(value: Expr, region: Region) -> Expr:
    """A sum of terms over one denominator if they all have the same, and with shared factors taken out."""
    if not value.is_Add:
        return value
    terms = [term for part in value.args for term in terms_of(part)]
    lists = [_plain_factors(term) for term in terms]
    shared = {f: min(other.get(f, 0) for other in lists) for f in lists[0]}
    shared = {f: p for f, p in shared.items() if all(p * other.get(f, 0) > 0 for other in lists)}
    if not shared or any(p < 0 and f not in shared for other in lists for f, p in other.items()):
        return value
    content = gcd_list([factors_of(term.rational)[0] for term in terms])
    (common,) = terms_of(content * Mul(*(factor**power for factor, power in shared.items())))
    forms = []
    for signed in (common, common * Term(S.NegativeOne)):
        inner = Add(*(with_powers_merged(term * signed**-1, region) for term in terms))
        outer = with_powers_merged(signed, region)
        minuses = sum(part.could_extract_minus_sign() for part in (*Add.make_args(inner), outer, outer))
        forms.append((minuses, count_ops(outer), Mul(outer, inner)))
    return min(forms, key=lambda form: form[:2])[2]


def _plain_factors(term: Term) -> dict[Expr, int]:
    """The factors of the rational part that hold a symbol, and the divisors other than powers."""
    divisors = {f: p for f, p in term.factors.items() if p < 0 and as_power(f) is None}
    return {f: p for f, p in factors_of(term.rational)[1] if f.free_symbols} | divisors


def poles_of(value: Expr, region: Region) -> set[Expr]:
    """The factors of denominators that may vanish in the region."""
    return set().union(*(doubtful_poles(term.rational, region) for term in terms_of(value)))


def _as_harmonic(function: Expr, region: Region) -> Expr:
    order, x = function.args[0] + 1, function.args[1]
    if not (order.is_Integer and region.positive(x) and any(map(region.is_integer, (x, x + S.Half)))):
        return function
    if not region.is_integer(x):
        doubled, other = (_as_harmonic(polygamma(order - 1, y), region) for y in (2 * x, x + S.Half))
        return 2**order * doubled - other - (2 * log(2) if order == 1 else 0)
    whole = -EulerGamma if order == 1 else -zeta(order)
    return (-1) ** (order + 1) * factorial(order - 1) * (harmonic(x - 1, order) + whole)


def by_cases(cases: Sequence[tuple[Expr, Boolean]]) -> Expr:
    """One flat Piecewise, whose last case is the general one."""
    flat: list[tuple[Expr, Boolean]] = []
    for value, test in cases:
        flat += [(part, And(test, further)) for part, further in cases_of(value)]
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
        if low is None:
            continue
        late = tidy(value, region.given(n >= low + _LATE))
        if not late.has(*spent):
            early = {low + step: tidy(substitute(value, {n: low + step}), region) for step in range(_LATE)}
            if not any(is_undefined(v) for v in early.values()):
                return with_early_values(late, n, early, region)
    return value


def at_least(gap: Expr) -> Boolean:
    """`gap >= 0`, with the terms that are subtracted on the right."""
    right = -sum(
        (part for part in gap.as_ordered_terms() if part.is_number or part.could_extract_minus_sign()), S.Zero
    )
    return Ge(gap + right, right)
