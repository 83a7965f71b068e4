"""Gamma functions and their relatives as atoms times rational functions.

Arguments that differ by an integer share one atom, through f(z + 1) = A(z) f(z) + B(z). The atom's own
argument may lie at a pole. That is harmless: writing it in terms of the lowest argument that really occurs is
an invertible change of indeterminate, after which every step is between finite values.
"""

from __future__ import annotations

from collections.abc import Callable
from math import gcd
from typing import TYPE_CHECKING

import sympy
from sympy import Add, Expr, Rational, S, exp, factorial, log, pi, sin

from symlink.kernel.expressions.polynomials import split_terms
from symlink.kernel.failure import OutOfReach
from symlink.kernel.normal_form.exponentials import power
from symlink.kernel.normal_form.trees import ONE, ZERO, Form, leaf, product, total
from symlink.kernel.regions.cases import is_positive, residues
from symlink.kernel.rules.continuity import almost_never_whole, almost_never_zero

if TYPE_CHECKING:
    from symlink.kernel.normal_form.conversion import NormalForm

_LONGEST_SHIFT = 2000
_SHORT_PRODUCT = 40
_MOST_MULTIPLIER = 60
_ANY = sympy.Dummy()


def _moving_part(form: NormalForm, z: Expr) -> list[Expr]:
    """The terms of z that are multiples of one integer symbol. Fractional multiples split the region."""
    moving = [term for term in split_terms(z) if term.as_coeff_Mul()[1] in form.region.integers]
    for slope, symbol in (term.as_coeff_Mul() for term in moving):
        if slope.q > 1:
            raise residues(symbol, slope.q, form.region)
    return moving


def _multiplier(form: NormalForm, z: Expr) -> int:
    common = gcd(*(int(term.as_coeff_Mul()[0]) for term in _moving_part(form, z)))
    return common if 1 < common <= _MOST_MULTIPLIER else 1


def _has_no_pole(form: NormalForm, z: Expr) -> bool:
    return almost_never_whole(Add(*split_terms(z)), form.region) or form.region.positive(z)


def _shifted(
    form: NormalForm, function: Callable[[Expr], Expr], z: Expr, step: Callable[[Expr], tuple[Form, Form]]
) -> Form:
    """function(z) from its value where the constant of z lies in (0, 1]; `step(w)` gives A(w) and B(w)."""
    constant, rest = Add(*split_terms(z)).as_coeff_Add()
    distance = -(-constant.p // constant.q) - 1
    if rest != 0 and abs(distance) > form.reach:
        # Far arguments get atoms of their own, which spares products of hundreds of factors.
        anchors = form.anchors.setdefault((rest, constant % 1), [])
        anchor = next((near for near in anchors if abs(constant - near) <= form.reach), constant)
        anchors.append(anchor)
        distance = int(constant - anchor)
    if abs(distance) > _LONGEST_SHIFT:
        raise OutOfReach(f"the argument {z} is shifted too far")
    base = rest + (constant - distance)
    known = function(base)
    is_new = known.func == function(_ANY).func
    related = not isinstance(known, sympy.gamma) or base.is_number
    value = form.atoms.get(known, opaque=related) if is_new else form.of(known)
    offsets = range(min(distance, 0), max(distance, 0))
    steps = [step(base + offset) for offset in offsets]
    if distance < 0:
        steps = [(times**-1, plus / times * -1) for times, plus in reversed(steps)]
    if all(plus is ZERO for _, plus in steps):
        return product((value, *(times for times, _ in steps)))
    if all(times is ONE for times, _ in steps):
        return total((value, *(plus for _, plus in steps)))
    for times, plus in steps:
        value = times * value + plus
    return value


def _gamma(form: NormalForm, z: Expr) -> Form:
    """Gamma(z), where z is known to be no pole."""
    z = Add(*split_terms(z))
    if z.is_Integer:
        return leaf(sympy.gamma(z))
    parts = _multiplier(form, z)
    if parts > 1:  # Gauss's multiplication formula
        scale = form.of((2 * pi) ** Rational(1 - parts, 2)) * power(form, S(parts), z - S.Half)
        return scale * product(_gamma(form, (z + offset) / parts) for offset in range(parts))
    constant, rest = z.as_coeff_Add()
    terms = _moving_part(form, z) or Add.make_args(rest)
    leading = min(terms, key=lambda term: sympy.default_sort_key(term.as_coeff_Mul()[1]))
    backwards = leading.as_coeff_Mul()[0] < 0 if rest != 0 else constant % 1 > S.Half
    if backwards and almost_never_whole(z, form.region):  # Euler's reflection formula
        return form.of(pi) / form.of(sin(pi * z, evaluate=False)) / _gamma(form, 1 - z)
    return _shifted(form, sympy.gamma, z, lambda w: (form.of(w), ZERO))


def reciprocal_gamma(form: NormalForm, z: Expr) -> Form:
    if z not in form.reciprocal_gammas:
        _moving_part(form, z)
        if form.region.is_integer(z):
            value = _gamma(form, z) ** -1 if is_positive(z, form.region) else ZERO
        else:
            value = _gamma(form, z) ** -1 if _has_no_pole(form, z) else form.opaque(1 / sympy.gamma(z))
        form.reciprocal_gammas[z] = value
    return form.reciprocal_gammas[z]


def gamma(form: NormalForm, z: Expr) -> Form:
    return reciprocal_gamma(form, z) ** -1


def binomial(form: NormalForm, top: Expr, low: Expr) -> Form:
    """With SymPy's values: for an integer `low`, a polynomial in `top` if low >= 0, and 0 if not."""
    region = form.region
    top, low = Add(*split_terms(top)), Add(*split_terms(low))
    if low.is_Integer and 0 <= low <= _SHORT_PRODUCT:
        return product(form.of(top) - offset for offset in range(low)) / factorial(low)
    _moving_part(form, low), _moving_part(form, top)
    if region.is_integer(low):
        if not is_positive(low + 1, region):
            return ZERO
        if region.is_integer(top) and not is_positive(top + 1, region):
            return form.of(S.NegativeOne**low) * binomial(form, low - top - 1, low)
        if not (region.is_integer(top) or _has_no_pole(form, top + 1)):
            return form.opaque(sympy.binomial(top, low))
    return reciprocal_gamma(form, top - low + 1) * reciprocal_gamma(form, low + 1) * gamma(form, top + 1)


def rising(form: NormalForm, start: Expr, length: Expr) -> Form:
    _moving_part(form, length)
    if not form.region.is_integer(length):
        return gamma(form, start + length) * reciprocal_gamma(form, start)
    if not is_positive(length + 1, form.region):
        return rising(form, start + length, -length) ** -1
    if form.region.positive(start) and not length.is_Integer:
        return gamma(form, start + length) * reciprocal_gamma(form, start)
    return gamma(form, length + 1) * binomial(form, start + length - 1, length)


def polygamma(form: NormalForm, order: Expr, z: Expr) -> Form:
    if not order.is_Integer:
        return form.opaque(sympy.polygamma(order, z))
    parts = _multiplier(form, z)
    if parts > 1:
        shares = total(polygamma(form, order, (z + offset) / parts) for offset in range(parts))
        return shares / parts ** (order + 1) + (form.of(log(parts)) if order == 0 else ZERO)
    jump = (-1) ** order * factorial(order)
    return _shifted(
        form, lambda w: sympy.polygamma(order, w), z, lambda w: (ONE, form.of(w) ** -(order + 1) * jump)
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
    if s == 1:
        return polygamma(form, S.Zero, n + 1) + form.of(S.EulerGamma)
    if s.is_Integer and s > 1:
        return form.of(sympy.zeta(s)) - hurwitz(form, s, n + 1)
    return _shifted(form, lambda w: sympy.harmonic(w, s), n, lambda w: (ONE, form.of((w + 1) ** -s)))


def upper_gamma(form: NormalForm, s: Expr, x: Expr) -> Form:
    if not almost_never_zero(x, form.region) or s.is_number:
        return form.opaque(sympy.uppergamma(s, x))
    return _shifted(
        form, lambda w: sympy.uppergamma(w, x), s, lambda w: (form.of(w), form.of(x**w * exp(-x)))
    )


def lerch(form: NormalForm, z: Expr, s: Expr, a: Expr) -> Form:
    if not (s.is_Integer and almost_never_zero(z, form.region)):
        return form.opaque(sympy.lerchphi(z, s, a))

    def known(w: Expr) -> Expr:
        if w == 1:
            return (-log(1 - z) if s == 1 else sympy.polylog(s, z)) / z
        return sympy.lerchphi(z, s, w)

    return _shifted(form, known, a, lambda w: (form.of(1 / z), form.of(-1 / (z * w**s))))
