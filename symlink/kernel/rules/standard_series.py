"""The textbook series that the checker takes on trust: each term, its sum over n >= 0, and where that holds.

A row is claimed wherever one of its `regions` holds and both its term and its value are defined. Rows with
an argument x depend on x^2 alone, apart from a factor x, so an imaginary x gives the circular functions.

>>> from sympy.abc import n, z
>>> STANDARD_SERIES["exponential"](n, z).value
exp(z)
"""

from collections.abc import Callable
from typing import NamedTuple

import sympy
from sympy import EulerGamma, Expr, I, Mul, S, binomial, exp, factorial, gamma, log, pi, polygamma, rf, zeta

from symlink.kernel.expressions.arithmetic import applied, minus, over, plus, raised, times
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.regions.region import Region

_MOST_REPEATS = 8


class Bound(NamedTuple):
    """`gap` is real and above 0, or at least 0."""

    gap: Expr
    strict: bool = True

    def holds(self, region: Region) -> bool:
        return region.positive(self.gap) if self.strict else region.nonnegative(self.gap)


Bounds = tuple[Bound, ...]


class Series(NamedTuple):
    term: Expr
    value: Expr
    regions: tuple[Bounds, ...] = ((),)


def _disc(z: Expr, decay: Expr, *always: Expr) -> tuple[Bounds, ...]:
    """Where the sum of z^n / n^decay converges, with each of `always` positive."""
    below, above = minus(1, z), plus(1, z)
    closed = (Bound(below, False), Bound(above, False), Bound(minus(decay, 1)))
    regions = (closed, (Bound(below), Bound(above, False), Bound(decay)), (Bound(below), Bound(above)))
    return tuple((*bounds, *map(Bound, always)) for bounds in regions)


def _positive(*gaps: Expr) -> tuple[Bounds, ...]:
    return (tuple(map(Bound, gaps)),)


def _punctured(z: Expr, *gaps: Expr) -> tuple[Bounds, ...]:
    """The same, for z on either side of 0."""
    return _positive(z, *gaps) + _positive(-z, *gaps)


def _taylor(n: Expr, z: Expr) -> Expr:
    return over(raised(z, n), applied(factorial, n))


def _binomial(n: Expr, a: Expr, z: Expr) -> Series:
    return Series(times(applied(binomial, a, n), raised(z, n)), raised(plus(1, z), a), _disc(-z, plus(a, 1)))


def _negative_binomial(n: Expr, a: Expr, z: Expr) -> Series:
    return Series(times(applied(rf, a, n), _taylor(n, z)), raised(minus(1, z), -a), _disc(z, minus(1, a)))


def _exponential(n: Expr, z: Expr) -> Series:
    return Series(_taylor(n, z), applied(exp, z))


def _polylogarithm(n: Expr, s: Expr, z: Expr) -> Series:
    value = minus(0, applied(log, minus(1, z))) if s == 1 else sympy.polylog(s, z)
    if z == -1 and s != 1:  # the pole of zeta at s = 1 cancels here, so a symbolic s keeps the eta function
        value = -sympy.dirichlet_eta(s)
    return Series(over(raised(z, plus(n, 1)), raised(plus(n, 1), s)), value, _disc(z, s))


def _lerch(n: Expr, s: Expr, a: Expr, z: Expr) -> Series:
    return Series(over(raised(z, n), raised(plus(n, a), s)), sympy.lerchphi(z, s, a), _disc(z, s, a))


def _hurwitz_zeta(s: Expr, a: Expr) -> Expr:
    return (2**s - 1) * zeta(s) if a == S.Half else zeta(s) if a == 1 else zeta(s, a)


def _hurwitz(n: Expr, s: Expr, a: Expr) -> Series:
    value = _hurwitz_zeta(s, a)
    if s.is_Integer and s > 1 and not a.is_number:
        value = (-1) ** s * polygamma(s - 1, a) / factorial(s - 1)
    return Series(raised(plus(n, a), -s), value, _positive(minus(s, 1), a))


def _psi(a: Expr) -> Expr:
    """SymPy applies Gauss's digamma theorem unasked only up to sixths, and slowly."""
    if a == S.Half:
        return minus(times(-2, log(2)), EulerGamma)
    return sympy.expand_func(polygamma(0, a)) if a.is_Rational and a.q in (8, 12) else polygamma(0, a)


def _digamma(n: Expr, a: Expr) -> Series:
    return Series(minus(over(1, plus(n, 1)), over(1, plus(n, a))), plus(_psi(a), EulerGamma), _positive(a))


def _alternating(n: Expr, s: Expr, a: Expr) -> Series:
    if a == S.Half and s == 2:
        value = 4 * S.Catalan
    elif a == S.Half and s.is_odd and s > 0:
        value = abs(sympy.euler(s - 1)) * pi**s / (2 * factorial(s - 1))
    elif not s.is_number:
        value = sympy.lerchphi(-1, s, a)
    elif s == 1:
        value = (_psi((a + 1) / 2) - _psi(a / 2)) / 2
    else:
        value = (_hurwitz(n, s, a / 2).value - _hurwitz(n, s, (a + 1) / 2).value) / 2**s
    return Series((-1) ** n / (n + a) ** s, value, _positive(s, a))


def _quadratic(n: Expr, a: Expr, b: Expr) -> Series:
    if a == 1:
        value = pi * sympy.coth(pi * b) / (2 * b) - 1 / (2 * b**2)
    elif a == S.Half:
        value = pi * sympy.tanh(pi * b) / (2 * b)
    else:
        value = (polygamma(0, a + I * b) - polygamma(0, a - I * b)) / (2 * I * b)
    return Series(1 / ((n + a) ** 2 + b**2), value)


def _odd_quadratic(n: Expr, a: Expr, b: Expr) -> Series:
    value = EulerGamma + (polygamma(0, a + I * b) + polygamma(0, a - I * b)) / 2
    return Series(1 / (n + 1) - (n + a) / ((n + a) ** 2 + b**2), value)


def _repeated_quadratic(n: Expr, a: Expr, b: Expr, order: Expr, count: Expr) -> Series:
    """The two rows above, differentiated in b^2 until the quadratic has the power `count`."""
    if not (order in (0, 1) and count.is_Integer and 2 <= count <= _MOST_REPEATS):
        return Series(S.Zero, S.Zero, ())
    t = sympy.Dummy("t")
    value = -_odd_quadratic(n, a, t).value if order else _quadratic(n, a, t).value
    for power in range(1, count):
        value = -value.diff(t) / (2 * t * power)
    return Series((n + a) ** order / ((n + a) ** 2 + b**2) ** count, value.xreplace({t: b}))


def _alternating_quadratic(n: Expr, b: Expr) -> Series:
    return Series((-1) ** n / ((n + 1) ** 2 + b**2), 1 / (2 * b**2) - pi / (2 * b * sympy.sinh(pi * b)))


def _euler(n: Expr, s: Expr) -> Series:
    is_whole = s.is_Integer and s >= 2
    products = sum(zeta(j + 1) * zeta(s - j) for j in range(1, s - 1)) if is_whole else 0
    value = ((s + 2) * zeta(s + 1) - products) / 2
    return Series(sympy.harmonic(n + 1) / (n + 1) ** s, value, ((),) if is_whole else ())


def _harmonic_logarithm(n: Expr, shift: Expr, z: Expr) -> Series:
    value = log(1 - z) ** 2 / 2 + (sympy.polylog(2, z) if shift == 0 else 0)
    term = sympy.harmonic(n + 1) * z ** (n + 1 + shift) / (n + 1 + shift)
    return Series(term, value, _disc(z, S.One) if shift in (0, 1) else ())


def _harmonic_exponential(n: Expr, first: Expr, z: Expr) -> Series:
    term = sympy.harmonic(n + first) * z ** (n + first) / factorial(n + first)
    return Series(
        term, -exp(z) * _exponential_integral(n, -z).value, _punctured(z) if first in (0, 1) else ()
    )


def _harmonic_central(n: Expr, first: Expr, z: Expr) -> Series:
    k, root = n + first, sympy.sqrt(1 - z)
    term = sympy.harmonic(k) * binomial(2 * k, k) * (z / 4) ** k
    regions = _positive(1 - z, 1 + z) if first in (0, 1) else ()
    return Series(term, 2 * log((1 + root) / (2 * root)) / root, regions)


def _fourier(n: Expr, s: Expr, angle: Expr) -> Series:
    """Sines over odd powers and cosines over even powers add up to Bernoulli polynomials."""
    if not (s.is_Integer and s >= 1):
        return Series(S.Zero, S.Zero, ())
    wave, t = sympy.sin if s.is_odd else sympy.cos, sympy.Dummy("t")
    polynomial = sympy.bernoulli(s, t).xreplace({t: angle / (2 * pi)})
    value = (-1) ** (s // 2 + 1) * (2 * pi) ** s * polynomial / (2 * factorial(s))
    bounds = (Bound(angle, s == 1), Bound(2 * pi - angle, s == 1))
    return Series(wave((n + 1) * angle) / (n + 1) ** s, value.expand(), (bounds,))


def _cosine_logarithm(n: Expr, angle: Expr) -> Series:
    value = -log(2 * sympy.sin(angle / 2))
    return Series(sympy.cos((n + 1) * angle) / (n + 1), value, _positive(angle, 2 * pi - angle))


def _incomplete_gamma(n: Expr, a: Expr, z: Expr) -> Series:
    return Series(
        over(_taylor(n, z), plus(n, a)), times(raised(-z, -a), sympy.lowergamma(a, -z)), _punctured(z, a)
    )


def _error_function(n: Expr, x: Expr) -> Series:
    return Series(x * (-(x**2)) ** n / (factorial(n) * (2 * n + 1)), sympy.sqrt(pi) * sympy.erf(x) / 2)


def _imaginary_error_function(n: Expr, x: Expr) -> Series:
    return Series(x * (x**2) ** n / (factorial(n) * (2 * n + 1)), sympy.sqrt(pi) * sympy.erfi(x) / 2)


def _exponential_tail(n: Expr, a: Expr, z: Expr) -> Series:
    return Series(z**n / rf(a + 1, n), a * exp(z) * z**-a * sympy.lowergamma(a, z), _punctured(z, a))


def _exponential_integral(n: Expr, z: Expr) -> Series:
    term = z ** (n + 1) / ((n + 1) * factorial(n + 1))
    return Series(term, sympy.Ei(z) - log(z**2) / 2 - EulerGamma, _punctured(z))


def _cosine(n: Expr, x: Expr) -> Series:
    return Series((x**2) ** n / factorial(2 * n), sympy.cosh(x))


def _sine(n: Expr, x: Expr) -> Series:
    return Series(x * (x**2) ** n / factorial(2 * n + 1), sympy.sinh(x))


def _arctangent(n: Expr, x: Expr) -> Series:
    return Series(x * (x**2) ** n / (2 * n + 1), sympy.atanh(x), _disc(x**2, S.One))


def _arcsine(n: Expr, x: Expr) -> Series:
    term = x * (x**2 / 4) ** n * binomial(2 * n, n) / (2 * n + 1)
    return Series(term, sympy.asin(x), _disc(x**2, S(3) / 2))


def _arcsine_quotient(n: Expr, x: Expr) -> Series:
    term = x * (4 * x**2) ** n / ((2 * n + 1) * binomial(2 * n, n))
    return Series(term, sympy.asin(x) / sympy.sqrt(1 - x**2), _disc(x**2, S.Half))


def _squared_arcsine(n: Expr, x: Expr) -> Series:
    term = x**2 * (4 * x**2) ** n / ((n + 1) * (2 * n + 1) * binomial(2 * n, n))
    return Series(term, sympy.asin(x) ** 2, _disc(x**2, S(3) / 2))


def _central_logarithm(n: Expr, z: Expr) -> Series:
    term = binomial(2 * n + 2, n + 1) * (z / 4) ** (n + 1) / (n + 1)
    return Series(term, 2 * log(2) - 2 * log(1 + sympy.sqrt(1 - z)), _disc(z, S(3) / 2))


def _bessel(n: Expr, order: Expr, x: Expr, sign: int = -1) -> Series:
    function = sympy.besselj if sign < 0 else sympy.besseli
    term = (sign * x**2 / 4) ** n / (factorial(n) * rf(order + 1, n))
    regions = ((),) if order == 0 else _punctured(x, order + 1)
    return Series(term, gamma(order + 1) * (x / 2) ** -order * function(order, x), regions)


def _gauss(n: Expr, a: Expr, b: Expr, c: Expr) -> Series:
    value = gamma(c) * gamma(c - a - b) / (gamma(c - a) * gamma(c - b))
    return Series(rf(a, n) * rf(b, n) / (rf(c, n) * factorial(n)), value, _positive(c - a - b, c))


def _hypergeometric(n: Expr, z: Expr, count: Expr, *parameters: Expr) -> Series:
    """pFq, where the first `count` parameters are the upper ones."""
    upper, lower = parameters[: int(count)], parameters[int(count) :]
    term = Mul(*(rf(a, n) for a in upper), *(1 / rf(b, n) for b in lower)) * z**n / factorial(n)
    regions = _positive(*lower) if len(upper) <= len(lower) else ()
    if len(upper) == len(lower) + 1:
        regions = _disc(z, S.One + sum(lower) - sum(upper), *lower)
    return Series(term, sympy.hyper(upper, lower, z), regions)


def _log_gamma(n: Expr, a: Expr) -> Series:
    term = (a - 1) / (n + 1) - log((n + a) / (n + 1))
    return Series(term, log(gamma(a)) + EulerGamma * (a - 1), _positive(a))


def _complex_log_gamma(n: Expr, a: Expr, b: Expr) -> Series:
    known = {S.One: pi * b / sympy.sinh(pi * b), S.Half: pi / sympy.cosh(pi * b)}
    value = log(known.get(a, gamma(a + I * b) * gamma(a - I * b))) + 2 * EulerGamma * (a - 1)
    return Series(
        2 * (a - 1) / (n + 1) - log(((n + a) ** 2 + b**2) / (n + 1) ** 2), value, _positive(a, b**2)
    )


def _alternating_logarithm(n: Expr, a: Expr) -> Series:
    value = log(sympy.sqrt(pi) * gamma((a + 1) / 2) / gamma(a / 2))
    return Series((-1) ** n * log((n + a) / (n + 1)), value, _positive(a))


def _kummer_taylor(n: Expr, order: Expr, a: Expr, b: Expr, x: Expr, y: Expr) -> Series:
    """Taylor's series of 1F1 about x, after `order` derivatives in y."""
    term = rf(a, n) / rf(b, n) * y**n / factorial(n) * sympy.hyper([a + n], [b + n], x)
    value = rf(a, order) / rf(b, order) * sympy.hyper([a + order], [b + order], x + y)
    regions = _positive(b) if order.is_Integer and order >= 0 else ()
    return Series(binomial(n, order) * term, y**order / factorial(order) * value, regions)


def _bessel_taylor(n: Expr, order: Expr, nu: Expr, x: Expr, y: Expr) -> Series:
    """Lommel's multiplication theorem: Taylor's series of I(nu, sqrt(s))/s^(nu/2) about s = x^2."""
    stretch = sympy.sqrt(cancelled(1 + 2 * y / x))
    value = sympy.besseli(nu + order, x * stretch) / stretch ** (nu + order)
    regions = _positive(x, x + 2 * y) if order.is_Integer and order >= 0 else ()
    term = binomial(n, order) * y**n / factorial(n) * sympy.besseli(nu + n, x)
    return Series(term, y**order / factorial(order) * value, regions)


def _tree(n: Expr, order: Expr, x: Expr) -> Series:
    """The tree function at z = x exp(-x) is x, and each further power of the index applies z d/dz."""
    if not (order.is_Integer and -1 <= order <= _MOST_REPEATS):
        return Series(S.Zero, S.Zero, ())
    t = sympy.Dummy("t")
    value = t - t**2 / 2
    for _ in range(order + 1):
        value = cancelled(value.diff(t) * t / (1 - t))
    term = (n + 1) ** (n + order) * (x * exp(-x)) ** n / factorial(n + 1)
    bounds = (Bound(x, False), Bound(1 - x, bool(order > 0)))
    return Series(term, cancelled(value / t).xreplace({t: x}) * exp(x), (bounds,))


STANDARD_SERIES: dict[str, Callable[..., Series]] = {
    "binomial": _binomial,
    "negative binomial": _negative_binomial,
    "exponential": _exponential,
    "polylogarithm": _polylogarithm,
    "Lerch": _lerch,
    "zeta": _hurwitz,
    "digamma": _digamma,
    "alternating": _alternating,
    "cotangent": _quadratic,
    "complex digamma": _odd_quadratic,
    "repeated quadratic": _repeated_quadratic,
    "cosecant": _alternating_quadratic,
    "Euler": _euler,
    "harmonic logarithm": _harmonic_logarithm,
    "harmonic exponential": _harmonic_exponential,
    "harmonic central binomial": _harmonic_central,
    "Fourier": _fourier,
    "log-sine": _cosine_logarithm,
    "incomplete gamma": _incomplete_gamma,
    "error function": _error_function,
    "imaginary error function": _imaginary_error_function,
    "exponential tail": _exponential_tail,
    "exponential integral": _exponential_integral,
    "cosine": _cosine,
    "sine": _sine,
    "arctangent": _arctangent,
    "arcsine": _arcsine,
    "arcsine quotient": _arcsine_quotient,
    "squared arcsine": _squared_arcsine,
    "central binomial": _central_logarithm,
    "Bessel": _bessel,
    "modified Bessel": lambda n, order, x: _bessel(n, order, x, 1),
    "log-gamma": _log_gamma,
    "complex log-gamma": _complex_log_gamma,
    "Wallis": _alternating_logarithm,
    "Gauss": _gauss,
    "hypergeometric": _hypergeometric,
    "Kummer Taylor": _kummer_taylor,
    "Bessel Taylor": _bessel_taylor,
    "tree": _tree,
}
