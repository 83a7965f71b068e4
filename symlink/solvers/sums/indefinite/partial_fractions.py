"""z^k times a rational function, as a difference plus a few simplest fractions.

Partial fractions leave terms u(k + h), where u(k) = z^k / (k + a)^m and h is a whole number. Since
u(k + h) - u(k) is the difference of u(k) + ... + u(k + h - 1), one fraction can stand for all its shifts.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace

from sympy import Add, Dummy, Expr, Mul, S, Symbol, factor_list

from symlink.algebra.hypergeometric import quotient, split_shell
from symlink.kernel.expressions.poles import is_undefined
from symlink.kernel.expressions.polynomials import (
    Polynomial,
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


@dataclass(frozen=True)
class Fraction:
    """With x = k + offset: 1/x^order; or, given a `square`, x^order/(x^2 + square)^times, order 0 or 1."""

    offset: Expr
    order: Expr
    square: Expr | None = None
    times: int = 1

    def at(self, point: Expr) -> Expr:
        x = point + self.offset
        return x**-self.order if self.square is None else x**self.order / (x**2 + self.square) ** self.times


@dataclass(frozen=True)
class Reduced:
    """The term is the difference of `antidifference`, plus base^k times the weighted `fractions`."""

    base: Expr
    antidifference: Expr
    fractions: dict[Fraction, Expr]


def _geometric_form(term: Term, span: Span) -> tuple[Expr, Expr] | None:
    """`(z, f)` with f rational and `term = z^index f`."""
    index, kernel = span.index, term.kernel
    ratio = ratio_of(kernel, index)
    if ratio is None:
        return None
    shell, base, offsets, rest = split_shell(ratio, index)
    if offsets or rest:
        return None
    constant = quotient(kernel, Term(shell, {base**index: 1} if base != 1 else {})).subs(index, span.lower)
    if constant == 0 or is_undefined(constant):
        return None
    # The ratio says nothing past a zero of the term.
    has_zeros = any(map(as_gammas, term.factors))
    if has_zeros and not is_zero(kernel.special - base**index * shell * constant, span.inside):
        return None
    return base, term.rational * shell * constant


def reduced(term: Term, span: Span, home: Home) -> Reduced | None:
    """The reduction of z^k times a rational function, or times one real power of a linear function."""
    k = span.index
    powers = {f: p for f, p in term.factors.items() if f.is_Pow and f.base.has(k) and not f.exp.has(k)}
    form = _geometric_form(term * Term(S.One, powers) ** -1, span)
    if form is None:
        return None
    base, rational = form
    parts = _single_power(rational, powers, k) if powers else partial_fractions(rational, k)
    whole = None if parts is None else telescope(base, parts[0], (), k)
    if parts is None or whole is None:
        return None
    found = _gathered(base, parts[1], k, home)
    return replace(found, antidifference=found.antidifference + whole[0] * base**k)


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
    exponent = Add(*(power.exp * times for power, times in powers.items()))
    return S.Zero, {Fraction(offset, -exponent - offsets.get(offset, 0)): scale * slope**exponent}


def _gathered(base: Expr, fractions: dict[Fraction, Expr], index: Symbol, home: Home) -> Reduced:
    """Each fraction moved to its home, a whole number of steps away."""
    pieces, weights = [], defaultdict[Fraction, Expr](lambda: S.Zero)
    offsets = [fraction.offset for fraction in fractions]
    for fraction, weight in fractions.items():
        moved = replace(fraction, offset=home(fraction.offset, offsets))
        shift = int(fraction.offset - moved.offset)
        weights[moved] += weight / base**shift
        steps, sign = (range(shift), 1) if shift > 0 else (range(shift, 0), -1)
        pieces += [sign * weight * base ** (step - shift) * moved.at(index + step) for step in steps]
    left = {fraction: factored(weight) for fraction, weight in weights.items()}
    return Reduced(base, Add(*pieces) * base**index, {f: w for f, w in left.items() if w != 0})


def partial_fractions(rational: Expr, index: Symbol) -> tuple[Expr, dict[Fraction, Expr]] | None:
    """The polynomial part and the fractions; None if a pole is neither linear nor quadratic."""
    if (split := _with_surd_poles_apart(rational, index)) is not None:
        return split
    field = RationalFunctions(rational, index)
    ring, ratio = Ring(field, index), field.of(rational)
    fractions: list[Fraction] = []
    for factor, times in irreducible_factors(ratio.bottom)[1]:
        found = _fractions_over(factor, times, field, ring)
        if found is None:
            return None
        fractions += found
    basis = [index**power for power in range(ring.degree(ratio.top) - ring.degree(ratio.bottom) + 1)]
    scaled = [field.of(f) * ring.ratio(ratio.bottom) for f in (*(f.at(index) for f in fractions), *basis)]
    solution = ring.solve([*(column.top for column in scaled), ratio.top])
    if solution is None:
        return None
    weights = [field.factored(w * ring.ratio(c.bottom)) for w, c in zip(solution, scaled, strict=True)]
    polynomial = Add(*(w * power for w, power in zip(weights[len(fractions) :], basis, strict=True)))
    return polynomial, {f: w for f, w in zip(fractions, weights, strict=False) if w != 0}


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
    for factor, times in factors:
        scale, pieces = (
            factor_list(factor, index, extension=surd) if factor.free_symbols == {index} else (factor, [])
        )
        parts += [scale**times, *(piece.xreplace({surd: mark}) ** (count * times) for piece, count in pieces)]
    found = partial_fractions(Mul(constant, *parts).xreplace({surd: mark}), index)
    if found is None:
        return None
    fractions = {
        replace(
            f, offset=f.offset.xreplace({mark: surd}), square=f.square and f.square.xreplace({mark: surd})
        ): w.xreplace({mark: surd})
        for f, w in found[1].items()
    }
    return found[0].xreplace({mark: surd}), fractions


def _fractions_over(
    factor: Polynomial, times: int, field: RationalFunctions, ring: Ring
) -> list[Fraction] | None:
    parts = [field.expanded(part) for part in ring.by_index(factor)]
    if len(parts) == 1:
        return []
    offset = spread(parts[-2] / (parts[-1] * (len(parts) - 1)))
    if len(parts) == 2:
        return [Fraction(offset, S(order)) for order in range(1, times + 1)]
    if len(parts) == 3:
        square = factored(parts[0] / parts[2] - offset**2)
        return [Fraction(offset, S(order), square, power + 1) for power in range(times) for order in (0, 1)]
    return None
