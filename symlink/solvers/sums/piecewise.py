"""Summands that change shape inside the range: absolute values, minima, cases, and binomials that run out.

Each stretch of the range has its own antidifference, and constants make them meet where the stretches do.
"""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from sympy import Abs, Expr, Ge, Integer, KroneckerDelta, Max, Min, Piecewise, Pow, S, Symbol, sign
from sympy.core.relational import Relational
from sympy.logic.boolalg import And, Boolean, Not, Or

from symlink.forms.cases import agrees, at_least, by_cases
from symlink.forms.special_functions import readable
from symlink.forms.terms import tidy
from symlink.kernel.expressions.arithmetic import minus, plus, rational, times
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import has_kind, parts_of
from symlink.kernel.expressions.term_ratios import slope_of
from symlink.kernel.expressions.terms import as_gammas, multiplied_out, terms_of
from symlink.kernel.identity import is_zero
from symlink.kernel.regions.branches import resolve
from symlink.kernel.regions.cases import Split
from symlink.kernel.regions.region import Region
from symlink.kernel.stirling import stirling1
from symlink.solvers.sums.indefinite.telescoping import split_summand
from symlink.solvers.sums.span import Span

_MOST_CUTS = 6
_MOST_POWERS_OF_0 = 12  # how far into the range a factor 0^k is looked at


def turning_points(summand: Expr, span: Span) -> list[Expr]:
    """Values of the index at which a new stretch may begin."""
    gaps = [part.args[0] for part in parts_of(summand, Abs, sign)]
    gaps += [part.args[0] - part.args[1] for part in parts_of(summand, Min, Max, KroneckerDelta, Relational)]
    roots = [root for gap in gaps if (root := _root(gap, span)) is not None]
    points = [root + step for root in roots for step in (0, 1)]
    return sorted({*points, *support(summand, span, 1), *support(summand, span, -1)}, key=str)


def support(summand: Expr, span: Span, direction: int) -> list[Expr]:
    """The points where a factor 1/gamma stops being 0 (direction 1), or starts to be (direction -1)."""
    roots = [
        _last_zero(x, slope, span)
        for x, slope in _arguments_below(summand, span.index)
        if slope.p * direction > 0
    ]
    return [*dict.fromkeys([plus(root, int(direction > 0)) for root in roots if root is not None])]


@lru_cache(maxsize=256)
def _arguments_below(summand: Expr, index: Symbol) -> list[tuple[Expr, Integer]]:
    """The arguments of the factors 1/gamma that move in whole steps, each with its slope."""
    factors = [item for term in terms_of(summand, index) for item in term.factors.items()]
    below = [x for f, power in factors for x, count in (as_gammas(f) or (0, ()))[1] if power * count < 0]
    below += [
        x for f, _ in factors if type(f) is stirling1 for x in (f.args[1] + 1, f.args[0] - f.args[1] + 1)
    ]
    return [(x, slope) for x in below if (slope := slope_of(x, index)) is not None and slope.is_Integer]


def _last_zero(argument: Expr, slope: Integer, span: Span) -> Expr | None:
    """Where the argument of a gamma function is 0, or for a steep one a point where it is below that."""
    if abs(slope.p) == 1:
        return _root(argument, span)
    constant, side = multiplied_out(span.at(argument, S.Zero)), 1 if slope.p > 0 else -1
    if constant.is_Integer:
        return rational(side * (-constant.p // abs(slope.p)))
    is_count = span.is_infinite and span.region.is_integer(constant) and span.region.nonnegative(constant)
    return times(-side, constant) if is_count else None


def _root(gap: Expr, span: Span) -> Expr | None:
    slope = slope_of(gap, span.index)
    if slope is not S.One and slope is not S.NegativeOne:
        return None
    root = multiplied_out(minus(span.index, gap) if slope is S.One else plus(span.index, gap))
    return root if span.region.is_integer(root) else None


def first_term(summand: Expr, span: Span) -> Expr:
    """A value of the index before which every term is 0."""
    for first in support(summand, span, 1):
        gap = minus(first, span.lower)
        if gap is S.Zero or (
            span.region.nonnegative(gap) and is_zero(summand, replace(span, upper=plus(first, -1)).inside)
        ):
            return first
    return span.lower


def last_term(summand: Expr, span: Span) -> Expr | None:
    """A value of the index after which every term is 0; in a finite sum, only one near the start."""
    ends = support(summand, span, -1)
    if any(power.base is S.Zero for power in parts_of(summand, Pow)):
        ends += [span.lower + step for step in range(_MOST_POWERS_OF_0)]
    for end in ends:
        gap = minus(end, span.lower)
        is_useful = span.is_infinite or gap.is_Integer
        after = Span(span.index, end, S.Infinity, span.region)
        if is_useful and span.region.nonnegative(gap) and is_zero(summand, after.inside):
            return plus(end, -1)
        if span.is_infinite and span.region.nonnegative(minus(0, gap)) and is_zero(summand, span.inside):
            return span.lower - 1
    for end in ends if span.is_infinite else ():  # the terms may end before the range starts
        if is_zero(summand, span.inside.given(built(Ge, span.index, end))):
            return plus(end, -1)
    return None


def piecewise_antidifference(summand: Expr, span: Span) -> Expr | None:
    k, inside = span.index, span.inside
    cuts = [c for c in turning_points(summand, span) if not (inside.implies(k < c) or inside.implies(k >= c))]
    return _on_stretch(summand, span, cuts) if len(cuts) <= _MOST_CUTS else None


def _on_stretch(summand: Expr, span: Span, cuts: list[Expr]) -> Expr | None:
    """Here the span's region also says which stretch the index is in."""
    k, inside = span.index, span.inside
    if is_zero(summand, inside):
        return S.Zero
    for face in inside.integer_faces():
        if (only := _root(face, span)) is not None and inside.nonnegative(-face):
            return k * span.at(summand, only)
    with suppress(Split):
        found, left = split_summand(resolve(summand, inside), span)
        if not left:
            return tidy(found, span.posts)
    for position, cut in enumerate(cuts):
        sides = span.given(k < cut), span.given(k >= cut)
        if not any(side.inside.is_empty() for side in sides):
            before, after = (_on_stretch(summand, side, cuts[position + 1 :]) for side in sides)
            if before is None or after is None:
                return None
            joined = after + span.at(before, cut) - span.at(after, cut)
            return Piecewise((before, k <= cut), (joined, True), evaluate=False)
    return None


def in_cases(value: Expr, region: Region) -> Expr:
    """An expression with cases anywhere inside it, as a single Piecewise."""
    if not has_kind(value, Piecewise, Abs, sign, Min, Max, KroneckerDelta):
        return readable(value, region)
    groups: dict[Expr, list[Region]] = {}
    for formula, part in sorted(_cases(value, region), key=lambda case: _is_thin(case[1])):
        same = next((known for known in groups if agrees(known, formula, part)), formula)
        groups.setdefault(same, []).append(part)
    tests = {formula: _description(formula, groups, region) for formula in groups}
    *special, general = sorted(groups, key=lambda f: (isinstance(tests[f], Or), len(f.free_symbols), str(f)))
    return by_cases([*((formula, tests[formula]) for formula in special), (general, S.true)])


def _cases(value: Expr, region: Region) -> list[tuple[Expr, Region]]:
    try:
        return [(readable(resolve(value, region), region), region)]
    except Split as split:
        if any(case.change for case in split.cases):
            return [(value, region)]
        return [found for case in split.cases for found in _cases(value, case.region)]


def _is_thin(region: Region) -> bool:
    return any(region.nonnegative(-face) for face in region.integer_faces())


def _description(formula: Expr, groups: dict[Expr, list[Region]], whole: Region) -> Boolean:
    """A test for the parts where a formula holds: one conjunction, if that takes in no other part."""
    parts = groups[formula]
    new = [[_plain(fact) for fact in part.relations() if fact not in whole.relations()] for part in parts]
    shared = [fact for facts in new for fact in facts if all(part.implies(fact) for part in parts)]
    others = (other for key, members in groups.items() if key != formula for other in members)
    choices = [shared] if all(other.given(*shared).is_empty() for other in others) else new
    return Or(*(And(*whole.essential(facts)) for facts in choices))


def _plain(fact: Boolean) -> Boolean:
    if not isinstance(fact, Relational) or fact.rel_op in ("==", "!="):
        return fact
    gap = (fact.gts - fact.lts).expand()
    return at_least(gap) if fact.rel_op in ("<=", ">=") else Not(at_least(-gap))
