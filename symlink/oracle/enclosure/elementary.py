"""Powers, logarithms, exponentials, floors and positive parts of expansions."""

import math
from contextlib import suppress

from flint import acb, arb
from sympy import Abs, Expr, Rational, binomial, exp

from symlink.oracle.arithmetic import functions
from symlink.oracle.arithmetic.numbers import Value, divide, power, to_sympy
from symlink.oracle.enclosure.expansions import Expansion, around_zero
from symlink.oracle.enclosure.scales import K_LOG_K, LOG_K, LOOSE, ONE, K, Scale, product, raised, ratio
from symlink.oracle.failure import Unable

UNIT = acb(arb(0.5, 0.5))
_STEEPEST = 1000  # a faster fall is counted as this


def raise_to(x: Expansion, exponent: Expr) -> Expansion:
    p = x.far.value(exponent)
    if exponent.is_Integer and exponent >= 0:
        half = raise_to(x, exponent // 2) if exponent > 1 else x.like(1)
        return half * half * x if exponent % 2 else half * half
    with suppress(Unable):
        lead, scale, rest = x.factored() if exponent.is_Integer else _off_the_cut(x)
        series = rest.into(lambda n, at: functions.on_numbers(binomial)(p, n) * _near_one(at, p - n))
        return series.scaled(power(lead, p), raised(scale, exponent))
    if not x.far.real(exponent) > 0:
        raise Unable("a divisor is not shown to keep away from 0")
    most, scale = x.envelope()
    return x.like(
        around_zero(most ** x.far.real(exponent) if x.terms else most, False), raised(scale, exponent)
    )


def _off_the_cut(x: Expansion) -> tuple[Value, Scale, Expansion]:
    """Factors whose principal logarithms add up to that of their product."""
    lead, scale, rest = x.factored()
    if not (x.far.is_positive(scale) and acb(lead).real >= 0):
        raise Unable("a root or a logarithm is taken of what may be negative")
    return lead, scale, rest


def logarithm(x: Expansion) -> Expansion:
    far = x.far
    lead, scale, rest = _off_the_cut(x)
    series = rest.into(lambda n, at: divide((-1) ** (n + 1) * _near_one(at, -n), n) if n else _log(1 + at))
    rate = far.value(scale.base.exp) if isinstance(scale.base, exp) else _log(far.value(scale.base))
    log_log = UNIT * far.log_start.log() / far.log_start  # log(log(k))/log(k) falls
    terms = [
        (K_LOG_K, far.value(scale.factorials)),
        (K, rate),
        (LOG_K, far.value(scale.power)),
        (product(LOG_K, LOOSE), log_log * far.value(scale.logarithms)),
        (LOOSE if scale.loose else ONE, _log(lead)),
    ]
    return series + Expansion(far, terms)


def _log(value: Value) -> Value:
    return 0 if value == 1 else acb(value).log()


def _near_one(step: Value, exponent: Value) -> Value:
    """(1 + step)^exponent. Repeated products would widen a ball until it held 0."""
    return _exp(_log(1 + step) * exponent)


def _exp(value: Value) -> Value:
    return 1 if value == 0 else acb(value).exp()


def _exponential_of(unit: Scale, multiple: Expr) -> Scale:
    """exp(multiple * unit), for k log k, k or log k."""
    if unit == K:
        return Scale(base=exp(multiple))
    return Scale(power=multiple) if unit == LOG_K else Scale(factorials=multiple)


def exponential(x: Expansion) -> Expansion:
    scale = ONE
    for unit in (K_LOG_K, K, LOG_K):
        if multiple := x.exact(unit):
            scale, x = product(scale, _exponential_of(unit, to_sympy(multiple))), x.without(unit)
    if not all(map(x.far.falls, x.terms)):
        return _exponential_bound(x).scaled(1, scale)
    series = x.without(ONE).into(lambda n, at: divide(_exp(at), math.factorial(n)))
    return series.scaled(_exp(x.terms.get(ONE, 0)), scale)


def _exponential_bound(x: Expansion) -> Expansion:
    """For growth that no scale matches, as of exp(-k^2): the fastest fall that is sure, or the least rise."""
    found = None
    for unit in (K_LOG_K, K, LOG_K):
        top = x.scaled(1, ratio(ONE, unit)).highest()
        if top is not None and top < _STEEPEST:
            multiple = -_STEEPEST * 64 if top < -_STEEPEST else int((64 * top).upper().ceil().fmpq())
            found = _exponential_of(unit, Rational(multiple, 64))
            if multiple < 0:
                break
    if found is None:
        raise Unable("a part of the term grows too fast to be bounded")
    return x.like(UNIT if x.is_real else around_zero(arb(1), False), product(found, LOOSE))


def whole_part(x: Expansion) -> Expansion:
    """The terms that are whole multiples of whole powers of k."""
    powers = (s for s in x.terms if s == Scale(power=s.power) and s.power.is_Integer and s.power >= 0)
    kept = (scale for scale in powers if type(x.exact(scale)) is int and (x.far.is_whole or scale == ONE))
    return Expansion(x.far, ((scale, x.exact(scale)) for scale in kept))


def _exact_floor(x: Expansion) -> Expansion | None:
    whole = whole_part(x)
    rest = x - whole
    nearest = int(acb(rest.terms.get(ONE, 0)).real.mid().floor().fmpq())
    for below in (nearest, nearest - 1):
        if (rest - below).sign() in (0, 1) and (rest - (below + 1)).sign() == -1:
            return whole + below
    return None


def floor(x: Expansion) -> Expansion:
    return _exact_floor(x) or x - x.like(UNIT, LOOSE)


def fraction(x: Expansion) -> Expansion:
    return x - whole if (whole := _exact_floor(x)) else x.like(UNIT, LOOSE)


def positive_part(x: Expansion) -> Expansion:
    """Max(x, 0). Where the sign may yet change, the terms that are now the smaller are made loose."""
    if (side := x.sign()) is not None:
        return x if side > 0 else x.like(0)

    def positive_terms(y: Expansion) -> Expansion:
        tops = ((scale, acb(c).real.upper()) for scale, c in y.real_part().terms.items())
        return Expansion(x.far, ((product(scale, LOOSE), UNIT * top) for scale, top in tops if top > 0))

    now = sum((acb(c) * x.far.at_start(scale) for scale, c in x.terms.items()), acb(0))
    return x + positive_terms(-x) if now.real > 0 else positive_terms(x)


def absolute(x: Expansion) -> Expansion:
    if x.is_real and (side := x.sign()) is not None:
        return x.scaled(side)
    with suppress(Unable):
        lead, scale, rest = x.factored()
        if rest.is_real:
            modulus = x.far.modulus(scale)._replace(loose=scale.loose)
            return (rest + 1).scaled(functions.on_numbers(Abs)(lead), modulus)
    most, scale = x.envelope()
    return x.like(UNIT * most, scale)
