"""What each function asks of its arguments in order to have a finite value."""

from collections.abc import Callable
from typing import Any, NamedTuple

import sympy
from sympy import Expr, Mod, Not, Or, S
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symlink.kernel.expressions.arithmetic import plus
from symlink.kernel.regions.bounds import is_real
from symlink.kernel.regions.region import Region
from symlink.kernel.stirling import stirling1


class Nonzero(NamedTuple):
    value: Expr


class NoPole(NamedTuple):
    """The value is none of 0, -1, -2, ..."""

    value: Expr


class Known(NamedTuple):
    holds: bool


Need = Nonzero | NoPole | Known

ALWAYS_FINITE = (
    sympy.Add,
    sympy.Mul,
    sympy.Tuple,
    Relational,
    sympy.And,
    Or,
    Not,
    sympy.Piecewise,
    sympy.KroneckerDelta,
    sympy.exp,
    sympy.sin,
    sympy.cos,
    sympy.sinh,
    sympy.cosh,
    sympy.asin,
    sympy.acos,
    sympy.asinh,
    sympy.acosh,
    sympy.erf,
    sympy.erfc,
    sympy.erfi,
    sympy.Abs,
    sympy.sign,
    sympy.floor,
    sympy.ceiling,
    *(sympy.dirichlet_eta, sympy.Si, sympy.Shi, AppliedUndef),
)
# Each has a value, or is a polynomial in its further arguments, at every whole number that is not negative.
_POLYNOMIAL_FAMILIES = (
    *(sympy.bernoulli, sympy.euler, sympy.bell, sympy.tribonacci),
    *(sympy.legendre, sympy.chebyshevt, sympy.chebyshevu, sympy.hermite, sympy.hermite_prob, sympy.laguerre),
    sympy.assoc_laguerre,
)


def _power(region: Region, base: Expr, exponent: Expr) -> list[Need]:
    if base.is_Rational and base is not S.Zero:
        return []
    harmless = region.nonnegative(exponent) if region.is_integer(exponent) else region.positive(exponent)
    return [] if harmless else [Nonzero(base)]


def _rising(region: Region, start: Expr, length: Expr) -> list[Need]:
    if region.is_integer(length) and region.nonnegative(length):
        return []
    return [NoPole(plus(start, length)), *([] if region.is_integer(length) else [NoPole(start)])]


def _hypergeometric(region: Region, upper: Any, lower: Any, argument: Expr) -> list[Need]:
    inside = region.positive(1 - argument)
    on_circle = region.nonnegative(1 - argument) and region.positive(sum(lower) - sum(upper))
    converges = len(upper) <= len(lower) or (len(upper) == len(lower) + 1 and (inside or on_circle))
    return [Known(converges), *map(NoPole, lower)]


def _lerch(region: Region, z: Expr, s: Expr, a: Expr) -> list[Need]:
    return [NoPole(a), *([] if region.positive(s - 1) else [Nonzero(1 - z)])]


def _bessel(region: Region, order: Expr, z: Expr) -> list[Need]:
    return [] if region.is_integer(order) or region.positive(order) else [Nonzero(z)]


def _counting(region: Region, n: Expr, *_: Expr) -> list[Need]:
    return [Known(region.is_integer(n) and region.nonnegative(n))]


def _jacobi(region: Region, n: Expr, a: Expr, b: Expr, x: Expr) -> list[Need]:
    """Its recurrence divides by a + b + 2, a + b + 3, ...; and for b = -a SymPy gives no polynomial."""
    apart = [] if region.nonnegative(a) and region.nonnegative(b) else [Nonzero(a + b)]
    return [*_counting(region, n), NoPole(a + b + 2), *apart]


def _comparable(region: Region, *values: Expr) -> list[Need]:
    return [Known(all(is_real(value, region) for value in values))]


NEEDS: dict[type, Callable[..., list[Need]]] = {
    sympy.Pow: _power,
    sympy.Min: _comparable,
    sympy.Max: _comparable,
    sympy.log: lambda _, x: [Nonzero(x)],
    sympy.Ei: lambda _, x: [Nonzero(x)],
    Mod: lambda _, x, modulus: [Nonzero(modulus)],
    sympy.tan: lambda _, x: [Nonzero(sympy.cos(x))],
    sympy.cot: lambda _, x: [Nonzero(sympy.sin(x))],
    sympy.sec: lambda _, x: [Nonzero(sympy.cos(x))],
    sympy.csc: lambda _, x: [Nonzero(sympy.sin(x))],
    sympy.loggamma: lambda _, z: [NoPole(z)],
    sympy.tanh: lambda _, x: [Nonzero(sympy.cosh(x))],
    sympy.coth: lambda _, x: [Nonzero(sympy.sinh(x))],
    sympy.atan: lambda _, x: [Nonzero(1 + x**2)],
    sympy.atanh: lambda _, x: [Nonzero(1 - x**2)],
    sympy.gamma: lambda _, z: [NoPole(z)],
    sympy.factorial: lambda _, n: [NoPole(plus(n, 1))],
    sympy.factorial2: lambda region, n: _counting(region, n + 1),
    **dict.fromkeys((sympy.subfactorial, sympy.catalan, *_POLYNOMIAL_FAMILIES), _counting),
    # SymPy gives 0 for the order -1, whatever the degree.
    sympy.gegenbauer: lambda region, n, order, x: [*_counting(region, n), Known(region.positive(order))],
    sympy.jacobi: _jacobi,
    stirling1: lambda region, n, k: [*_counting(region, n), Known(region.is_integer(k))],
    sympy.fibonacci: lambda region, n, *x: [Known(region.is_integer(n) and not x)],
    sympy.lucas: lambda region, n: [Known(region.is_integer(n))],
    sympy.beta: lambda _, x, y: [NoPole(x), NoPole(y), NoPole(plus(x, y))],
    sympy.binomial: lambda region, top, low: [] if region.is_integer(low) else [NoPole(plus(top, 1))],
    sympy.rf: _rising,
    sympy.ff: lambda region, x, n: _rising(region, x - n + 1, n),
    sympy.harmonic: lambda region, n, s=S.One: [NoPole(plus(n, 1))] if s.is_Integer else _counting(region, n),
    sympy.polygamma: lambda region, order, z: [*_counting(region, order), NoPole(z)],
    sympy.zeta: lambda _, s, a=S.One: [Nonzero(s - 1), NoPole(a)],
    sympy.polylog: lambda region, s, z: _lerch(region, z, s, S.One),
    sympy.lerchphi: _lerch,
    sympy.lowergamma: lambda region, s, x: [NoPole(s), *_power(region, x, s)],
    sympy.uppergamma: lambda region, s, x: [] if region.positive(s) else [Nonzero(x)],
    sympy.besselj: _bessel,
    sympy.besseli: _bessel,
    sympy.bessely: lambda _, order, z: [Nonzero(z)],
    sympy.besselk: lambda _, order, z: [Nonzero(z)],
    sympy.hyper: _hypergeometric,
}
