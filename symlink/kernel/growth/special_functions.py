"""The expansions of functions other than powers, logarithms and exponentials.

The checker takes these textbook series on trust. Each holds as its argument tends to +oo, and the error is of
the order of the first term that is left out.
"""

from collections.abc import Callable
from itertools import accumulate
from typing import Any

import sympy
from sympy import Dummy, Expr, Mul, S, bernoulli, exp, factorial, gamma, hyper, pi, rf, sqrt, zeta

from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.expressions.terms import as_gammas
from symlink.kernel.failure import Unproved
from symlink.kernel.growth.elementary import Elementary
from symlink.kernel.growth.expansions import Expansion
from symlink.kernel.growth.sizes import UNIT
from symlink.kernel.regions.bounds import is_real
from symlink.kernel.regions.scopes import substitute

_GOLDEN, _CONJUGATE = (1 + sqrt(5)) / 2, (1 - sqrt(5)) / 2

# Each function equals the expression on its right, wherever that is defined.
_DEFINITIONS: dict[type, Callable[..., Expr]] = {
    sympy.tan: lambda x: sympy.sin(x) / sympy.cos(x),
    sympy.sinh: lambda x: (exp(x) - exp(-x)) / 2,
    sympy.cosh: lambda x: (exp(x) + exp(-x)) / 2,
    sympy.tanh: lambda x: sympy.sinh(x) / sympy.cosh(x),
    sympy.coth: lambda x: sympy.cosh(x) / sympy.sinh(x),
    sympy.beta: lambda x, y: gamma(x) * gamma(y) / gamma(x + y),
    sympy.catalan: lambda n: sympy.binomial(2 * n, n) / (n + 1),
    sympy.erfc: lambda x: 1 - sympy.erf(x),
    sympy.harmonic: lambda n, s=1: (
        sympy.polygamma(0, n + 1) + S.EulerGamma if s == 1 else zeta(s) - zeta(s, n + 1)
    ),
    sympy.KroneckerDelta: lambda a, b: sympy.Piecewise((1, sympy.Eq(a, b)), (0, True)),
    sympy.Abs: lambda x: sympy.Piecewise((x, x >= 0), (-x, True)),
}
_AT_WHOLE_NUMBERS: dict[type, Callable[..., Expr]] = {
    sympy.fibonacci: lambda n: (_GOLDEN**n - _CONJUGATE**n) / sqrt(5),
    sympy.lucas: lambda n: _GOLDEN**n + _CONJUGATE**n,
    sympy.subfactorial: lambda n: sympy.uppergamma(n + 1, -1) / S.Exp1,
}
_ANALYTIC_WHERE_DEFINED = (sympy.sin, sympy.cos, sympy.erf, gamma, sympy.polygamma)


def expanded(at: Elementary, function: Expr) -> Expansion:
    kind, parts = type(function), function.args
    if kind in _DEFINITIONS:
        return at.of(_DEFINITIONS[kind](*parts))
    if kind in _AT_WHOLE_NUMBERS and at.region.with_integers(at.x).is_integer(parts[0]) and not parts[1:]:
        return at.of(_AT_WHOLE_NUMBERS[kind](*parts))
    if (found := as_gammas(function)) is not None and at.region.is_integer(found[0]):
        expansion = at.of(S.NegativeOne ** found[0])
        for argument, power in found[1]:
            expansion *= gamma_power(at, argument, power)
        return expansion
    if kind is sympy.floor and at.region.is_integer(twice := (2 * parts[0]).expand()):
        return at.of(parts[0] - (1 - S.NegativeOne**twice) / 4)
    if kind in (sympy.floor, sympy.ceiling):
        return at.of(parts[0]) + at.bounded_by(UNIT)
    if kind is sympy.Mod and parts[1].is_Integer and parts[1] > 0:
        at.of_real(parts[0])
        return at.bounded_by(UNIT)
    if kind in (sympy.Min, sympy.Max):
        first, others = parts[0], kind(*parts[1:])
        return at.of(first if (at.sign(first - others) > 0) == (kind is sympy.Max) else others)
    if kind is hyper:
        return _hypergeometric(at, list(function.ap), list(function.bq), function.argument)
    moving = tuple(at.x in part.free_symbols for part in parts)
    if (kind, moving) in _FAR_OUT and at.is_large(parts[moving.index(True)]):
        return _FAR_OUT[kind, moving](at, *parts)
    return near_a_point(at, function)


def near_a_point(at: Elementary, function: Expr) -> Expansion:
    """Taylor's series, where the last argument has a finite limit at which the function is analytic."""
    failure = Unproved(f"the growth of {function} is not known")
    if not isinstance(function, (*_ANALYTIC_WHERE_DEFINED, sympy.atan, sympy.besseli, sympy.besselj)):
        raise failure
    *fixed, argument = function.args
    large, small = at.of(argument).parts()
    if any(part.has(at.x) for part in fixed) or any(term[1:] != (UNIT, 1) for term in large.terms):
        raise failure
    point, w = sum((term.constant for term in large.terms), S.Zero), Dummy()
    off_the_cut = is_real(point, at.region) if isinstance(function, sympy.atan) else at.region.positive(point)
    if not (off_the_cut or isinstance(function, _ANALYTIC_WHERE_DEFINED)):
        raise failure
    general = function.func(*map(at.constant, fixed), w)
    return small.series(
        lambda j: at.constant(substitute(general.diff(w, j), {w: point})) / factorial(j), at.count
    )


def _in_reciprocals(at: Elementary, z: Expr, coefficient: Callable[[int], Expr]) -> Expansion:
    return at.of(1 / z).series(coefficient, at.count)


def _product(factor: Callable[[int], Expr], count: int) -> Expr:
    return Mul(*map(factor, range(count)))


def gamma_power(at: Elementary, z: Expr, power: int) -> Expansion:
    """By Stirling's series, after Euler's reflection if z tends to -oo."""
    if at.x not in z.free_symbols:
        return at.raised(at.term(at.constant(built(gamma, z))), S(power))
    if at.is_large(-z):
        return at.raised(at.of(sympy.sin(pi * z) / pi), S(-power)) * gamma_power(at, 1 - z, -power)
    if not at.is_large(z):
        return at.raised(near_a_point(at, gamma(z)), S(power))
    correction = _in_reciprocals(at, z, lambda j: bernoulli(j + 1) / (j * (j + 1)) if j else S.Zero)
    logarithm = at.of(z - S.Half) * at.log(at.of(z)) - at.of(z) + correction
    return at.exp(logarithm * at.term(S(power))) * at.term(sqrt(2 * pi) ** power)


def _bernoulli(j: int) -> Expr:
    return S.Half if j == 1 else bernoulli(j)


def _hurwitz(at: Elementary, s: Expr, z: Expr) -> Expansion:
    """By the Euler-Maclaurin formula."""
    scale = at.of(z ** (1 - s)) * at.of(1 / (s - 1))
    return scale * _in_reciprocals(
        at, z, lambda j: _bernoulli(j) * _product(lambda i: (s - 1 + i) / (i + 1), j)
    )


def _polygamma(at: Elementary, order: Expr, z: Expr) -> Expansion:
    if order == 0:
        return at.log(at.of(z)) - _in_reciprocals(at, z, lambda j: _bernoulli(j) / j if j else S.Zero)
    if not (order.is_Integer and order > 0):
        raise Unproved(f"the growth of a polygamma function of order {order} is not known")
    return _hurwitz(at, order + 1, z) * at.term(-(S.NegativeOne**order) * factorial(order))


def _lerch(at: Elementary, z: Expr, s: Expr, a: Expr) -> Expansion:
    """Term by term, by the binomial theorem. The sum of j^k z^j is (z d/dz)^k of 1/(1 - z)."""
    if not (at.region.positive(1 - at.constant(z)) and at.region.nonnegative(1 + z)):
        raise Unproved(f"{z} is not shown to lie from -1 up to 1")
    w = Dummy()
    sums = list(accumulate(range(at.count), lambda last, _: cancelled(w * last.diff(w)), initial=1 / (1 - w)))
    scale = at.of(a**-s)
    return scale * _in_reciprocals(
        at, a, lambda k: _product(lambda i: -(s + i) / (i + 1), k) * substitute(sums[k], {w: z})
    )


def _upper_gamma(at: Elementary, s: Expr, z: Expr) -> Expansion:
    return (
        at.of(z ** (s - 1))
        * at.of(exp(-z))
        * _in_reciprocals(at, z, lambda j: _product(lambda i: s - 1 - i, j))
    )


def _lower_gamma_of_large_order(at: Elementary, s: Expr, z: Expr) -> Expansion:
    return at.of(z**s * exp(-z) / s) * _hypergeometric(at, [S.One], [s + 1], z)


def _modified_bessel(at: Elementary, order: Expr, z: Expr) -> Expansion:
    """Hankel's series."""
    square = 4 * at.constant(order) ** 2
    series = _in_reciprocals(
        at, z, lambda j: _product(lambda i: ((2 * i + 1) ** 2 - square) / (8 * i + 8), j)
    )
    return at.of(exp(z)) * at.of((2 * pi * z) ** -S.Half) * series


def _bessel_of_large_order(side: int) -> Callable[..., Expansion]:
    return lambda at, order, z: (
        at.of((z / 2) ** order / gamma(order + 1)) * _hypergeometric(at, [], [order + 1], side * z**2 / 4)
    )


def _hypergeometric(at: Elementary, upper: list[Any], lower: list[Any], z: Expr) -> Expansion:
    """An entire series is its own expansion when one lower parameter b grows: term j is O(b^-j)."""
    if len(upper) == len(lower) == 1 and upper[0].has(at.x) and not (gap := lower[0] - upper[0]).has(at.x):
        return at.of(exp(z)) * _hypergeometric(at, [gap], lower, -z)  # Kummer's transformation
    moving = [part for part in (*upper, *lower, z) if part.has(at.x)]
    if len(upper) > len(lower) or len(moving) != 1 or moving[0] not in lower or not at.is_large(moving[0]):
        raise Unproved("the growth of this hypergeometric function is not known")
    for part in (*upper, *(gamma(b) for b in lower if b not in moving), z):
        at.constant(part)
    total = at.bounded_by(*(size**at.count for size in at.of(1 / moving[0]).sizes))
    for j in range(at.count):
        total += at.of(Mul(*(rf(a, j) for a in upper), *(1 / rf(b, j) for b in lower)) * z**j / factorial(j))
    return total


# By the function, and by which of its arguments moves.
_FAR_OUT: dict[tuple[type, tuple[bool, ...]], Callable[..., Expansion]] = {
    (sympy.polygamma, (False, True)): _polygamma,
    (sympy.lerchphi, (False, False, True)): _lerch,
    (zeta, (False, True)): _hurwitz,
    (sympy.atan, (True,)): lambda at, z: (
        at.term(pi / 2) - near_a_point(at, sympy.atan(1 / z, evaluate=False))
    ),
    (sympy.erf, (True,)): lambda at, z: (
        at.term(S.One) - _upper_gamma(at, S.Half, z**2) * at.term(1 / sqrt(pi))
    ),
    (sympy.uppergamma, (False, True)): _upper_gamma,
    (sympy.lowergamma, (False, True)): lambda at, s, z: at.of(gamma(s)) - _upper_gamma(at, s, z),
    (sympy.uppergamma, (True, False)): lambda at, s, z: (
        at.of(gamma(s)) - _lower_gamma_of_large_order(at, s, z)
    ),
    (sympy.lowergamma, (True, False)): _lower_gamma_of_large_order,
    (sympy.besseli, (False, True)): _modified_bessel,
    (sympy.besseli, (True, False)): _bessel_of_large_order(1),
    (sympy.besselj, (True, False)): _bessel_of_large_order(-1),
}
