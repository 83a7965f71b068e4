"""The range of a sum, with what is known of its parameters."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from sympy import Add, Expr, S, Sum, Symbol, ceiling, floor
from sympy.logic.boolalg import Boolean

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
        return (self.upper - self.lower + 1).expand()

    @cached_property
    def inside(self) -> Region:
        """The region with the index in its range."""
        above = self.region.with_integers(self.index).given(self.index >= _unrounded(self.lower, -1))
        return above if self.is_infinite else above.given(self.index <= _unrounded(self.upper, 1))

    @cached_property
    def is_forward(self) -> bool:
        """Whether upper >= lower - 1 all over the region, so that the sum telescopes."""
        return self.is_infinite or self.region.positive(_unrounded(self.length, -1) + 1)

    @property
    def symbols(self) -> list[Symbol]:
        """The symbols in the limits, those of the upper limit first."""
        return sorted(
            self.length.free_symbols | self.lower.free_symbols, key=lambda s: (not self.upper.has(s), s.name)
        )

    @property
    def posts(self) -> Region:
        """The region where an antidifference is needed: one step past the range."""
        return self.trimmed(0, -1).inside

    def trimmed(self, head: int, tail: int = 0) -> Span:
        return replace(self, lower=self.lower + head, upper=self.upper - tail)

    def given(self, *relations: Boolean) -> Span:
        return replace(self, region=self.region.given(*relations))

    def substituted(self, symbol: Symbol, value: Expr) -> Span:
        lower, upper = (limit.subs(symbol, value) for limit in (self.lower, self.upper))
        return Span(self.index, lower, upper, self.region.substituted(symbol, value))

    def sum(self, term: Expr) -> Sum:
        return Sum(term, (self.index, self.lower, self.upper))

    def at(self, term: Expr, point: Expr) -> Expr:
        return substitute(term, {self.index: point})

    def ends(self, term: Expr, head: int, tail: int = 0) -> Expr:
        """The first `head` and the last `tail` terms, added up."""
        points = [self.lower + step for step in range(head)] + [self.upper - step for step in range(tail)]
        return Add(*(self.at(term, point) for point in points))


def _unrounded(limit: Expr, side: int) -> Expr:
    """A bound on a limit, from above or below, that has no floor or ceiling among its terms."""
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
