"""Summands that change shape inside the range: absolute values, minima, cases, and binomials that run out.

Each stretch of the range has its own antidifference, and constants make them meet where the stretches do.
"""

from contextlib import suppress

from sympy import Abs, Expr, KroneckerDelta, Max, Min, Piecewise, S, ceiling, sign
from sympy.core.relational import Relational
from sympy.logic.boolalg import And, Boolean, Not, Or

from symlink.forms.cases import agrees, at_least, by_cases
from symlink.forms.special_functions import readable
from symlink.forms.terms import tidy
from symlink.kernel.expressions.terms import as_gammas, terms_of
from symlink.kernel.identity import is_zero
from symlink.kernel.regions.branches import resolve
from symlink.kernel.regions.cases import Split
from symlink.kernel.regions.region import Region
from symlink.kernel.stirling import stirling1
from symlink.solvers.sums.indefinite.telescoping import split_summand
from symlink.solvers.sums.span import Span

_MOST_CUTS = 6


def turning_points(summand: Expr, span: Span) -> list[Expr]:
    """Values of the index at which a new stretch may begin."""
    gaps = [part.args[0] for part in summand.atoms(Abs, sign)]
    gaps += [part.args[0] - part.args[1] for part in summand.atoms(Min, Max, KroneckerDelta, Relational)]
    roots = [root for gap in gaps if (root := _root(gap, span)) is not None]
    points = [root + step for root in roots for step in (0, 1)]
    return sorted({*points, *support(summand, span, 1), *support(summand, span, -1)}, key=str)


def support(summand: Expr, span: Span, direction: int) -> list[Expr]:
    """The points where a factor 1/gamma stops being 0 (direction 1), or starts to be (direction -1)."""
    factors = [item for term in terms_of(summand, span.index) for item in term.factors.items()]
    below = [x for f, power in factors for x, times in (as_gammas(f) or (0, ()))[1] if power * times < 0]
    below += [
        x for f, _ in factors if isinstance(f, stirling1) for x in (f.args[1] + 1, f.args[0] - f.args[1] + 1)
    ]
    roots = (_last_zero(x, span) for x in below if (x.coeff(span.index) * direction).is_positive)
    return list(dict.fromkeys(root + int(direction > 0) for root in roots if root is not None))


def _last_zero(argument: Expr, span: Span) -> Expr | None:
    """Where the argument of a gamma function is 0, or for a steep one a point where it is below that."""
    slope = argument.coeff(span.index)
    constant, side = (argument - slope * span.index).expand(), 1 if slope > 0 else -1
    if abs(slope) == 1 or not slope.is_Integer:
        return _root(argument, span)
    if constant.is_Integer:
        return -side * ceiling(constant / abs(slope))
    return (
        -side * constant
        if span.is_infinite and span.region.is_integer(constant) and span.region.nonnegative(constant)
        else None
    )


def _root(gap: Expr, span: Span) -> Expr | None:
    slope = gap.expand().coeff(span.index)
    root = (span.index - gap * slope).expand()
    return root if slope in (1, -1) and span.region.is_integer(root) else None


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
    if not value.has(Piecewise, Abs, sign, Min, Max, KroneckerDelta):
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
