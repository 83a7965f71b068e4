"""The recurrence of a definite sum in one of its limits, with the boundary terms as its right side."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from math import lcm

from sympy import Expr, Function, Ge, S, Symbol, binomial, ceiling, floor
from sympy.logic.boolalg import Boolean

from symlink.forms.special_functions import poles_of, whole_parts
from symlink.forms.terms import tidy
from symlink.kernel.certificates import Telescoper
from symlink.kernel.expressions.arithmetic import applied, minus, plus, times
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import has_kind, in_order, parts_of, symbols_in
from symlink.kernel.expressions.poles import is_undefined
from symlink.kernel.expressions.term_ratios import slope_of
from symlink.kernel.expressions.terms import multiplied_out
from symlink.kernel.identity import is_zero
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import substitute
from symlink.kernel.regions.zeros import doubtful_factors
from symlink.kernel.rules.induction import window_of
from symlink.records.steps import Line
from symlink.solvers.sums.definite.zeilberger import Operator, applied_to, certified_operator
from symlink.solvers.sums.indefinite.telescoping import moves_with, telescoper
from symlink.solvers.sums.span import Span

SUM = Function("S")

_MOST_EARLY_VALUES = 40
_MOST_LATER = 6


@dataclass(frozen=True)
class Relation:
    """From `start` on, the operator in n takes the sum to `right`, as the telescopers show."""

    n: Symbol
    operator: Operator
    right: Expr
    start: Expr
    telescopers: tuple[Telescoper, ...]
    ends: tuple[Boolean, ...]  # that the last shift of n is still in the region

    @property
    def order(self) -> int:
        return len(self.operator) - 1

    @property
    def line(self) -> Line:
        left = applied_to(self.operator, applied(SUM, self.n), self.n)
        return Line(left, self.right, (built(Ge, self.n, self.start), *self.ends))


def relations(summand: Expr, span: Span, symbols: Iterable[Symbol]) -> Iterator[Relation | None]:
    """The recurrence, if one is found, in each of the symbols that stands in the term."""
    for n in (symbol for symbol in symbols if symbol in symbols_in(summand)):
        if (first := lowest_value(n, span)) is not None:
            found = certified_operator(summand, span.index, n)
            yield None if found is None else _relation(summand, span, n, *found, first)


def lowest_value(n: Symbol, span: Span) -> Expr | None:
    """The least n in the region; of several bounds, the one at which the range has a fixed length."""
    bounds = [minus(n, face) for face in span.region.integer_faces() if slope_of(face, n) is S.One]
    low = span.region.bounds(n)[0]
    bounds += [] if low is None else [low]
    return min(
        bounds,
        key=lambda b: (len(symbols_in(substitute(span.length, {n: b}))), not b.is_number),
        default=None,
    )


def clear_start(divisor: Expr, n: Symbol, first: Expr, region: Region) -> Expr | None:
    """The least n from which the divisor has no zero that real parameters could not avoid."""
    if not (doubtful := doubtful_factors(divisor, region)):
        return first
    past = [root + 1 for root in _whole_roots(doubtful, n, region) if region.nonnegative(root + 1 - first)]
    for start in chain((plus(first, step) for step in range(_MOST_EARLY_VALUES)), past):
        factors = doubtful_factors(divisor, region.given(built(Ge, n, start)))
        if not any(moves_with(n, factor, region) for factor in factors):
            return start
    return None


def _whole_roots(factors: Iterable[Expr], n: Symbol, region: Region) -> list[Expr]:
    roots = [(n - f / f.coeff(n)).expand() for f in factors if f.coeff(n) in (1, -1)]
    return [*filter(region.is_integer, roots)]


def doubtful_root(summand: Expr, span: Span, n: Symbol) -> Expr | None:
    """An n at which the recurrence breaks off, if the other parameters decide whether n gets there."""
    region, first = span.region, lowest_value(n, span)
    if first is None or (found := certified_operator(summand, span.index, n)) is None:
        return None
    for root in _whole_roots(in_order(doubtful_factors(found[0][-1], region)), n, region):
        gap = minus(first, root)
        if not (region.positive(gap) or region.nonnegative(minus(1, gap))):
            return root
    return None


def _relation(
    summand: Expr, span: Span, n: Symbol, operator: Operator, antiderived: Expr, first: Expr
) -> Relation | None:
    ends = tuple(span.region.essential(window_of(span.region, n, len(operator) - 1)))
    span = span.given(*ends)
    start = clear_start(operator[-1], n, first, span.region)
    if start is None or _from(n, start, 0, span).region.is_empty():
        return None
    rounded = [r.args[0].as_numer_denom()[1] for r in parts_of(span.length, floor, ceiling)]
    period = lcm(*[q.p for q in rounded if q.is_Integer])
    # A binomial parts from its gamma functions while its top is negative, so start after that.
    tops = [b.args[0] for b in parts_of(summand, binomial) if span.region.is_integer(b.args[0])]
    tops = [top for top in tops if not span.region.nonnegative(top)]
    tops = [top for top in tops if _from(n, start, _MOST_LATER - 1, span).region.nonnegative(top)]
    for later in range(_MOST_LATER):
        late = _from(n, start, later, span)
        if not all(map(late.region.nonnegative, tops)):
            continue
        found = [
            _boundary(summand, antiderived, late, n, operator, plus(times(period, n), r))
            for r in range(period)
        ]
        pairs = [pair for pair in found if pair is not None]
        if len(pairs) == period and (period == 1 or all(right is S.Zero for _, right in pairs)):
            return Relation(
                n, operator, pairs[0][1], plus(start, later), tuple(hint for hint, _ in pairs), ends
            )
    return None


def _from(n: Symbol, start: Expr, later: int, span: Span) -> Span:
    return span.given(built(Ge, n, plus(start, later)))


def _boundary(
    summand: Expr, antiderived: Expr, span: Span, n: Symbol, operator: Operator, at: Expr
) -> tuple[Telescoper, Expr] | None:
    """The telescoper of the merged sums at n = `at`, and what is left of them; None if n is too small."""
    k, region, places = (
        span.index,
        span.region.substituted(n, at),
        [plus(at, r) for r in range(len(operator))],
    )
    lowers, uppers = (
        [multiplied_out(whole_parts(substitute(end, {n: place}), region)) for place in places]
        for end in (span.lower, span.upper)
    )
    rises, gains = ([minus(end, ends[0]) for end in ends] for ends in (lowers, uppers))
    if not all(gap.is_Integer for gap in rises + gains):
        return None
    rise, gain = max(map(int, rises)), min(map(int, gains))
    merged = Span(k, plus(lowers[0], rise), plus(uppers[0], gain), region)
    hint = telescoper(substitute(antiderived, {n: at}), merged)
    tops = (b.args[0] for b in parts_of(hint.antidifference, binomial) if symbols_in(b.args[0]) == {n})
    is_early = any(
        region.is_integer(top) and not region.nonnegative(top) and top.coeff(n).is_positive for top in tops
    )
    middle = merged.trimmed(hint.head, hint.tail)
    if is_early or not middle.is_forward:
        return None
    parts = [middle.across(hint.antidifference)]
    for c, place, lower, upper in zip(operator, places, lowers, uppers, strict=True):
        head, tail = minus(middle.lower, lower).p, minus(upper, middle.upper).p
        if head or tail:
            term = times(substitute(c, {n: at}), substitute(summand, {n: place}))
            parts.append(Span(k, lower, upper, region).ends(term, head, tail))
    if is_undefined(right := plus(*parts)):
        return None
    if any(
        moves_with(n, pole, region)
        for pole in poles_of(right, region) | poles_of(hint.antidifference, region)
    ):
        return None
    right = tidy(right, region)
    if right is S.Zero or is_zero(right, region):
        return hint, S.Zero
    low = region.bounds(n)[0]
    if low is None or not has_kind(right, binomial):
        return hint, right
    late = tidy(right, region.given(built(Ge, n, low + _MOST_LATER - 1)))
    # A term such as binomial(n + 1, 2n) is better left to the early values.
    return (hint, right) if len(parts_of(late, binomial)) >= len(parts_of(right, binomial)) else None
