"""The sum of an expansion over all k from its start N on, and its limit.

By Poisson's formula and M integrations by parts, with z = exp(w) and 1/(1 - z exp(t)) = a_0 + a_1 t + ...,

    the sum of z^n f(N + n) over n >= 0  =  a_0 f(N) + a_1 f'(N) + ... + a_(M-1) f^(M-1)(N) + R,

where |R| is at most the integral of |f^(M)| times the sum of |w + 2 pi i m|^-M over all whole m. For z = 1
the integral of f takes the place of the pole at t = 0 and of m = 0, as in the formula of Euler and Maclaurin.
"""

import math
from collections.abc import Callable
from functools import cache

from flint import acb, arb, fmpq
from sympy import Expr, S

from symlink.oracle.arithmetic.numbers import Value, magnitude
from symlink.oracle.enclosure.elementary import UNIT
from symlink.oracle.enclosure.expansions import Expansion, around_zero, bound
from symlink.oracle.enclosure.scales import K_LOG_K, ONE, Beyond, Scale, product, ratio
from symlink.oracle.failure import Divergent, Unable

_MOST_ORDERS = 200


def limit(x: Expansion) -> Value:
    require_vanishing(x.without(ONE), "it has no finite limit")
    return x.terms.get(ONE, 0)


def require_vanishing(x: Expansion, otherwise: str = "the terms of the series do not tend to 0") -> None:
    _require(x, lambda scale: x.far.trend(scale) < 0, otherwise)


def tail(x: Expansion) -> acb:
    far = x.far

    def is_summable(scale: Scale) -> bool:
        oscillates = not scale.loose and scale.base != 1
        return far.trend(scale if oscillates else product(scale, K_LOG_K)) < 0

    _require(x, is_summable, "the series does not converge")
    weights = cache(lambda base: _Weights(far.value(base)))
    total = sum((_sum_of(far, scale, weights) * c for scale, c in x.terms.items()), acb(0))
    return acb(total.real) if x.is_real else total


def _require(x: Expansion, is_harmless: Callable[[Scale], bool], otherwise: str) -> None:
    """Raises Divergent only if nothing can cancel the greatest of the harmful terms."""
    far, harmful = x.far, x.without(*filter(is_harmless, x.terms))
    if not harmful.terms:
        return
    lead = harmful.lead()
    margin = acb(x.terms[lead]).abs_lower()
    for scale, coefficient in harmful.without(lead).terms.items():
        trend = far.trend(ratio(scale, lead))
        is_apart = not (scale.loose or lead.loose or acb(far.value(scale.base - lead.base)).contains(0))
        if trend > 0:
            margin = arb(0)
        elif trend == 0 and not is_apart:
            margin -= bound(coefficient)
    is_exact = not lead.loose and (lead.base == 1 or not acb(far.value(lead.base)).contains(1))
    raise Divergent(otherwise) if margin > 0 and is_exact else Unable(f"it may be that {otherwise}")


class _Weights:
    """The coefficients a_n, and the least of the |w + 2 pi i m|."""

    def __init__(self, base: Value) -> None:
        self._base, self._known = base, list[Value]()
        self.gap = 2 * arb.pi() if base == 1 else acb(base).log().abs_lower()

    def __getitem__(self, n: int) -> Value:
        if self._base == 1:
            return -fmpq.bernoulli(n + 1) / math.factorial(n + 1)
        while (count := len(self._known)) <= n:
            earlier = sum(a / math.factorial(count - place) for place, a in enumerate(self._known))
            self._known.append((self._base * earlier if count else 1) / (1 - acb(self._base)))
        return self._known[n]


def _sum_of(far: Beyond, scale: Scale, weights: Callable[[Expr], _Weights]) -> acb:
    if not (scale.loose or scale.factorials):
        s, series = far.real(scale.power), weights(scale.base)
        gain = magnitude(series.gap * far.start / (abs(s) + far.bits / 4 + 4))
        if gain >= 1 and s < _MOST_ORDERS:
            order = min(_MOST_ORDERS, int(far.bits / gain)) + 2 + max(0, math.ceil(float(s)))
            return _by_derivatives(far, scale, series, order)
    most = _absolute_sum(far, scale)
    return UNIT * most if far.is_positive(scale) else around_zero(most, far.is_real(scale))


def _absolute_sum(far: Beyond, scale: Scale) -> arb:
    if far.falls(product(scale, Scale(power=S(2)))):
        return far.height(scale) * (far.start + 1)
    slow = Scale(power=scale.power, logarithms=scale.logarithms)
    if not (far.falls(slow) and far.falls(ratio(scale, slow)) and far.trend(product(slow, K_LOG_K)) < 0):
        raise Unable("the terms fall too slowly for their tail to be bounded")
    return far.height(scale) * (1 + _integral(far, far.real(scale.power), far.real(scale.logarithms)))


def _integral(far: Beyond, s: arb, j: arb) -> arb:
    """The integral of x^s log(x)^j from the start on, divided by the value there."""
    if s == -1:
        return far.start * far.log_start / (-j - 1)
    x = (-s - 1) * far.log_start
    return far.start / (-s - 1) * (1 if j == 0 else x.gamma_upper(j + 1) * x.exp() / x**j)


def _by_derivatives(far: Beyond, scale: Scale, weights: _Weights, order: int) -> acb:
    s, j = far.real(scale.power), far.real(scale.logarithms)
    total = acb(_integral(far, s, j) if scale.base == 1 else 0)
    parts = [arb(1)]  # of the derivative at the start, over f there, by falling power of the logarithm
    for n in range(order):
        far.meter.spend(len(parts) / 8)
        total += weights[n] * acb(sum(parts))
        lowered = [part * (j - place) / far.log_start for place, part in enumerate(parts)]
        parts = [
            (a * (s - n) + b) / far.start for a, b in zip([*parts, arb(0)], [arb(0), *lowered], strict=True)
        ]
        parts = parts[:-1] if parts[-1] == 0 and len(parts) > 1 else parts
    waves = (1 + weights.gap**2 / 4) / weights.gap**order
    rest = waves * sum(map(abs, parts)) * _integral(far, s - order, j)
    return (total + around_zero(rest, far.is_real(scale))) * far.at_start(scale)
