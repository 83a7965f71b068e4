"""SymPy's functions on the oracle's numbers.

Each has a quick route for ordinary arguments. Anything else is left to SymPy itself, so that the values
at poles and other odd points are exactly those of plain substitution.
"""

import math
import operator
from collections.abc import Callable
from functools import cmp_to_key
from typing import Any

import sympy
from flint import acb, arb, ctx, fmpq, fmpz
from mpmath.libmp import ifib
from sympy import Expr, Rational, S

from symlink.kernel.stirling import stirling1
from symlink.oracle.arithmetic.numbers import (
    POLE,
    Value,
    divide,
    finite,
    from_rational,
    is_zero,
    plain,
    power,
    real,
    sign,
    to_sympy,
)
from symlink.oracle.failure import Imprecise, TooCostly, Unable, Undefined

_EXACT_FACTORS = 2000  # longer products of integers are taken as balls
_EXACT_FRACTIONS = 60  # and so are longer products, or sums, of fractions
_LARGEST_FOR_SYMPY = 1000


def on_numbers(function: Any) -> Callable[..., Value]:
    """A SymPy function, as a function of the oracle's numbers."""
    quick = _QUICK.get(function)

    def value_at(*arguments: Value) -> Value:
        for argument in arguments:
            if type(argument) is not int:
                arguments = tuple(map(plain, map(finite, arguments)))
                break
        value = quick(*arguments) if quick else None
        if value is not None and (type(value) is not acb or value.is_finite()):
            return value
        return _left_to_sympy(function, arguments)

    return value_at


def binomial_of(
    top: Callable[..., Value], low: Callable[..., Value], value: Callable[..., Value]
) -> Callable[..., Value]:
    """The `value` of two closures, with no detour for the counts that most finite sums are made of."""

    def binomial(at: object) -> Value:
        n, k = top(at), low(at)
        if type(n) is int and type(k) is int and n >= 0 and 0 <= k <= _EXACT_FACTORS:
            return math.comb(n, k)
        return value(n, k)

    return binomial


def _left_to_sympy(function: Any, arguments: tuple[Value, ...]) -> Value:
    quick = function in _QUICK
    if any(type(argument) is acb for argument in arguments):
        raise (Imprecise if quick else Unable)(f"{function.__name__} cannot be evaluated here")
    if not quick and any(abs(argument) > _LARGEST_FOR_SYMPY for argument in arguments):
        raise TooCostly(f"{function.__name__} of so large a number would take too long")
    try:
        return from_sympy(function(*map(to_sympy, arguments)).doit())
    except (ValueError, ZeroDivisionError) as error:
        raise Undefined(f"{function.__name__} has no value here") from error
    except (TypeError, NotImplementedError) as error:
        raise Unable(f"{function.__name__} cannot be evaluated here") from error


def from_sympy(number: Expr) -> Value:
    """A constant that SymPy evaluates, trusted to all but its last few digits."""
    if number.is_Rational:
        return from_rational(number)
    if number in (S.ComplexInfinity, S.Infinity, S.NegativeInfinity):
        return POLE
    if number is S.NaN:
        raise Undefined("it has no value")
    if number.has(sympy.Integral):
        raise Unable("the error of a numerical integral has no sure bound")
    try:
        parts = number.evalf(ctx.dps + 10, strict=True).as_real_imag()
    except sympy.PrecisionExhausted:
        raise Imprecise(f"{number.func.__name__} cannot be told from 0") from None
    if not all(part.is_Float or part.is_Rational for part in parts):
        raise Unable(f"{number.func.__name__} cannot be evaluated")
    blur = arb(1, arb(2) ** -ctx.prec)
    return acb(*(from_rational(Rational(part)) * blur for part in parts))


def _is_pole(value: Value) -> bool:
    return type(value) is int and value <= 0


def _gamma(x: Value) -> Value:
    if type(x) is int and x <= _EXACT_FACTORS:
        return POLE if x <= 0 else math.factorial(x - 1)
    return acb(arb.gamma_fmpq(x)) if type(x) is fmpq else acb(x).gamma()


def _rising(x: Value, count: Value) -> Value:
    if type(count) is not int:
        return 0 if _is_pole(x) else divide(_gamma(plain(x + count)), _gamma(x))
    if count < 0:
        return divide(1, _rising(x + count, -count))
    if _is_pole(x) and x + count > 0:
        return 0
    if type(x) is int and count <= _EXACT_FACTORS:
        return int(fmpz(x).rising(count))
    if type(x) is fmpq and count <= _EXACT_FACTORS // 4:  # each needs a long gcd
        top, bottom = int(x.p), int(x.q)
        return fmpq(math.prod(range(top, top + count * bottom, bottom)), bottom**count)
    return acb(x).rising(count) if count else 1


def _binomial(n: Value, k: Value) -> Value:
    if type(k) is not int:
        if _is_pole(n + 1):
            return POLE
        rest = plain(n - k)
        return _binomial(n, rest) if type(rest) is int else _gamma(n + 1) / (_gamma(k + 1) * _gamma(rest + 1))
    if k < 0:
        return 0
    if type(n) is int:
        if n < 0:
            return power(-1, k) * _binomial(k - n - 1, k)
        if k <= _EXACT_FACTORS or n - k <= _EXACT_FACTORS:
            return math.comb(n, k)
    elif type(n) is fmpq and k <= _EXACT_FACTORS // 4:
        top, bottom = int(n.p), int(n.q)
        return fmpq(math.prod(range(top, top - k * bottom, -bottom)), bottom**k * math.factorial(k))
    return divide(_rising(n - k + 1, k), _gamma(k + 1))


def _double_factorial(n: Value) -> Value:
    if type(n) is not int or n < 0:
        return None
    return power(2, (n + 1) // 2) * _rising(fmpq(1, 2) if n % 2 else 1, (n + 1) // 2)


def _harmonic(n: Value, order: Value = 1) -> Value:
    if _is_pole(n + 1):
        return None
    if type(n) is int and order == 1 and n <= _EXACT_FACTORS:
        return fmpq.harmonic(n)
    if type(n) is int and type(order) is int and n <= _EXACT_FRACTIONS:
        return sum(power(k, -order) for k in range(1, n + 1))
    if order == 1:
        return acb(n + 1).digamma() + arb.const_euler()
    return acb(order).zeta() - acb(order).zeta(acb(n + 1))


def _polygamma(order: Value, x: Value) -> Value:
    if type(order) is not int or order < 0:
        return None
    return acb(x).polygamma(order) if order else acb(x).digamma()


def _zeta(s: Value, shift: Value = 1) -> Value:
    return None if _is_pole(shift) or (_is_pole(s) and type(shift) is not acb) else acb(s).zeta(acb(shift))


def _floor(x: Value) -> int:
    if type(x) is not acb:
        return int(fmpq(x).floor())
    below = real(x).floor().unique_fmpz()
    if below is None:
        raise Imprecise("a value cannot be told from a whole number")
    return int(below)


def _modulo(x: Value, modulus: Value) -> Value:
    if is_zero(modulus):
        raise Undefined("a remainder is taken modulo 0")
    return x - modulus * _floor(divide(x, modulus))


def _logarithm(x: Value, base: Value = None) -> Value:
    if base is None:
        return None if x == 0 else acb(x).log()
    ratio = divide(*map(on_numbers(sympy.log), (x, base)))
    nearest = ratio.unique_fmpz() if type(ratio) is acb and ratio.is_finite() else None
    return int(nearest) if nearest is not None and power(base, int(nearest)) == x else ratio


def cosine_of_turns(half_turns: Value) -> Value:
    """cos(pi * half_turns), exact where it is rational."""
    half_turns = plain(finite(half_turns))
    if type(half_turns) is acb:
        return half_turns.cos_pi()
    return plain(acb(arb.cos_pi_fmpq(fmpq(half_turns))))


def hypergeometric(upper: list[Value], lower: list[Value], z: Value) -> Value:
    upper, lower = ([plain(finite(value)) for value in values] for values in (upper, lower))
    for shared in [a for a in upper if _is_pole(a)]:  # SymPy cancels these before it sums
        if shared in lower:
            upper.remove(shared)
            lower.remove(shared)
    length = min((-a for a in upper if _is_pole(a)), default=None)
    if any(_is_pole(b) and (length is None or -b < length) for b in lower):
        return POLE
    if length is None or length > _EXACT_FACTORS:
        return acb(finite(z)).hypgeom([acb(a) for a in upper], [acb(b) for b in lower])
    total = term = 1
    for k in range(length):
        term = divide(term * z * math.prod(a + k for a in upper), (k + 1) * math.prod(b + k for b in lower))
        total += term
    return total


def _fibonacci(n: Value, *polynomial: Value) -> Value:
    if polynomial or type(n) is not int or n < 0:
        return None
    if n.bit_length() > 200:
        raise TooCostly("so late a Fibonacci number would take too long")
    return int(ifib(n)) if n <= 10 * _EXACT_FACTORS else acb(arb.fib(n))


def _cycles(n: Value, k: Value) -> Value:
    if type(n) is not int or type(k) is not int or n < 0:
        raise Undefined("a Stirling number needs whole arguments, and a first that is not negative")
    if n > _EXACT_FACTORS:
        raise TooCostly("so late a Stirling number would take too long")
    return abs(int(fmpz.stirling_s1(n, k))) if 0 <= k <= n else 0


def _method(name: str) -> Callable[..., Value]:
    """A method of balls, which takes SymPy's last argument first."""
    method = getattr(acb, name)
    return lambda x, *more: method(*map(acb, (more[-1], x, *more[:-1]))) if more else method(acb(x))


def _for_balls(name: str) -> Callable[..., Value]:
    """A polynomial family, which SymPy evaluates exactly at a rational."""
    return lambda *arguments: _method(name)(*arguments) if acb in map(type, arguments) else None


def _step(x: Value, at_zero: Value = None) -> Value:
    return (0, fmpq(1, 2) if at_zero is None else at_zero, 1)[sign(x) + 1]


_BY_SIZE: Any = cmp_to_key(lambda a, b: sign(operator.sub(a, b)))
_SAME_NAME = "exp sin cos tan cot sec csc sinh cosh tanh coth asin acos atan asinh acosh atanh erf erfc erfi"

_QUICK: dict[Any, Callable[..., Value]] = {
    **{getattr(sympy, name): _method(name) for name in _SAME_NAME.split()},
    sympy.besseli: _method("bessel_i"),
    sympy.besselj: _method("bessel_j"),
    sympy.besselk: _method("bessel_k"),
    sympy.bessely: _method("bessel_y"),
    sympy.lowergamma: _method("gamma_lower"),
    sympy.uppergamma: _method("gamma_upper"),
    sympy.expint: _method("expint"),
    sympy.Ei: _method("ei"),
    sympy.polylog: _method("polylog"),
    sympy.digamma: _method("digamma"),
    sympy.Si: _method("si"),
    sympy.Ci: _method("ci"),
    sympy.Shi: _method("shi"),
    sympy.Chi: _method("chi"),
    sympy.LambertW: lambda x, branch=0: acb(x).lambertw(branch),
    sympy.loggamma: _method("lgamma"),
    sympy.elliptic_k: _method("elliptic_k"),
    sympy.arg: lambda x: None if x == 0 else acb(acb(x).arg()),
    sympy.acot: lambda x: None if x == 0 else acb(divide(1, x)).atan(),
    sympy.acoth: lambda x: None if x == 0 else acb(divide(1, x)).atanh(),
    sympy.atan2: lambda y, x: None if x == y == 0 else acb(arb.atan2(arb(real(y)), arb(real(x)))),
    sympy.chebyshevt: _for_balls("chebyshev_t"),
    sympy.chebyshevu: _for_balls("chebyshev_u"),
    sympy.hermite: _for_balls("hermite_h"),
    sympy.legendre: lambda n, x: x.legendre_p(n) if type(x) is acb and type(n) is int else None,
    sympy.catalan: lambda n: None if type(n) is not int or n < 0 else divide(_binomial(2 * n, n), n + 1),
    sympy.lucas: lambda n: None if type(n) is not int or n < 1 else _fibonacci(n - 1) + _fibonacci(n + 1),
    sympy.beta: lambda a, b: (
        None if any(map(_is_pole, (a, b, plain(a + b)))) else divide(_gamma(a), _rising(b, a))
    ),
    sympy.factorial2: _double_factorial,
    sympy.trigamma: lambda x: _polygamma(1, x),
    sympy.dirichlet_eta: lambda s, *shift: None if shift or _is_pole(s) else acb(s).dirichlet_eta(),
    sympy.li: _method("li"),
    sympy.elliptic_e: _method("elliptic_e"),
    sympy.Heaviside: _step,
    sympy.frac: lambda x: x - _floor(x),
    sympy.lerchphi: lambda z, s, a: acb(z).lerch_phi(acb(s), acb(a)),
    sympy.log: _logarithm,
    sympy.gamma: _gamma,
    sympy.factorial: lambda n: _gamma(n + 1),
    sympy.RisingFactorial: _rising,
    sympy.FallingFactorial: lambda x, count: _rising(plain(x - count + 1), count),
    sympy.binomial: _binomial,
    sympy.harmonic: _harmonic,
    sympy.polygamma: _polygamma,
    sympy.zeta: _zeta,
    sympy.fibonacci: _fibonacci,
    stirling1: _cycles,
    sympy.floor: _floor,
    sympy.ceiling: lambda x: -_floor(-x),
    sympy.Mod: _modulo,
    sympy.Abs: lambda x: acb(abs(x)) if type(x) is acb else abs(x),
    sympy.sign: lambda x: x.sgn() if type(x) is acb and not x.imag.contains(0) else sign(x),
    sympy.re: lambda x: acb(x.real) if type(x) is acb else x,
    sympy.im: lambda x: acb(x.imag) if type(x) is acb else 0,
    sympy.conjugate: lambda x: x.conjugate() if type(x) is acb else x,
    sympy.Min: lambda *values: min(values, key=_BY_SIZE),
    sympy.Max: lambda *values: max(values, key=_BY_SIZE),
    sympy.KroneckerDelta: lambda a, b: int(is_zero(a - b)),
}


def is_member(value: Value, members: sympy.Set) -> bool:
    value = plain(finite(value))
    if type(value) is not acb:
        return bool(members.contains(to_sympy(value)))
    if members.is_subset(S.Integers) and not value.contains_integer():
        return False
    raise Imprecise("membership of a set cannot be decided")
