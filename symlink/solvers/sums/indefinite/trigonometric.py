"""Antidifferences of a hypergeometric term times a sine or a cosine.

With u = exp(i a), Gosper's algorithm gives R(k, u) for h(k) u^k. Clearing u from the denominator of R by its
conjugate leaves a polynomial in u and 1/u, and each power u^j only moves the phase on by j a.
"""

from sympy import Add, Dummy, Expr, Mul, S, Symbol, cos, pi, sin
from sympy.simplify.fu import TR8

from symlink.kernel.expressions.parts import has_kind
from symlink.kernel.expressions.polynomials import factors_of
from symlink.kernel.expressions.term_ratios import ratio_of, slope_of
from symlink.kernel.expressions.terms import Term, terms_of
from symlink.solvers.sums.indefinite.gosper import telescope


def waves_in(term: Term) -> list[Expr]:
    return [factor for factor in term.factors if isinstance(factor, sin | cos)]


def linearised(summand: Expr, index: Symbol) -> Expr:
    """The summand with each product of sines and cosines written as a sum of single ones."""
    if not has_kind(summand, sin, cos):
        return summand
    parts = []
    for term in terms_of(summand, index):
        waves = {wave: term.factors[wave] for wave in waves_in(term) if term.factors[wave] > 0}
        product = S.One
        for wave in (wave for wave, power in waves.items() for _ in range(power)):
            product = Add(*(TR8(part * wave) for part in Add.make_args(product))).expand()
        parts.append(term.without(waves).expression * product)
    return Add(*parts)


def trigonometric_antidifference(term: Term, index: Symbol) -> Expr | None:
    waves = waves_in(term)
    if len(waves) != 1 or term.factors[waves[0]] != 1:
        return None
    wave, u = waves[0], Dummy("u")
    kernel = term.kernel.without(waves)
    angle, ratio = slope_of(wave.args[0], index), ratio_of(kernel, index)
    found = None if angle is None or ratio is None else telescope(ratio * u, term.rational, (), index)
    if angle is None or found is None:
        return None
    scale, factors = factors_of(found[0])
    moving, phase = S.One, wave.args[0]
    for factor, power in factors:
        if not factor.has(u):
            scale *= factor**power
        elif factor in (u - 1, u + 1):  # 2i sin(a/2) or 2 cos(a/2), times exp(i a/2)
            scale *= (2 * (sin if factor == u - 1 else cos)(angle / 2)) ** power
            phase += power * (angle + (pi if factor == u - 1 else 0)) / 2
        elif power > 0:
            moving *= factor**power
        else:
            conjugate = factor.xreplace({u: 1 / u})
            scale *= _real_part(factor * conjugate, u, angle, cos, S.Zero) ** power
            moving *= conjugate**-power
    return scale * kernel.special * _real_part(moving, u, angle, wave.func, phase)


def _real_part(polynomial: Expr, u: Symbol, angle: Expr, wave: type, phase: Expr) -> Expr:
    """The polynomial with wave(phase + j angle) in place of each u^j."""
    powers = (part.as_coeff_exponent(u) for part in Add.make_args(polynomial.expand()))
    return Add(*(Mul(weight, wave((phase + power * angle).expand())) for weight, power in powers))
