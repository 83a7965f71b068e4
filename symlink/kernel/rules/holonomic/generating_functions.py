"""Sums of P(n) x^n a(n), from a closed form of the generating function.

Let the sum of p_j(n) a(n-j) be 0 for n >= K, where p_0(n) is not 0 and no p_j has a higher degree than p_0.
Let c(w) be the sum of w^j times the leading coefficient of p_j at that degree. By Poincare's bound, the
series F(w) of the a(n) w^n converges in any disc in which c has no zero.

Write D for w d/dw. The sum of p_j(D) (w^j F) has the recurrence as its coefficient of w^n. So if a formula G
is analytic near 0 but for a pole, starts with the same terms as F, and leaves the same polynomial in that
sum, then it has all its terms in common with F. The two then agree as far as both are analytic, and the sum
of P(n) x^n a(n) is P(D) G at x.
"""

import sympy
from sympy import Add, Eq, Expr, Ne, Piecewise, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.kernel.certificates import GeneratingFunction
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.poles import is_undefined
from symlink.kernel.expressions.polynomials import cancelled, factors_of
from symlink.kernel.expressions.terms import is_rational
from symlink.kernel.failure import Unproved
from symlink.kernel.growth.expander import Expander
from symlink.kernel.growth.expansions import TooShort
from symlink.kernel.growth.sizes import Size, falls
from symlink.kernel.identity import is_zero, require_zero
from symlink.kernel.obligations import Obligations
from symlink.kernel.problems import Quantity, expressions_in
from symlink.kernel.regions.bounds import is_real
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range, substitute
from symlink.kernel.rules.holonomic.sequences import Holonomic, in_powers_of_d, with_values_of_sums
from symlink.kernel.rules.limits import patiently
from symlink.kernel.rules.moments import powers_in


def factors_in(rational: Expr, w: Symbol) -> list[Expr]:
    """The irreducible factors that hold w, above and below."""
    return [factor for factor, _ in factors_of(rational)[1] if factor.has(w)]


def has_no_zero(polynomial: Expr, w: Symbol, radius: Expr, region: Region, *, on_the_rim: bool) -> bool:
    """For |w| < radius, by Jury's test of each factor up to degree 2, and by Cauchy's bound beyond that."""

    def holds(gap: Expr) -> bool:
        return region.positive(gap) or (not on_the_rim and (region.nonnegative(gap) or is_zero(gap, region)))

    for factor in factors_in(polynomial, w):
        parts = dict(powers_in(factor, w))
        scaled = {power: cancelled(c * radius**power / parts[0]) for power, c in parts.items() if power}
        if max(scaled) <= 2:
            b, c = scaled.get(1, S.Zero), scaled.get(2, S.Zero)
            gaps = [1 - c, 1 + c - b, 1 + c + b]
        else:
            sizes = [
                next((s * c for s in (1, -1) if region.nonnegative(s * c)), S.One + 1)
                for c in scaled.values()
            ]
            gaps = [1 - Add(*sizes)]
        if not all(holds(cancelled(gap)) for gap in gaps):
            return False
    return True


def _require_analytic(
    part: Expr, w: Symbol, safe: list[Expr], span: Region, *, at_zero: bool = False
) -> None:
    """All over the span, but for a pole at 0 unless `at_zero`. The `safe` factors have no zero there."""
    if not part.has(w) or part == w:
        return None
    if part.is_Add or part.is_Mul or (part.is_Pow and part.exp.is_Integer and part.exp > 0):
        for inner in part.args:
            _require_analytic(inner, w, safe, span, at_zero=at_zero)
        return None
    if isinstance(part, sympy.exp) or (isinstance(part, sympy.atan) and is_real(part.args[0], span)):
        return _require_analytic(part.args[0], w, safe, span, at_zero=True)
    base, is_pole = part.args[0], part.is_Pow and part.exp.is_Integer
    if (isinstance(part, sympy.log) or (part.is_Pow and not part.exp.has(w))) and is_rational(base, w):
        doubtful = [f for f in factors_in(base, w) if f not in safe and not span.nonzero(f)]
        is_clear = doubtful in ([], [w] if is_pole and not at_zero else [])
        if is_clear and (
            is_pole or (is_real(base, span) and span.positive(substitute(cancelled(base), {w: S.Zero})))
        ):
            return None
    raise Unproved(f"{part} is not shown to be analytic")


def _require_equal(hint: GeneratingFunction, sequence: Holonomic, span: Region, record: Obligations) -> None:
    w, formula, end = hint.variable, hint.expression, max(sequence.terms) + 1
    known = Region(span.integers, (relation for relation in span.relations() if not relation.has(w)))

    def compare(count: int) -> None:
        gap = Expander(w, known, record, count).of(substitute(formula - sequence.head(w), {w: 1 / w}))
        late = Size.at((S(end), S.Zero))
        if gap.like(t for t in gap.terms if not falls(t.size * late, known, False)).without_zeros().terms:
            raise Unproved(
                "the first terms of the generating function are not those of the sequence", suspect=True
            )
        if not all(falls(size * late, known, False) for size in gap.rest):
            raise TooShort

    patiently(compare)
    require_zero(sequence.applied(formula, w) - sequence.source(w), span.given(w > 0))


def summed(
    sequence: Holonomic, formula: Expr, w: Symbol, parts: tuple[Expr, Expr, Range], region: Region
) -> Expr:
    """The sum of P(n) x^n a(n), from the generating function. That may be 0/0 at x = 0."""
    polynomial, x, (_, n, lower, _) = parts
    closed = in_powers_of_d(polynomial, n, formula - sequence.head(w, lower), w)
    if lower < 0 or region.nonzero(x) or not is_undefined(substitute(closed, {w: S.Zero})):
        return substitute(closed, {w: x})
    first = substitute(polynomial, {n: S.Zero}) * sequence.terms[0] if lower == 0 else S.Zero
    return Piecewise((first, Eq(x, 0)), (substitute(closed, {w: x}), True))


def with_sums_closed(
    problem: Quantity, sequence: Holonomic, hint: GeneratingFunction, record: Obligations
) -> tuple[Expr, Region]:
    """The quantity with a formula for each sum over the sequence, and the region with what is now known."""
    w, radius, region = hint.variable, hint.radius, Region.of(problem)
    if any(part.has(w) for part in (*expressions_in(problem), radius)) or hint.expression.has(AppliedUndef):
        raise Unproved("a generating function needs a variable of its own")
    characteristic, is_entire = sequence.characteristic(w), radius is S.Infinity
    safe = factors_in(characteristic, w)
    if not is_entire:
        record.defined(radius, region)
    inside = not safe if is_entire else has_no_zero(characteristic, w, radius, region, on_the_rim=False)
    if not (inside and region.positive(radius)):
        raise Unproved(f"the series is not shown to have the radius {radius}")
    span = region if is_entire else region.given(w <= radius, w >= -radius)
    _require_analytic(hint.expression, w, safe, span)
    _require_equal(hint, sequence, span, record)
    is_strict = is_entire or has_no_zero(characteristic, w, radius, region, on_the_rim=True)
    learnt: list[Boolean] = []

    def value(polynomial: Expr, x: Expr, span: Range) -> Expr:
        holds = region.nonnegative if is_strict else region.positive
        if not (is_real(x, region) if is_entire else holds(radius - x) and holds(radius + x)):
            raise Unproved(f"the sum of {span.term} is not shown to converge")
        learnt.extend(built(Ne, substitute(factor, {w: x}), S.Zero) for factor in safe)
        return summed(sequence, hint.expression, w, (polynomial, x, span), region)

    expression = with_values_of_sums(problem, sequence, record, value)
    record.note(
        "The formula for the generating function obeys its differential equation, and has its first terms. ",
        "The recurrence bounds the growth of the terms, so the series converges.",
    )
    return expression, region.given(*learnt)
