"""z^k times a rational function, as a difference plus a few simplest fractions.

Partial fractions leave terms u(k + h), where u(k) = z^k / (k + a)^m and h is a whole number. Since
u(k + h) - u(k) is the difference of u(k) + ... + u(k + h - 1), one fraction can stand for all its shifts.
"""

from collections import defaultdict
from collections.abc import Callable
from operator import mul
from typing import NamedTuple

from sympy import Add, Dummy, Expr, Mul, S, Symbol, factor_list

from symlink.algebra.hypergeometric import quotient, split_shell
from symlink.kernel.expressions.arithmetic import minus, plus, raised, rational, times
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.poles import is_undefined
from symlink.kernel.expressions.polynomials import (
    Polynomial,
    Ratio,
    RationalFunctions,
    factored,
    factors_of,
    indeterminates,
    irreducible_factors,
)
from symlink.kernel.expressions.term_ratios import ratio_of, slope_of, split_ratio
from symlink.kernel.expressions.terms import Term, as_gammas, spread
from symlink.kernel.identity import is_zero
from symlink.solvers.sums.indefinite.gosper import telescope
from symlink.solvers.sums.indefinite.ring import Ring
from symlink.solvers.sums.span import Span

Home = Callable[
    [Expr, list[Expr]], Expr
]  # from one offset, and all of them, to the offset that stands for it


class Fraction(NamedTuple):
    """With x = k + offset: 1/x^order; or, given a `square`, x^order/(x^2 + square)^times, order 0 or 1."""

    offset: Expr
    order: Expr
    square: Expr | None = None
    times: int = 1

    def at(self, point: Expr) -> Expr:
        x = plus(point, self.offset)
        if self.square is None:
            return raised(x, minus(0, self.order))
        return x**self.order / (x**2 + self.square) ** self.times


class Reduced(NamedTuple):
    """The term is the difference of `antidifference`, plus base^k times the weighted `fractions`."""

    base: Expr
    antidifference: Expr
    fractions: dict[Fraction, Expr]


def steps_to(offset: Expr, offsets: list[Expr], most: float) -> list[int]:
    """How far it is to each of the offsets that lies a whole number of steps away, up to `most`."""
    gaps = [minus(other, offset) for other in offsets]
    return [gap.p for gap in gaps if gap.is_Integer and abs(gap.p) <= most]


def _geometric_form(term: Term, span: Span) -> tuple[Expr, Expr] | None:
    """`(z, f)` with f rational and `term = z^index f`."""
    if not term.factors:
        return S.One, term.rational
    index, kernel = span.index, term.kernel
    ratio = ratio_of(kernel, index)
    if ratio is None:
        return None
    shell, base, offsets, rest = split_shell(ratio, index)
    if offsets or rest:
        return None
    model = Term(shell, {} if base is S.One else {raised(base, index): 1})
    constant = span.at(quotient(kernel, model), span.lower)
    if constant is S.Zero or is_undefined(constant):
        return None
    # The ratio says nothing past a zero of the term.
    has_zeros = any(map(as_gammas, term.factors))
    if has_zeros and not is_zero(minus(kernel.special, times(model.expression, constant)), span.inside):
        return None
    return base, times(term.rational, shell, constant)


def reduced(term: Term, span: Span, home: Home) -> Reduced | None:
    """The reduction of z^k times a rational function, or times one real power of a linear function."""
    k = span.index
    powers = {
        f: p for f, p in term.factors.items() if f.is_Pow and k in symbols_in(f.base) - symbols_in(f.exp)
    }
    form = _geometric_form(term.without(powers), span)
    if form is None:
        return None
    base, rational = form
    parts = _single_power(rational, powers, k) if powers else partial_fractions(rational, k)
    if parts is None:
        return None
    whole = (S.Zero,) if parts[0] is S.Zero else telescope(base, parts[0], (), k)
    if whole is None:
        return None
    moved, fractions = _gathered(base, parts[1], k, home)
    return Reduced(base, times(plus(whole[0], moved), raised(base, k)), fractions)


def _single_power(
    rational: Expr, powers: dict[Expr, int], index: Symbol
) -> tuple[Expr, dict[Fraction, Expr]] | None:
    """A product such as k sqrt(k), in the form that `partial_fractions` gives."""
    linear, *others = {power.base for power in powers}
    slope = slope_of(linear, index)
    if others or slope is None:
        return None
    offset = (linear / slope - index).expand()
    scale, offsets, rest = split_ratio(rational, index)
    if rest or set(offsets) - {offset}:
        return None
    exponent = Add(*(power.exp * count for power, count in powers.items()))
    return S.Zero, {Fraction(offset, -exponent - offsets.get(offset, 0)): scale * slope**exponent}


def _gathered(
    base: Expr, fractions: dict[Fraction, Expr], index: Symbol, home: Home
) -> tuple[Expr, dict[Fraction, Expr]]:
    """Each fraction moved to its home, a whole number of steps away; first, what that adds to G/base^k."""
    shifts = defaultdict[Fraction, dict[int, Expr]](dict)
    offsets = [fraction.offset for fraction in fractions]
    for fraction, weight in fractions.items():
        moved = fraction._replace(offset=home(fraction.offset, offsets))
        shift = minus(fraction.offset, moved.offset).p
        shifts[moved][shift] = times(weight, raised(base, -shift))
    pieces, left = [], {}
    for moved, weights in shifts.items():
        for step in range(min(0, *weights), max(0, *weights)):
            passing = [w for shift, w in weights.items() if (shift > step) == (step >= 0)]
            share = times(1 if step >= 0 else -1, plus(*passing), raised(base, step))
            pieces.append(times(share, moved.at(plus(index, step))))
        if (total := factored(plus(*weights.values()))) is not S.Zero:
            left[moved] = total
    return plus(*pieces), left


def partial_fractions(rational: Expr, index: Symbol) -> tuple[Expr, dict[Fraction, Expr]] | None:
    """The polynomial part and the fractions; None if a pole is neither linear nor quadratic."""
    if (split := _with_surd_poles_apart(rational, index)) is not None:
        return split
    field = RationalFunctions(rational, index)
    ring, ratio = Ring(field, index), field.of(rational)
    fractions: list[Fraction] = []
    for factor, count in irreducible_factors(ratio.bottom)[1]:
        found = _fractions_over(factor, count, field, ring)
        if found is None:
            return None
        fractions += found
    scaled = [field.of(fraction.at(index)) * ring.ratio(ratio.bottom) for fraction in fractions]
    powers = [ring.index**power for power in range(ring.degree(ratio.top) - ring.degree(ratio.bottom) + 1)]
    solution = ring.solve([*[c.top for c in scaled], *[power * ratio.bottom for power in powers], ratio.top])
    if solution is None:
        return None
    weights, below = solution
    whole = sum(map(mul, weights[len(fractions) :], powers), 0 * ring.one)
    shares = zip(fractions, weights, scaled, strict=False)
    return field.expression(Ratio.reduced(whole, below)), {
        fraction: field.factored(Ratio.reduced(weight * column.bottom, below))
        for fraction, weight, column in shares
        if weight
    }


def _with_surd_poles_apart(rational: Expr, index: Symbol) -> tuple[Expr, dict[Fraction, Expr]] | None:
    """The same, where a surd among the coefficients hides that a quadratic has two plain roots."""
    surds = [
        part for part in indeterminates([rational]) if part.is_Pow and all(a.is_Rational for a in part.args)
    ]
    if len(surds) != 1:
        return None
    surd, mark = surds[0], Dummy()
    constant, factors = factors_of(rational)
    parts = []
    for factor, power in factors:
        scale, pieces = (
            factor_list(factor, index, extension=surd) if factor.free_symbols == {index} else (factor, [])
        )
        parts += [scale**power, *(piece.xreplace({surd: mark}) ** (count * power) for piece, count in pieces)]
    found = partial_fractions(Mul(constant, *parts).xreplace({surd: mark}), index)
    if found is None:
        return None
    fractions = {
        f._replace(
            offset=f.offset.xreplace({mark: surd}), square=f.square and f.square.xreplace({mark: surd})
        ): w.xreplace({mark: surd})
        for f, w in found[1].items()
    }
    return found[0].xreplace({mark: surd}), fractions


def _fractions_over(
    factor: Polynomial, count: int, field: RationalFunctions, ring: Ring
) -> list[Fraction] | None:
    if (degree := ring.degree(factor)) not in (1, 2):
        return None if degree else []
    leading, second = divmod(factor // ring.index ** (degree - 1), ring.index)
    centre = Ratio.reduced(second, leading * degree)
    offset = spread(field.expression(centre))
    if degree == 1:
        return [Fraction(offset, rational(order)) for order in range(1, count + 1)]
    square = field.factored(Ratio.reduced(factor % ring.index, leading) - centre**2)
    return [Fraction(offset, S(order), square, power + 1) for power in range(count) for order in (0, 1)]
