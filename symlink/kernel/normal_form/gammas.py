"""Gamma functions and their relatives as atoms times rational functions.

Arguments that differ by an integer share one atom, through f(z + 1) = A(z) f(z) + B(z). The atom's own
argument may lie at a pole. That is harmless: writing it in terms of the lowest argument that really occurs is
an invertible change of indeterminate, after which every step is between finite values.

1/gamma(z) = z (z+1) ... (z+m-1)/gamma(z+m) holds at the poles too. So the reciprocal needs no cases:
wherever z is whole, some z + m is 1, and in terms of that atom each step is again between finite values.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import sympy
from sympy import Add, Expr, Rational, S, factorial, log, pi

from symlink.kernel.expressions.arithmetic import applied, minus, over, plus, raised, times
from symlink.kernel.expressions.nodes import Node, by_node
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.polynomials import sort_key, split_terms
from symlink.kernel.failure import OutOfReach
from symlink.kernel.normal_form.effort import Effort
from symlink.kernel.normal_form.exponentials import exponential, power, sine
from symlink.kernel.normal_form.trees import ONE, ZERO, Form, as_form, product, total
from symlink.kernel.regions.cases import is_positive, residues
from symlink.kernel.rules.continuity import almost_never_whole, almost_never_zero

if TYPE_CHECKING:
    from symlink.kernel.normal_form.conversion import NormalForm

_NEAR_SHIFT = 24
_LONGEST_SHIFT = 2000
_SHORT_PRODUCT = 40
_MOST_MULTIPLIER = 60


class _Argument(NamedTuple):
    """`whole` is multiplied out. It is `constant + rest`, and the rest has these slopes and monomials."""

    whole: Expr
    constant: Rational
    rest: Expr
    terms: tuple[tuple[Rational, Expr], ...]
    has_fractions: bool  # among the slopes


@by_node
def _argument(z: Node) -> _Argument:
    whole = plus(*split_terms(z.expression))
    terms = Add.make_args(whole)
    constant, terms = (terms[0], terms[1:]) if terms[0].is_Rational else (S.Zero, terms)
    pairs = tuple([term.as_coeff_Mul(rational=True) for term in terms])
    return _Argument(whole, constant, plus(*terms), pairs, any(slope.q > 1 for slope, _ in pairs))


def _moving_part(form: NormalForm, z: _Argument) -> list[tuple[Rational, Expr]]:
    """The terms of z that are multiples of one integer symbol. Fractional multiples split the region."""
    moving = [term for term in z.terms if term[1] in form.region.integers]
    for slope, symbol in moving:
        if slope.q > 1:
            raise residues(symbol, slope.q, form.region)
    return moving


def _multiplied_out(form: NormalForm, z: Expr) -> Expr:
    """In a region that is split until the integer symbols have whole slopes in it."""
    argument = _argument(z)
    if argument.has_fractions:
        _moving_part(form, argument)
    return argument.whole


def _shares(form: NormalForm, z: _Argument) -> list[Expr]:
    """z/m, (z+1)/m, ..., (z+m-1)/m, if the integer symbols have a common slope m > 1."""
    common = math.gcd(*[slope.p for slope, _ in _moving_part(form, z)])
    if not (1 < common <= _MOST_MULTIPLIER and form.affords(Effort.FORMULAS)):
        return []
    return [over(plus(z.whole, offset), common) for offset in range(common)]


def _has_no_pole(form: NormalForm, z: Expr) -> bool:
    return form.region.positive(z) or almost_never_whole(z, form.region)


def _shifted(
    form: NormalForm,
    family: tuple[object, ...],
    function: Callable[[Expr], Expr],
    z: _Argument,
    step: Callable[[Expr], tuple[Form, Form]],
) -> Form:
    """function(z) from its value where the constant of z lies in (0, 1]; `step(w)` gives A(w) and B(w).

    `family` holds the class of the function, and its other arguments.
    """
    constant, rest = z.constant, z.rest
    distance = -(-constant.p // constant.q) - 1
    if z.terms and abs(distance) > _NEAR_SHIFT and not form.affords(Effort.FAR_SHIFTS):
        # Far arguments get atoms of their own, which spares products of hundreds of factors.
        anchors = form.anchors.setdefault((rest, constant % 1), [])
        anchor = next((near for near in anchors if abs(constant - near) <= _NEAR_SHIFT), constant)
        anchors.append(anchor)
        distance = int(constant - anchor)
    if abs(distance) > _LONGEST_SHIFT:
        raise OutOfReach(f"the argument {z.whole} is shifted too far")
    base = plus(z.whole, -distance) if distance else z.whole
    if symbols_in(base):
        value = form.atoms.get((*family, base), opaque=family[0] is not sympy.gamma)
    else:
        known = function(base)
        value = form.opaque(known) if type(known) is family[0] else form.of(known)
    if not distance:
        return value
    steps = [step(plus(base, offset)) for offset in range(min(distance, 0), max(distance, 0))]
    if distance < 0:
        steps = [
            (scale**-1, ZERO if added is ZERO else added / scale * -1) for scale, added in reversed(steps)
        ]
    scales, additions = zip(*steps, strict=True)
    if {*additions} == {ZERO}:
        return product((value, *scales))
    if {*scales} == {ONE}:
        return total((value, *additions))
    for scale, added in steps:
        value = scale * value + added
    return value


def _runs_backwards(form: NormalForm, z: _Argument) -> bool:
    """True of just one of z and 1 - z, unless they are the same."""
    if not z.terms:
        return 2 * (z.constant.p % z.constant.q) > z.constant.q
    terms = _moving_part(form, z) or z.terms
    signs = {slope.p < 0 for slope, _ in terms}
    return signs.pop() if len(signs) == 1 else min(terms, key=lambda term: sort_key(term[1]))[0].p < 0


def _gamma(form: NormalForm, z: Expr) -> Form:
    """Gamma(z), where z is no pole, or only the reciprocal is used."""
    argument = _argument(z)
    z = argument.whole
    if z.is_Integer:
        return as_form(applied(factorial, plus(z, -1)))
    if shares := _shares(form, argument):  # Gauss's multiplication formula
        exponent = over(1 - len(shares), 2)
        scales = [power(form, base, exponent) for base in (S(2), pi)]
        scales.append(power(form, S(len(shares)), minus(z, S.Half)))
        return product(scales + [_gamma(form, share) for share in shares])
    is_whole = form.region.is_integer(z)
    is_reflected = not is_whole and _runs_backwards(form, argument) and almost_never_whole(z, form.region)
    if is_reflected and form.affords(Effort.FORMULAS):  # Euler's reflection formula
        return form.of(pi) / sine(form, times(pi, z)) / _gamma(form, minus(1, z))
    return _shifted(form, (sympy.gamma,), sympy.gamma, argument, lambda w: (form.of(w), ZERO))


def reciprocal_gamma(form: NormalForm, z: Expr) -> Form:
    if (value := form.reciprocal_gammas.get(z)) is None:
        value = form.reciprocal_gammas[z] = _reciprocal_gamma(form, _multiplied_out(form, z))
    return value


def _reciprocal_gamma(form: NormalForm, z: Expr) -> Form:
    region = form.region
    if not region.positive(z):
        if region.is_integer(z):
            if region.nonnegative(minus(0, z)) or (
                form.affords(Effort.FORMULAS) and not is_positive(z, region)
            ):
                return ZERO
        elif not almost_never_whole(z, region):
            return form.opaque(1 / sympy.gamma(z))
    return _gamma(form, z) ** -1


def gamma(form: NormalForm, z: Expr) -> Form:
    z = _multiplied_out(form, z)
    is_pole = form.region.is_integer(z) and not is_positive(z, form.region)
    return (ZERO if is_pole else reciprocal_gamma(form, z)) ** -1


def binomial(form: NormalForm, top: Expr, low: Expr) -> Form:
    """With SymPy's values: for an integer `low`, a polynomial in `top` if low >= 0, and 0 if not."""
    region = form.region
    low = _multiplied_out(form, low)
    if low.is_Integer and 0 <= low.p <= _SHORT_PRODUCT:
        return product([form.of(top) - offset for offset in range(low.p)]) / math.factorial(low.p)
    after, below = plus(_multiplied_out(form, top), 1), plus(low, 1)
    if region.is_integer(low) and not _has_no_pole(form, after):
        if not is_positive(below, region):
            return ZERO
        if not region.is_integer(after):
            return form.opaque(sympy.binomial(after - 1, low))
        if not is_positive(after, region):
            return form.of(raised(S.NegativeOne, low)) * binomial(form, minus(low, after), low)
    if (first := reciprocal_gamma(form, below)) is ZERO:
        return ZERO
    return product((first, reciprocal_gamma(form, minus(after, low)), gamma(form, after)))


def rising(form: NormalForm, start: Expr, length: Expr) -> Form:
    length = _multiplied_out(form, length)
    end, region = plus(start, length), form.region
    if region.is_integer(length):
        if not is_positive(plus(length, 1), region):
            return rising(form, end, minus(0, length)) ** -1
        if length.is_Integer or not region.positive(start):
            return gamma(form, plus(length, 1)) * binomial(form, plus(end, -1), length)
    return gamma(form, end) * reciprocal_gamma(form, start)


def polygamma(form: NormalForm, order: Expr, z: Expr) -> Form:
    if not (order.is_Integer and order.p >= 0):
        return form.opaque(sympy.polygamma(order, z))
    argument, degree = _argument(z), order.p + 1
    if shares := _shares(form, argument):
        mean = total([polygamma(form, order, share) for share in shares]) / len(shares) ** degree
        return mean + form.of(log(len(shares))) if degree == 1 else mean
    jump = as_form(math.factorial(order.p) * (-1) ** order.p)
    return _shifted(
        form,
        (sympy.polygamma, order),
        lambda w: sympy.polygamma(order, w),
        argument,
        lambda w: (ONE, form.of(w) ** -degree * jump),
    )


def hurwitz(form: NormalForm, s: Expr, a: Expr = S.One) -> Form:
    if a == 1:
        return form.opaque(sympy.zeta(s))
    if s.is_Integer and s > 1:
        return polygamma(form, s - 1, a) * ((-1) ** s / factorial(s - 1))
    return form.opaque(sympy.zeta(s, a))


def harmonic(form: NormalForm, n: Expr, s: Expr = S.One) -> Form:
    if n.is_Integer and s.is_Integer and n > 0:  # it was left unevaluated for its length
        return form.of(sympy.harmonic(n, s))
    if s is S.One:
        return polygamma(form, S.Zero, plus(n, 1)) + form.of(S.EulerGamma)
    if s.is_Integer and s > 1:
        return form.of(sympy.zeta(s)) - hurwitz(form, s, plus(n, 1))
    return _shifted(
        form,
        (sympy.harmonic, s),
        lambda w: sympy.harmonic(w, s),
        _argument(n),
        lambda w: (ONE, form.of((w + 1) ** -s)),
    )


def upper_gamma(form: NormalForm, s: Expr, x: Expr) -> Form:
    if not almost_never_zero(x, form.region) or (not symbols_in(s) and s.is_number):
        known = sympy.uppergamma(s, x)
        return form.opaque(known) if type(known) is sympy.uppergamma else form.of(known)
    return _shifted(
        form,
        (sympy.uppergamma, x),
        lambda w: sympy.uppergamma(w, x),
        _argument(s),
        lambda w: (form.of(w), power(form, x, w) * exponential(form, minus(0, x))),
    )


def lerch(form: NormalForm, z: Expr, s: Expr, a: Expr) -> Form:
    if not (s.is_Integer and almost_never_zero(z, form.region)):
        return form.opaque(sympy.lerchphi(z, s, a))

    def known(w: Expr) -> Expr:
        if w == 1:
            return (-log(1 - z) if s == 1 else sympy.polylog(s, z)) / z
        return sympy.lerchphi(z, s, w)

    family = (sympy.lerchphi, z, s)
    return _shifted(form, family, known, _argument(a), lambda w: (form.of(1 / z), form.of(-1 / (z * w**s))))
