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
from symlink.forms.rewriting.cost import cost
from symlink.forms.terms import tidy
from symlink.forms.terms.absorbing import doubtful_poles
from symlink.kernel.expressions.arithmetic import applied, minus, plus, raised, times
from symlink.kernel.expressions.building import rebuilt
from symlink.kernel.expressions.parts import has_kind, in_order, parts_of, symbols_in
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.expressions.substitution import replaced
from symlink.kernel.expressions.terms import constant_term, primes_of, terms_of
from symlink.kernel.regions.region import Region

_MOST_MOVED = 2
_PLAINER_ARGUMENT = 5  # is worth a few digits more


def readable(value: Expr, region: Region) -> Expr:
    """In the most elementary functions, of the simplest arguments, with common factors taken out."""
    if has_kind(value, Piecewise):
        return tidy(value, region)
    value = whole_parts(_with_plain_bases(value, region), region)
    calls = parts_of(value, polygamma, lerchphi, log, atanh, sin, cos)
    value = replaced(value, {call: _elementary(call, region) for call in calls})
    value = tidy(aligned(value, harmonics_in(value)), region)
    functions = in_order(parts_of(value, harmonic, uppergamma, lowergamma))[:_MOST_MOVED]
    best = value
    for forms in islice(product(*([f, *_by_neighbours(f, region)] for f in functions)), 1, None):
        other = tidy(replaced(value, dict(zip(functions, forms, strict=True))), region)
        if cost(other) <= cost(best) + _PLAINER_ARGUMENT and poles_of(other, region) <= poles_of(
            value, region
        ):
            best = other
    return _with_plain_exponents(with_common_factor(best, region))


def _with_plain_bases(value: Expr, region: Region) -> Expr:
    """With positive factors taken out of powers, if they then cancel: (1 - b/(b+1))^a is (b+1)^-a."""

    def apart(power: Expr) -> Expr:
        top, bottom = cancelled(power.base).as_numer_denom()
        if not region.positive(bottom):
            top, bottom = (
                (minus(0, top), minus(0, bottom))
                if region.positive(minus(0, bottom))
                else (power.base, S.One)
            )
        factors = Mul.make_args(top) if all(map(region.positive, Mul.make_args(top))) else (top,)
        return times(*[raised(factor, power.exp) for factor in factors], raised(bottom, minus(0, power.exp)))

    powers = [
        p for p in parts_of(value, Pow) if not (p.exp.is_Integer or p.base.is_Atom) and symbols_in(p.base)
    ]
    return min(value, replaced(value, {power: apart(power) for power in powers}), key=cost)


def _with_plain_exponents(value: Expr) -> Expr:
    powers = [power for power in parts_of(value, exp) if power.args[0].is_Add]
    return replaced(value, {e: min(applied(exp, factored(e.args[0])), e, key=cost) for e in powers})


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
        return rebuilt(function, [factored(first)])
    if first.is_Pow and first.exp == 2 and region.positive(first.base):
        return 2 * log(first.base)
    if has_kind(first, binomial, factorial, rf):
        return log(tidy(first, region))
    if symbols_in(first) or not first.is_number:
        return rebuilt(function, [factored(first)])
    is_prime = first.is_Integer and primes_of(first, 1000) == [(first, 1)]
    return function if is_prime else expand_log(function, factor=True)


def _by_neighbours(function: Expr, region: Region) -> list[Expr]:
    """A function in terms of the same one at arguments that may be simpler."""
    first = function.args[0]
    offset = int(constant_term(first))
    if not symbols_in(first) or not 0 < abs(offset) <= _LATE:
        return []
    if isinstance(function, harmonic):
        return [
            moved(function, -step) for step in sorted({offset, 1}) if region.nonnegative(plus(first, -step))
        ]
    x, sign = function.args[1], 1 if isinstance(function, uppergamma) else -1
    if not region.positive(lower := plus(first, -1)):
        return []
    return [
        plus(
            times(lower, applied(function.func, lower, x)),
            times(sign, raised(x, lower), applied(exp, minus(0, x))),
        )
    ]


def lerch_as_sums(value: Expr, region: Region) -> Expr:
    """Each tail of the series of a logarithm as that logarithm less a finite sum, which reads better."""
    tails = [f for f in parts_of(value, lerchphi) if f.args[1] == 1 and region.is_integer(f.args[2])]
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

    return replaced(expression, {rounded: split(rounded) for rounded in parts_of(expression, floor, ceiling)})
