"""A series over a sequence that an answer keeps, written in another way.

Let u >= 0 have a convergent sum along its last index, and let |w| <= 1. By comparison, the series of
w(j) u(j) converges. If b w(j) u(j) = c t(j) for every j of one range, and c is not 0, then the series of t(j)
converges as well, and b times the one is c times the other.
"""

from collections.abc import Callable
from typing import NamedTuple

from sympy import Add, Expr, Product, S, Sum, Symbol, Tuple
from sympy.core.function import AppliedUndef

from symlink.kernel.expressions.arithmetic import minus, plus, times
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import has_kind, parts_of
from symlink.kernel.expressions.poles import INFINITE
from symlink.kernel.failure import Unproved
from symlink.kernel.identity import require_zero
from symlink.kernel.obligations import Obligations
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range, fresh_symbol, symbols_of
from symlink.kernel.rules.moments import Moments, weights


class _Linear(NamedTuple):
    """`rest + factor * series`."""

    rest: Expr
    factor: Expr
    series: Range


def is_series(part: Expr) -> bool:
    return isinstance(part, Sum | Product) and any(
        type(end) in INFINITE for _, *ends in part.limits for end in ends
    )


def has_series(*expressions: Expr) -> bool:
    return any(is_series(total) for expression in expressions for total in parts_of(expression, Sum, Product))


def _linear(part: Expr) -> _Linear | None:
    """None unless the part holds one series, once, in a sum or a product."""
    if isinstance(part, Sum):
        span = Range.of(part)
        return (
            _Linear(S.Zero, S.One, span) if span.upper is S.Infinity and not has_series(span.term) else None
        )
    holders = [each for each in part.args if has_series(each)] if part.is_Add or part.is_Mul else []
    if len(holders) != 1 or (inner := _linear(holders[0])) is None:
        return None
    others = [each for each in part.args if each is not holders[0]]
    if isinstance(part, Add):
        return inner._replace(rest=plus(inner.rest, *others))
    return _Linear(times(inner.rest, *others), times(inner.factor, *others), inner.series)


def without_common_series(
    expression: Expr,
    claim: Expr,
    moments: Moments,
    closed: Callable[[Expr], Expr],
    region: Region,
    record: Obligations,
) -> tuple[Expr, Expr]:
    """Both sides less a series, if each holds one. `closed` puts proved formulas in place of sequences."""
    stated, claimed = _linear(expression), _linear(claim)
    if stated is None or claimed is None or not has_kind(stated.series.term, AppliedUndef):
        return expression, claim
    factor, parts = closed(stated.factor), (closed(stated.series.term), claimed.factor, *claimed.series)
    index = fresh_symbol(symbols_of(region) | parts_of(Tuple(factor, *parts), Symbol))
    series = stated.series.renamed(index)
    if claimed.series.lower != series.lower:
        raise Unproved("the two series do not start at one place")
    inside = series.inside(region)
    for reference, weight in weights(series.term).items():
        is_small = inside.nonnegative(minus(1, weight)) and inside.nonnegative(plus(1, weight))
        if not (isinstance(reference, AppliedUndef) and is_small):
            raise Unproved(f"the series of {series.term} is not shown to converge")
        moments.in_moments(built(Sum, reference, series[1:]), region)
    moments.require_convergent()
    own, other = closed(series.term), claimed.series.at(index)
    record.defined(Tuple(own, other), inside)
    record.defined(claim, region, unless=is_series)
    record.nonzero(claimed.factor, region)
    require_zero(minus(times(factor, own), times(claimed.factor, other)), inside.given(*record.conditions))
    record.note("The series converges by comparison, and its terms are exactly those of the definition.")
    return stated.rest, claimed.rest
