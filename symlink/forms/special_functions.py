"""A value in the most elementary functions, of the simplest arguments."""

from itertools import islice, product

from sympy import (
    Add,
    EulerGamma,
    Expr,
    Mul,
    Piecewise,
    Pow,
    S,
    Sum,
    atanh,
    binomial,
    ceiling,
    cos,
    count_ops,
    exp,
    expand_log,
    factorial,
    floor,
    harmonic,
    lerchphi,
    log,
    lowergamma,
    polygamma,
    polylog,
    rf,
    sin,
    uppergamma,
    zeta,
)

from symlink.algebra.harmonic_numbers import aligned, harmonics_in, moved
from symlink.algebra.letters import unused_symbols
from symlink.forms.cases import _LATE
from symlink.forms.collected import with_common_factor
from symlink.forms.factorials import doubtful_poles
from symlink.forms.length import length
from symlink.forms.terms import tidy
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.expressions.terms import terms_of
from symlink.kernel.regions.region import Region

_MOST_MOVED = 2


def readable(value: Expr, region: Region) -> Expr:
    """In the most elementary functions, of the simplest arguments, with common factors taken out."""
    if value.has(Piecewise):
        return tidy(value, region)
    value = whole_parts(_with_plain_bases(value, region), region)
    value = value.xreplace(
        {f: _elementary(f, region) for f in value.atoms(polygamma, lerchphi, log, atanh, sin, cos)}
    )
    value = tidy(aligned(value, harmonics_in(value)), region)
    functions = sorted(value.atoms(harmonic, uppergamma, lowergamma), key=str)[:_MOST_MOVED]
    best = value
    for forms in islice(product(*([f, *_by_neighbours(f, region)] for f in functions)), 1, None):
        other = tidy(value.xreplace(dict(zip(functions, forms, strict=True))), region)
        if length(other) < length(best) and poles_of(other, region) <= poles_of(value, region):
            best = other
    return _with_plain_exponents(with_common_factor(best, region))


def _with_plain_bases(value: Expr, region: Region) -> Expr:
    """With positive factors taken out of powers, if they then cancel: (1 - b/(b+1))^a is (b+1)^-a."""

    def apart(power: Expr) -> Expr:
        top, bottom = cancelled(power.base).as_numer_denom()
        if not region.positive(bottom):
            top, bottom = (-top, -bottom) if region.positive(-bottom) else (power.base, S.One)
        factors = Mul.make_args(top) if all(map(region.positive, Mul.make_args(top))) else (top,)
        return Mul(*(factor**power.exp for factor in factors), bottom**-power.exp)

    powers = (p for p in value.atoms(Pow) if not (p.exp.is_Integer or p.base.is_Atom or p.base.is_number))
    return min(value, value.xreplace({power: apart(power) for power in powers}), key=count_ops)


def _with_plain_exponents(value: Expr) -> Expr:
    shortest = {
        e: min(exp(factored(e.args[0])), e, key=count_ops) for e in value.atoms(exp) if e.args[0].is_Add
    }
    return value.xreplace(shortest)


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
    if first.has(binomial, factorial, rf):
        return log(tidy(first, region))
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


def lerch_as_sums(value: Expr, region: Region) -> Expr:
    """Each tail of the series of a logarithm as that logarithm less a finite sum, which reads better."""
    tails = [f for f in value.atoms(lerchphi) if f.args[1] == 1 and region.is_integer(f.args[2])]
    if not tails:
        return value
    j, heads = next(unused_symbols("jil", value, *region.relations())), {}
    for tail in tails:
        z, _, first = tail.args
        last = first - first.as_coeff_Add()[0]
        ends = (z ** (last + step) / (last + step) for step in range(1, first - last))
        head = Add(Sum(z**j / j, (j, 1, last)) if last != 0 else 0, *ends) - (
            z**last / last if first == last else 0
        )
        heads[tail] = (-expand_log(log(1 - z), factor=True) - head) / z**first
    is_near = all(tail.args[2].as_coeff_Add()[0] in range(_LATE) for tail in tails)
    return tidy(value.xreplace(heads), region) if is_near else value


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


def whole_parts(expression: Expr, region: Region) -> Expr:
    """The expression, with the whole part taken out of each floor and ceiling."""

    def split(rounded: Expr) -> Expr:
        constant, rest = rounded.args[0].expand().as_coeff_Add()
        return rest + rounded.func(constant) if region.is_integer(rest) else rounded

    return expression.xreplace({rounded: split(rounded) for rounded in expression.atoms(floor, ceiling)})
