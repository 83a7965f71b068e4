"""The range of a sum, with what is known of its parameters."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from sympy import Add, Expr, Ge, Le, S, Sum, Symbol, Tuple, ceiling, floor
from sympy.logic.boolalg import Boolean

from symlink.kernel.expressions.arithmetic import as_it_stands, minus, plus
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import has_kind, symbols_in
from symlink.kernel.expressions.terms import multiplied_out
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import substitute


@dataclass(frozen=True)
class Span:
    """`index` runs from `lower` to `upper`, which may be oo. The region holds the parameters alone."""

    index: Symbol
    lower: Expr
    upper: Expr
    region: Region

    @property
    def is_infinite(self) -> bool:
        return self.upper is S.Infinity

    @cached_property
    def length(self) -> Expr:
        return self.upper if self.is_infinite else multiplied_out(plus(minus(self.upper, self.lower), 1))

    @cached_property
    def inside(self) -> Region:
        """The region with the index in its range."""
        above = built(Ge, self.index, _unrounded(self.lower, -1))
        below = S.true if self.is_infinite else built(Le, self.index, _unrounded(self.upper, 1))
        return self.region.with_integers(self.index).given(above, below)

    @cached_property
    def is_forward(self) -> bool:
        """Whether upper >= lower - 1 all over the region, so that the sum telescopes."""
        return self.is_infinite or self.region.positive(plus(_unrounded(self.length, -1), 1))

    @property
    def symbols(self) -> list[Symbol]:
        """The symbols in the limits, those of the upper limit first."""
        above = symbols_in(self.upper)
        return sorted(
            symbols_in(self.length) | symbols_in(self.lower), key=lambda s: (s not in above, s.name)
        )

    @cached_property
    def posts(self) -> Region:
        """The region where an antidifference is needed: one step past the range."""
        return self.trimmed(0, -1).inside

    def trimmed(self, head: int, tail: int = 0) -> Span:
        if not (head or tail):
            return self
        upper = self.upper if self.is_infinite else plus(self.upper, -tail)
        return Span(self.index, plus(self.lower, head), upper, self.region)

    def given(self, *relations: Boolean) -> Span:
        return Span(self.index, self.lower, self.upper, self.region.given(*relations)) if relations else self

    def substituted(self, symbol: Symbol, value: Expr) -> Span:
        lower, upper = (substitute(limit, {symbol: value}) for limit in (self.lower, self.upper))
        return Span(self.index, lower, upper, self.region.substituted(symbol, value))

    def sum(self, term: Expr) -> Sum:
        return built(Sum, term, as_it_stands(Tuple, self.index, self.lower, self.upper))

    def at(self, term: Expr, point: Expr) -> Expr:
        return substitute(term, {self.index: point})

    def ends(self, term: Expr, head: int, tail: int = 0) -> Expr:
        """The first `head` and the last `tail` terms, added up."""
        points = [plus(self.lower, step) for step in range(head)] + [
            plus(self.upper, -step) for step in range(tail)
        ]
        return plus(*[self.at(term, point) for point in points])

    def across(self, antidifference: Expr) -> Expr:
        """How much an antidifference grows over the range."""
        return minus(self.at(antidifference, plus(self.upper, 1)), self.at(antidifference, self.lower))


def _unrounded(limit: Expr, side: int) -> Expr:
    """A bound on a limit, from above or below, that has no floor or ceiling among its terms."""
    if not has_kind(limit, floor, ceiling):
        return limit
    bound = S.Zero
    for part in Add.make_args(limit):
        weight, rounded = part.as_coeff_Mul()
        if not isinstance(rounded, floor | ceiling):
            bound += part
            continue
        direction, denominator = (
            1 if isinstance(rounded, ceiling) else -1,
            rounded.args[0].as_numer_denom()[1],
        )
        slack = 1 - 1 / denominator if denominator.is_Integer and rounded.args[0].is_polynomial() else 1
        bound += weight * (rounded.args[0] + (direction * slack if weight * direction * side > 0 else 0))
    return bound
