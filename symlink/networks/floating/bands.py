"""Straight bands that enclose an attachment weight at every degree, however far out it turns.

The degrees are cut into blocks. On each, Taylor's theorem in ball arithmetic gives a line and a width. A
block in which a Min, a floor or a case switches is halved until it does not. Where the switches never end,
each is replaced by a `Dummy`, which stands for some number between 0 and 1.

>>> from sympy import Min
>>> turns_of(Min(k, 1000), 1)
([1000], inf)
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache, reduce
from math import inf, prod
from typing import Any, NamedTuple

import sympy
from flint import arb, arb_series
from sympy import And, Basic, Dummy, Expr, Not, Or, Piecewise, Rational, S, apart, exp, gamma
from sympy.core.logic import fuzzy_and, fuzzy_not, fuzzy_or
from sympy.core.relational import Relational

from symlink.networks.names import k
from symlink.oracle.arithmetic.numbers import working_precision
from symlink.oracle.failure import Unable

_ORDER = 5
_MOST_HALVINGS = 600
_MOST_TURNS = 6
_OCTAVES = 80
_FINE_OCTAVES = 24
_BY_GAMMA = (sympy.factorial, sympy.binomial, sympy.rf, sympy.ff, sympy.beta)
_BY_EXP = (sympy.sinh, sympy.cosh)
_SERIES = {sympy.loggamma: "lgamma"} | {
    getattr(sympy, name): name for name in ("exp", "log", "sin", "cos", "atan", "erf", "erfc", "gamma")
}


class Band(NamedTuple):
    """At degree `start + n`, for n below `length`, the weight is within `width` of `level + slope n`.

    `form` is the smooth formula that holds there; None if the weight switches inside.
    """

    start: int
    length: int
    level: arb
    slope: arb
    width: arb
    form: Expr | None


@lru_cache(maxsize=16)
def bands(weight: Expr, lowest: int, bits: int = 128) -> tuple[Band, ...]:
    """From `lowest` to far past every number in the weight. One starts at each power of 2."""
    largest = max((max(abs(number.p), number.q) for number in weight.atoms(Rational)), default=1)
    edges = {lowest}
    for octave in range(max(_OCTAVES, 2 * largest.bit_length())):
        parts = 8 if octave < _FINE_OCTAVES else 2
        edges |= {2**octave + 2**octave * n // parts for n in range(parts + 1)}
    starts = sorted(edge for edge in edges if edge >= lowest)
    plain = weight.rewrite(_BY_GAMMA, gamma).rewrite(_BY_EXP, exp)
    plain = plain.xreplace({term: _about_one_gamma(term) for term in plain.atoms(gamma)})
    harmonics = (term for term in plain.atoms(sympy.harmonic) if len(term.args) == 1)
    plain = plain.xreplace({term: _digamma(term.args[0] + 1) + S.EulerGamma for term in harmonics})
    plain = apart(plain, k) if plain.is_rational_function(k) and not plain.is_number else plain
    pending, found, halvings = list(zip(starts, starts[1:], strict=False))[::-1], [], 0
    with working_precision(bits):
        while pending:
            start, stop = pending.pop()
            band = _band(plain, start, stop, bits)
            is_rough = band.form is None or not band.width < band.level
            if is_rough and stop - start > 1 and halvings < _MOST_HALVINGS:
                halvings += 1
                pending += [((start + stop) // 2, stop), (start, (start + stop) // 2)]
            else:
                found.append(band)
    return tuple(found)


def turns_of(weight: Expr, lowest: int) -> tuple[list[int], float]:
    """The first degrees at which the weight changes its form, and one below which there are no others."""
    try:
        found = bands(weight, lowest)
    except Unable:
        return [], lowest
    turns: list[int] = []
    for before, band in zip(found, found[1:], strict=False):
        if band.form is None or (band.form != before.form and len(turns) == _MOST_TURNS):
            return turns, band.start
        turns += [band.start] * (band.form != before.form)
    return turns, inf


def stays_positive(weight: Expr, lowest: int) -> bool:
    """Whether the lower edge of every band is above 0, and the last one does not fall."""
    with suppress(Unable):
        found = bands(weight, lowest)
        ends = (band.level - band.width + n * band.slope for band in found for n in (0, band.length - 1))
        return all(end > 0 for end in ends) and found[-1].slope >= 0
    return False


def _band(weight: Expr, start: int, stop: int, bits: int) -> Band:
    middle, reach = arb(start + stop - 1) / 2, arb(stop - start - 1) / 2
    offsets = arb(0, reach)
    form = _smooth(weight, middle + offsets)
    level, slope, *higher = _taylor(form, middle, _ORDER)
    higher.append(_taylor(form, middle + offsets, _ORDER + 1)[-1])
    width = level.rad() + slope.rad() * reach + sum(abs(c) * reach**n for n, c in enumerate(higher, 2))
    if not abs(slope) * reach > level / 2**bits:
        width, slope = width + abs(slope) * reach, arb(0)
    if not width < level / 8:
        whole = _value(form, middle + offsets)
        if whole.is_finite() and not whole.rad() > width:
            level, slope, width = whole, arb(0), whole.rad()
    level = level.mid() - slope.mid() * reach
    known = None if form.has(Dummy) else form
    return Band(start, stop - start, level.mid(), slope.mid(), (width + level.rad()).upper(), known)


def _taylor(formula: Expr, place: arb, terms: int) -> list[arb]:
    """The first Taylor coefficients. They are nan where the ball is too wide to give any."""
    try:
        found = _series(formula, arb_series([place, 1], prec=terms)).coeffs()
    except (ValueError, ZeroDivisionError):
        return [arb("nan")] * terms
    return [*found, *[arb(0)] * terms][:terms]


def _series(formula: Expr, x: Any) -> Any:
    if formula == k:
        return x
    if formula.is_Atom:
        return arb_series([_constant(formula)], prec=x.prec)
    parts = [_series(part, x) for part in formula.args]
    if formula.is_Add or formula.is_Mul:
        return sum(parts) if formula.is_Add else prod(parts)
    if formula.is_Pow and formula.exp.is_Integer and abs(formula.exp) < 8:
        return prod([parts[0] if formula.exp > 0 else 1 / parts[0]] * abs(int(formula.exp)))
    if formula.is_Pow:
        return (parts[1] * parts[0].log()).exp()
    if isinstance(formula, sympy.tanh):
        side = -1 if parts[0][0] < 0 else 1
        return side * (2 / (1 + (-2 * side * parts[0]).exp()) - 1)
    if formula.func not in _SERIES:
        raise Unable(f"no bound is known for {formula.func} at high degrees")
    return getattr(parts[0], _SERIES[formula.func])()


def _about_one_gamma(term: Expr) -> Expr:
    """By the mean value theorem, so that the vast parts of a ratio of gammas cancel."""
    shift, moving = term.args[0].as_independent(k, as_Add=True)
    if moving == 0:
        return term
    return gamma(moving) * exp(shift * _digamma(moving + Dummy() * shift))


def _digamma(x: Expr) -> Expr:
    return sympy.log(x) - 1 / (2 * x) - Dummy() / (12 * x**2)


def _constant(atom: Expr) -> arb:
    if atom.is_Dummy:
        return arb(0.5, 0.5)
    if atom.is_Rational:
        return arb(atom.p) / atom.q
    named = {S.Pi: arb.pi, S.Exp1: arb.const_e, S.EulerGamma: arb.const_euler}
    if atom not in named:
        raise Unable(f"no bound is known for {atom}")
    return named[atom]()


def _smooth(formula: Expr, block: arb) -> Expr:
    """The formula on a block of degrees, with each switch decided, or else left between its two sides."""
    if isinstance(formula, sympy.KroneckerDelta):
        formula = formula.rewrite(Piecewise)
    if isinstance(formula, Piecewise):
        return reduce(_either, _open_cases(formula, block))
    if formula.is_Atom:
        return formula
    parts = [_smooth(part, block) for part in formula.args]
    if isinstance(formula, sympy.Abs):
        return _larger(parts[0], -parts[0], block)
    if isinstance(formula, sympy.Max | sympy.Min):
        side = 1 if isinstance(formula, sympy.Max) else -1
        return side * reduce(lambda first, second: _larger(first, second, block), (side * p for p in parts))
    if isinstance(formula, sympy.floor | sympy.ceiling):
        side = 1 if isinstance(formula, sympy.floor) else -1
        return side * _floor(side * parts[0], block)
    if isinstance(formula, sympy.Mod):
        return parts[0] - parts[1] * _floor(parts[0] / parts[1], block)
    is_wave = isinstance(formula, sympy.sin | sympy.cos) and not _value(parts[0], block).rad() < 1
    if is_wave or (formula.is_Pow and formula.base == -1):
        return 2 * Dummy() - 1
    return formula if tuple(parts) == formula.args else formula.func(*parts)


def _value(formula: Expr, block: arb) -> arb:
    return _taylor(formula, block, 1)[0]


def _either(first: Expr, second: Expr) -> Expr:
    return first + Dummy() * (second - first)


def _larger(first: Expr, second: Expr, block: arb) -> Expr:
    gap = _value(first - second, block)
    return first if gap >= 0 else second if gap <= 0 else _either(first, second)


def _floor(argument: Expr, block: arb) -> Expr:
    whole = _value(argument, block).floor().unique_fmpz()
    return argument - Dummy() if whole is None else S(int(whole))


def _open_cases(cases: Piecewise, block: arb) -> Iterator[Expr]:
    for value, test in cases.args:
        if (holds := _truth(test, block)) is not False:
            yield _smooth(value, block)
        if holds:
            return


def _truth(test: Basic, block: arb) -> bool | None:
    if isinstance(test, And | Or | Not):
        combine = {And: fuzzy_and, Or: fuzzy_or, Not: lambda parts: fuzzy_not(*parts)}[test.func]
        return combine([_truth(part, block) for part in test.args])
    if not isinstance(test, Relational):
        return bool(test)
    gap = _value(_smooth(test.lhs - test.rhs, block), block)
    signs = [sign for sign, ruled_out in ((-1, gap >= 0), (0, gap != 0), (1, gap <= 0)) if not ruled_out]
    answers = {bool(test.func(sign, 0)) for sign in signs}
    return answers.pop() if len(answers) == 1 else None
