"""Write one term of a summand as a difference plus terms of standard series.

The ratio of the term suggests which rows of the table could be similar to it. Gosper's algorithm, with the
weights of those rows as unknowns, then accounts for any polynomial factor and any shift of the index.
"""

from collections.abc import Iterator
from math import inf

from sympy import Add, Dummy, Expr, Rational, S, Symbol, degree, harmonic, log, roots, sqrt

from symlink.algebra.hypergeometric import quotient, split_shell, term_ratio
from symlink.kernel.certificates import StandardTerm
from symlink.kernel.expressions.arithmetic import minus, over, plus, raised, times
from symlink.kernel.expressions.parts import has_kind, in_order
from symlink.kernel.expressions.poles import is_undefined
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.expressions.term_ratios import MOST_SHIFT, falls, ratio_of, slope_of, split_ratio
from symlink.kernel.expressions.terms import (
    Term,
    as_gammas,
    is_rational,
    multiplied_out,
    standard_argument,
    terms_of,
)
from symlink.kernel.regions.region import Region
from symlink.kernel.rules.standard_series import STANDARD_SERIES
from symlink.solvers.sums.indefinite.gosper import hypergeometric_antidifference, telescope
from symlink.solvers.sums.indefinite.harmonics import harmonic_factors
from symlink.solvers.sums.indefinite.partial_fractions import Fraction, Reduced, reduced, steps_to
from symlink.solvers.sums.indefinite.rational import square_root
from symlink.solvers.sums.indefinite.trigonometric import trigonometric_antidifference, waves_in
from symlink.solvers.sums.span import Span

Row = tuple[str, tuple[Expr, ...]]
Match = tuple[Expr, list[StandardTerm]]

_LATE_START = 24


def matched(term: Term, span: Span) -> Match | None:
    """An antidifference and standard terms, numbered from the lower limit, that add up to the term."""
    parts = in_fractions(term, span)
    if parts is not None:
        return _of_fractions(parts, span)
    found = hypergeometric_antidifference(term, span.index)
    if found is not None and _levels_off(found, span.index):
        return _literal(term, span)
    found = trigonometric_antidifference(term, span.index) if found is None else found
    found = _of_logarithm(term, span) if found is None else found
    if found is not None:
        return found, []
    if (even := _of_even_quartic(term, span)) is not None:
        return even
    matches = (_combined(term, rows, span) for rows in _similar_rows(term, span))
    return next(filter(None, matches), None) or _literal(term, span)


def _of_logarithm(term: Term, span: Span) -> Expr | None:
    """An antidifference that tends to 0, where the product of the arguments is a rational function."""
    k, logarithm = span.index, term.special
    if not isinstance(logarithm, log) or term.rational.has(k) or not is_rational(logarithm.args[0], k):
        return None
    shell, z, offsets, rest = split_shell(logarithm.args[0], k)
    top, bottom = shell.as_numer_denom()
    if z != 1 or offsets or rest or degree(top, k) != degree(bottom, k):
        return None
    return term.rational * log(shell / split_ratio(shell, k)[0])


def _of_even_quartic(term: Term, span: Span) -> Match | None:
    """A function of k^2 with two simple poles, such as 1/(k^4 + 1), as two cotangent series."""
    if term.factors:
        return None
    k, y = span.index, Dummy("y")
    top, bottom = (side.expand().subs(k**2, y) for side in factored(term.rational).as_numer_denom())
    if bottom.free_symbols != {y} or top.has(k) or not degree(top, y) < degree(bottom, y) == 2:
        return None
    weights = {pole: (top / bottom.diff(y)).subs(y, pole) for pole in roots(bottom, y)}
    return S.Zero, [StandardTerm("cotangent", (span.lower, sqrt(-pole)), w) for pole, w in weights.items()]


def _levels_off(antidifference: Expr, index: Symbol) -> bool:
    """Whether a hypergeometric term has a finite limit other than 0, which only Gauss's sum can give."""
    z, offsets, rest = split_ratio(term_ratio(antidifference, index), index)
    is_balanced = z is S.One and not rest and sum(offsets.values()) == 0
    return is_balanced and factored(plus(*map(times, offsets, offsets.values()))) is S.Zero


def in_fractions(term: Term, span: Span) -> Reduced | None:
    """The term in fractions whose first denominators lie in (0, 1], where those are numbers."""

    def home(offset: Expr, offsets: list[Expr]) -> Expr:
        first = plus(span.lower, offset)
        # SymPy evaluates the zeta function at a late whole start, which spares moving each term there.
        is_late = (
            not term.factors
            and first.is_Integer
            and first.p + min(steps_to(offset, offsets, inf)) > _LATE_START
        )
        if first.is_Rational and abs(first.p) <= MOST_SHIFT * first.q and not is_late:
            return plus(offset, -standard_argument(first)[1])
        return plus(offset, min(steps_to(offset, offsets, MOST_SHIFT)))

    return reduced(term, span, home)


def _of_fractions(parts: Reduced, span: Span) -> Match | None:
    z, standard = parts.base, []
    simple = [w for f, w in parts.fractions.items() if f.order is S.One and f.times == 1]
    if z is S.One and factored(plus(*simple)) is not S.Zero:
        return None  # the harmonic series is left over
    for fraction, weight in parts.fractions.items():
        a = multiplied_out(plus(span.lower, fraction.offset))
        if not (z is a is fraction.order is S.One and fraction.square is None):
            found = _row_of_fraction(fraction, a, z)
            if found is None:
                return None
            standard.append(StandardTerm(*found[0], times(weight, raised(z, span.lower), found[1])))
    return parts.antidifference, standard


def _row_of_fraction(fraction: Fraction, a: Expr, z: Expr) -> tuple[Row, Expr] | None:
    """A row, and the multiple of it that is z^n times the fraction at n + a (give or take 1/(n + 1))."""
    s = fraction.order
    if fraction.square is not None:
        b = square_root(fraction.square)
        if fraction.times > 1:
            return (("repeated quadratic", (a, b, s, S(fraction.times))), S.One) if z == 1 else None
        if z == 1:
            return (("complex digamma" if s else "cotangent", (a, b)), S.NegativeOne**s)
        return (("cosecant", (b,)), S.One) if (z, a, s) == (-1, 1, 0) else None
    if z == 1:
        return (("digamma", (a,)), S.NegativeOne) if s == 1 else (("zeta", (s, a)), S.One)
    if a == 1:
        return ("polylogarithm", (s, z)), raised(z, -1)
    if z == -1:
        return ("alternating", (s, a)), S.One
    if (a, s) == (S.Half, 1):
        return ("arctangent", (square_root(z),)), 2 / square_root(z)
    return ("Lerch", (s, a, z)), S.One


def _listed(offsets: dict[Expr, int], sign: int) -> list[Expr]:
    """The offsets above (or below) the line, with repeats; integers come first."""
    listed = [offset for offset, power in offsets.items() for _ in range(sign * power)]
    return sorted(in_order(listed), key=lambda offset: not offset.is_Integer)


def _kind(offset: Expr) -> str:
    return {1: "whole", 2: "half"}.get(offset.q, "other") if offset.is_Rational else "other"


def _lifted(parameter: Expr) -> Expr:
    """A number moved by whole steps into (0, 1]; anything else as it is."""
    return standard_argument(parameter)[0] if parameter.is_Rational else parameter


def _similar_rows(term: Term, span: Span) -> Iterator[list[Row]]:
    """Sets of rows to try together, the most elementary first."""
    k, ratio = span.index, ratio_of(term.kernel, span.index)
    if ratio is None:
        return
    shell, z, offsets, rest = split_shell(ratio, k)
    starts = {multiplied_out(plus(offset, span.lower)): power for offset, power in offsets.items()}
    upper, lower = _listed(starts, 1), _listed(starts, -1)
    if lower and lower[0].is_Integer:  # number the terms from where this factorial is 0!
        upper, lower = ([plus(offset, 1 - lower[0].p) for offset in side] for side in (upper, lower))
    poles = [
        _lifted(plus(p, span.lower)) for p in _listed(split_ratio(times(shell, term.rational), k)[1], -1)
    ]
    is_falling = any(falls(x, k) for f in term.factors for x, _ in (as_gammas(f) or (0, ()))[1])
    if not rest:
        if not upper and len(lower) == 1 and not span.region.positive(lower[0] - 1):
            lower = [lower[0] + int(not lower[0].is_number)]  # the tail's row needs a positive argument
        yield _elementary_rows(z, upper, lower, poles, is_falling, span.region)
    yield from _own_rows(term, span)


def _elementary_rows(
    z: Expr, upper: list[Expr], lower: list[Expr], poles: list[Expr], is_falling: bool, region: Region
) -> list[Row]:
    above, below = tuple(map(_kind, upper)), tuple(map(_kind, lower))
    if (above, below) == ((), ("whole",)):
        return [("exponential", (z,)), *(_exponential_over(pole, z, region) for pole in dict.fromkeys(poles))]
    if not above and len(below) == 1:
        return [("exponential tail", (_lifted(lower[0] - 1), z))]
    if len(above) == 1 and below == ("whole",):
        a = _lifted(upper[0])
        rows: list[Row] = [("binomial", (-a, -z)) if is_falling else ("negative binomial", (a, z))]
        return rows + (
            [("arcsine", (square_root(z),)), ("central binomial", (z,))] if a is S.Half and poles else []
        )
    x = square_root(z)
    if (above, below) == (("whole",), ("half",)):
        return [("arcsine quotient", (x,)), ("squared arcsine", (x,))]
    if (above, below) == ((), ("whole", "half")):
        return [("cosine", (2 * x,)), ("sine", (2 * x,))]
    if not above and len(below) == 2 and below[0] == "whole":
        name, root = ("Bessel", square_root(-z)) if z.could_extract_minus_sign() else ("modified Bessel", x)
        return [(name, (_lifted(lower[1]) + step, 2 * root)) for step in (-1, 0)]
    return []


def _exponential_over(pole: Expr, z: Expr, region: Region) -> Row:
    """The row of z^n/(n! (n + pole))."""
    if pole is S.One:
        return "exponential integral", (z,)
    if pole is not S.Half:
        return "incomplete gamma", (pole, z)
    alternates = region.nonnegative(-z) or (z.could_extract_minus_sign() and not region.nonnegative(z))
    name, square = ("error function", -z) if alternates else ("imaginary error function", z)
    return name, (sqrt(square) if square.could_extract_minus_sign() else square_root(square),)


def _own_rows(term: Term, span: Span) -> Iterator[list[Row]]:
    """The term as a pFq series, with and then without the polynomial factor of its numerator."""
    k = span.index
    for rational in (term.rational, 1 / factored(term.rational).as_numer_denom()[1]):
        z, offsets, rest = split_ratio(ratio_of(Term(rational, term.factors), k), k)
        starts = {multiplied_out(plus(offset, span.lower)): power for offset, power in offsets.items()}
        starts[S.One] = starts.get(S.One, 0) + 1
        upper, lower = _listed(starts, 1), _listed(starts, -1)
        if rest:
            continue
        if z == 1 and (len(upper), len(lower)) == (2, 1):
            yield [("Gauss", (*upper, *lower))]
        elif rational == term.rational and z == 1:
            yield from _gauss_rows(term, span, Add(*lower) - Add(*upper))
        yield [("hypergeometric", (z, S(len(upper)), *upper, *lower))]


def _gauss_rows(term: Term, span: Span, excess: Expr) -> Iterator[list[Row]]:
    """A series 2F1(1) that is similar to the term, and decays as fast."""
    _, _, offsets, _ = split_shell(ratio_of(term.kernel, span.index), span.index)
    upper, lower = _listed(offsets, 1), _listed(offsets, -1)
    if len(upper) == len(lower) == 2 and (lower[0] + span.lower).is_Integer:
        a, b = (offset - lower[0] + 1 for offset in upper)
        yield [("Gauss", (a, b, (a + b + excess).expand()))]


def _combined(term: Term, rows: list[Row], span: Span) -> Match | None:
    k, kernel = span.index, term.kernel
    ratio, usable = ratio_of(kernel, k), []
    for name, arguments in rows:
        standard = STANDARD_SERIES[name](minus(k, span.lower), *arguments).term
        theirs = term_ratio(standard, k)
        if theirs is None:
            continue
        shell, scale, offsets, rest = split_shell(over(theirs, ratio), k)
        unit = over(span.at(times(shell, kernel.special), span.lower), span.at(standard, span.lower))
        if factored(scale) == 1 and not (offsets or rest or unit == 0 or is_undefined(unit)):
            usable.append((name, arguments, shell, unit))
    shells = tuple([minus(0, shell) for _, _, shell, _ in usable])
    found = telescope(ratio, term.rational, shells, k) if usable else None
    if found is None:
        return None
    weighted = zip(usable, found[1], strict=True)
    return times(found[0], kernel.special), [
        StandardTerm(n, a, times(w, unit)) for (n, a, _, unit), w in weighted if w
    ]


def _harmonic_rows(term: Term, span: Span) -> list[Row]:
    ratio = ratio_of(term * harmonic_factors(term) ** -1, span.index)
    if ratio is None or span.lower not in (0, 1):
        return []
    z = split_ratio(ratio, span.index)[0]
    logarithms: list[Row] = [("harmonic logarithm", (shift, z)) for shift in (S.Zero, S.One)]
    return [
        *logarithms,
        ("harmonic exponential", (span.lower, z)),
        ("harmonic central binomial", (span.lower, z)),
    ]


def _literal(term: Term, span: Span) -> Match | None:
    """The term as a constant multiple of one row."""
    k = span.index
    s = -Rational(sum(split_ratio(term.rational, k)[1].values()))
    rows: list[Row] = (
        [("Euler", (s,)), *_harmonic_rows(term, span)] if has_kind(term.special, harmonic) else []
    )
    if ratio_of(term, k) is not None:
        rows += [row for own in _own_rows(term, span) for row in own]
    for angle in filter(None, (slope_of(wave.args[0], k) for wave in waves_in(term))):
        rows += [("Fourier", (s, angle)), ("log-sine", (angle,))]
    for name, arguments in rows:
        standard = terms_of(STANDARD_SERIES[name](minus(k, span.lower), *arguments).term, k)[0]
        if standard.rational != 0 and term_ratio(weight := quotient(term, standard), k) == 1:
            return S.Zero, [StandardTerm(name, arguments, span.at(weight, span.lower))]
    return None
