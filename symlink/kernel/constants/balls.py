"""A ball that is certain to hold the value of a constant.

A function that is not in the table, a pole, and a precision that is too low all give no ball.

>>> from sympy import pi, sin
>>> enclosure(sin(pi / 7), 64).real > 0, enclosure(1 / sin(pi, evaluate=False), 64)
(True, None)
"""

import operator
from collections.abc import Callable
from functools import lru_cache, reduce
from typing import Any

import sympy
from flint import acb, arb, ctx, fmpq, fmpq_poly
from sympy import Basic, Rational, S

Ball = Any  # flint.acb

_MOST_WHOLE_ARGUMENT = 10**4
_MOST_ORDER = 1000


class _NoBall(Exception):
    pass


def _real(ball: Ball) -> Any:
    if not ball.imag.is_zero():
        raise _NoBall
    return ball.real


def _whole(ball: Ball, most: int = _MOST_WHOLE_ARGUMENT) -> int:
    """A count that is exact, and small enough for work that no time limit can interrupt."""
    if not (_real(ball).is_integer() and 0 <= ball.real <= most):
        raise _NoBall
    return int(ball.real.unique_fmpz())


def _order(ball: Ball) -> Ball:
    if not abs(ball) <= _MOST_ORDER:
        raise _NoBall
    return ball


def _floor(ball: Ball) -> Ball:
    return acb(_real(ball).floor())


def _binomial(top: Ball, low: Ball) -> Ball:
    if not (low.imag.is_zero() and low.real.is_integer()):
        return (top + 1).gamma() * (low + 1).rgamma() * (top - low + 1).rgamma()
    return acb(0) if low.real < 0 else (top - low + 1).rising(low) * (low + 1).rgamma()


def _harmonic(n: Ball, s: Ball = None) -> Ball:
    if s is None or s == 1:
        return (n + 1).digamma() + arb.const_euler()
    return _order(s).zeta() - s.zeta(n + 1)


def _zeta(s: Ball, a: Ball = None) -> Ball:
    return _order(s).zeta() if a is None else _order(s).zeta(a)


def _golden() -> Ball:
    return (1 + acb(5).sqrt()) / 2


_NUMBERS: dict[Basic, Callable[[], Any]] = {
    S.Pi: acb.pi,
    S.Exp1: arb.const_e,
    S.EulerGamma: arb.const_euler,
    S.Catalan: arb.const_catalan,
    S.GoldenRatio: _golden,
    S.ImaginaryUnit: lambda: acb(0, 1),
}
_SAME_NAME = "exp sin cos tan cot sec csc sinh cosh tanh coth asin acos atan asinh acosh atanh conjugate"

# These stay quick at any precision.
ELEMENTARY: dict[Any, Callable[..., Ball]] = {
    **{getattr(sympy, name): getattr(acb, name) for name in _SAME_NAME.split()},
    sympy.Add: lambda *terms: reduce(operator.add, terms),
    sympy.Mul: lambda *factors: reduce(operator.mul, factors),
    sympy.Pow: operator.pow,
    sympy.log: lambda x, base=None: x.log() if base is None else x.log() / base.log(),
    sympy.acot: lambda x: (1 / x).atan(),
    sympy.acoth: lambda x: (1 / x).atanh(),
    sympy.atan2: lambda y, x: acb(acb(_real(x), _real(y)).log().imag),
    sympy.arg: lambda z: acb(z.log().imag),
    sympy.re: lambda z: acb(z.real),
    sympy.im: lambda z: acb(z.imag),
    sympy.Abs: lambda z: acb(abs(z)),
    sympy.sign: acb.sgn,
    sympy.floor: _floor,
    sympy.ceiling: lambda x: -_floor(-x),
    sympy.frac: lambda x: x - _floor(x),
    sympy.Mod: lambda x, modulus: x - modulus * _floor(x / modulus),
    sympy.Min: lambda *values: acb(reduce(arb.min, map(_real, values))),
    sympy.Max: lambda *values: acb(reduce(arb.max, map(_real, values))),
}
SPECIAL: dict[Any, Callable[..., Ball]] = {
    sympy.gamma: acb.gamma,
    sympy.loggamma: acb.lgamma,
    sympy.factorial: lambda n: (n + 1).gamma(),
    sympy.binomial: _binomial,
    sympy.rf: acb.rising,
    sympy.ff: lambda x, n: (x - n + 1).rising(n),
    sympy.beta: lambda x, y: x.gamma() * y.gamma() * (x + y).rgamma(),
    sympy.catalan: lambda n: _binomial(2 * n, n) / (n + 1),
    sympy.harmonic: _harmonic,
    sympy.polygamma: lambda order, z: z.polygamma(_whole(order, _MOST_ORDER)),
    sympy.zeta: _zeta,
    sympy.dirichlet_eta: lambda s: _order(s).dirichlet_eta(),
    sympy.polylog: lambda s, z: z.polylog(_order(s)),
    sympy.lerchphi: lambda z, s, a: z.lerch_phi(_order(s), a),
    sympy.lowergamma: lambda s, x: x.gamma_lower(s),
    sympy.uppergamma: lambda s, x: x.gamma_upper(s),
    sympy.expint: lambda s, x: x.expint(s),
    sympy.erf: acb.erf,
    sympy.erfc: acb.erfc,
    sympy.erfi: acb.erfi,
    sympy.Ei: acb.ei,
    sympy.Si: acb.si,
    sympy.Ci: acb.ci,
    sympy.Shi: acb.shi,
    sympy.Chi: acb.chi,
    sympy.li: acb.li,
    sympy.LambertW: lambda z: z.lambertw(),
    sympy.elliptic_k: acb.elliptic_k,
    sympy.elliptic_e: lambda m: m.elliptic_e(),
    sympy.besselj: lambda order, z: z.bessel_j(order),
    sympy.bessely: lambda order, z: z.bessel_y(order),
    sympy.besseli: lambda order, z: z.bessel_i(order),
    sympy.besselk: lambda order, z: z.bessel_k(order),
    sympy.hyper: lambda upper, lower, z: z.hypgeom(upper, lower),
}


def _root(root: sympy.CRootOf) -> Ball:
    """Arb's root that lies in the rectangle which SymPy has isolated by exact bisection."""
    width = Rational(1, 2**20)
    x, y = (arb(fmpq(p.p, p.q), 2.0**-19) for p in root.eval_rational(width, width).as_real_imag())
    roots: Any = fmpq_poly([fmpq(c.p, c.q) for c in root.poly.all_coeffs()[::-1]]).complex_roots()
    near = [ball for ball, _ in roots if ball.overlaps(acb(x, y))]
    if len(near) != 1:
        raise _NoBall
    return near[0]


def _applied(head: Any, arguments: tuple[Basic, ...], bits: int) -> Ball:
    function = ELEMENTARY.get(head) or SPECIAL.get(head)
    if function is None:
        raise _NoBall
    try:
        ball = function(*(_of_argument(argument, bits) for argument in arguments))
    except (TypeError, ValueError, ZeroDivisionError):  # another number of arguments, or Arb's own refusal
        raise _NoBall from None
    if not ball.is_finite():
        raise _NoBall
    return ball


def _of_argument(argument: Basic, bits: int) -> Any:
    if isinstance(argument, sympy.Tuple):
        return [_of_argument(part, bits) for part in argument]
    if (ball := enclosure(argument, bits)) is None:
        raise _NoBall
    return ball


def enclosure_of_call(head: Any, arguments: tuple[Basic, ...], bits: int) -> Ball | None:
    """The ball of `head(*arguments)`, which SymPy is never asked to build."""
    try:
        with ctx.workprec(bits):
            return _applied(head, arguments, bits)
    except _NoBall:
        return None


@lru_cache(maxsize=4096)
def enclosure(number: Basic, bits: int) -> Ball | None:
    """The ball at that many bits. Its imaginary part is exactly 0 only if the number is real."""
    try:
        with ctx.workprec(bits):
            if number.is_Rational:
                return acb(fmpq(number.p, number.q))
            if number.is_Float:
                sign, mantissa, exponent, _ = number._mpf_
                return acb(arb((-int(mantissa) if sign else int(mantissa), int(exponent))))
            if number in _NUMBERS:
                return acb(_NUMBERS[number]())
            if isinstance(number, sympy.CRootOf):
                return _root(number)
            return _applied(number.func, number.args, bits)
    except _NoBall:
        return None
