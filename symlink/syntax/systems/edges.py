"""The edges of an equation: where it reaches outside the range of an unknown, it gets a line of its own.

There the term at fault gives way to its padding, such as `P(-1) = 0`, or goes because its coefficient is 0.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from sympy import Dummy, Eq, Expr, S, Sum, Symbol, Tuple
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.errors import InputError
from symlink.kernel.problems import Constraint
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range, occurrences
from symlink.syntax.expressions.guards import substitute


class OutOfRange(InputError):
    """An equation needs `term`, and no line gives it."""

    def __init__(self, term: AppliedUndef, text: str) -> None:
        super().__init__(
            f"A condition is missing: {text} needs {term}, which lies outside the range. "
            f"Give it, as in '{term} = 0', or narrow the range."
        )
        self.term = term


@dataclass(frozen=True)
class Edges:
    """`bounds` gives the range of a term's unknown, at that term, and `padded` its value outside, if any."""

    known: Region
    running: tuple[Symbol, ...]
    bounds: Callable[[Expr], tuple[Boolean, ...]]
    padded: Callable[[Expr, Region], Expr | None]
    text: str
    keeps: Callable[[Constraint, bool], bool] = lambda edge, is_settled: True

    def apart(self, constraint: Constraint) -> Iterator[Constraint]:
        """Constraints that say the same, with all their terms in range. Edges come first."""
        if S.false in constraint.where:
            return
        region = self.known.with_integers(*self.running).given(*constraint.where)
        if region.is_empty():
            return
        constraint = replace(constraint, where=tuple(self.known.essential(constraint.where)))
        for term, around in occurrences(Tuple(constraint.left, constraint.right), region):
            if isinstance(term, AppliedUndef) and not around.is_empty():
                for bound in (bound for bound in self.bounds(term) if not around.implies(bound)):
                    if around.integers != region.integers:
                        yield from self.apart(self._clipped(constraint, term, region))
                    else:
                        yield from self._layers(constraint, term, bound, region)
                    return
        yield constraint

    def _layers(
        self, constraint: Constraint, term: Expr, bound: Boolean, region: Region
    ) -> Iterator[Constraint]:
        gap = S.NegativeOne if bound is S.false else bound.gts - bound.lts
        deepest = region.bounds(gap)[0]
        if deepest is None:
            raise OutOfRange(term, self.text)
        for depth in range(int(deepest), 0):
            if (
                edge := self._edge(constraint, term, gap - depth if bound is not S.false else S.Zero)
            ) is not None:
                yield from self.apart(edge)
        yield from self.apart(replace(constraint, where=(*constraint.where, bound)))

    def _edge(self, constraint: Constraint, term: Expr, gap: Expr) -> Constraint | None:
        """The constraint where `gap` is 0, free of the term."""
        movable = sorted(gap.free_symbols, key=lambda s: (s not in self.running, s.name))
        symbol = next((symbol for symbol in movable if abs(gap.diff(symbol)) == 1), None)
        point = {} if symbol is None else {symbol: (symbol - gap / gap.diff(symbol)).expand()}
        is_index = symbol in self.running
        where = substitute(Tuple(*constraint.where), point) if is_index else (*constraint.where, Eq(gap, 0))
        region = self.known.with_integers(*self.running).given(*where)
        if S.false in where or region.is_empty():
            return None
        mark, outside = Dummy(), substitute(term, point)
        try:
            left, right = substitute(Tuple(constraint.left, constraint.right).xreplace({term: mark}), point)
        except InputError:
            if not self.keeps(constraint, False):
                return None
            place = ", ".join(f"{symbol} = {value}" for symbol, value in point.items())
            raise InputError(f"At {place}, {self.text} divides by zero. Narrow its range.") from None
        value = S.Zero if (left - right).diff(mark).expand() == 0 else self.padded(outside, region)
        edge = Constraint(tuple(r for r in where if r is not S.true), left, right)
        if not self.keeps(edge, value is not None):
            return None
        if value is None:
            raise OutOfRange(outside, self.text)
        return replace(edge, left=left.xreplace({mark: value}), right=right.xreplace({mark: value}))

    def _clipped(self, constraint: Constraint, term: Expr, region: Region) -> Constraint:
        """The constraint with a sum cut short of the terms outside the range, which are padded with 0."""
        sides = Tuple(constraint.left, constraint.right)
        for total in sides.atoms(Sum):
            span = Range.of(total)
            inside = span.inside(region)
            for own in span.term.atoms(AppliedUndef):
                for bound in (bound for bound in self.bounds(own) if not inside.implies(bound)):
                    gap = bound.gts - bound.lts
                    slope, edge = (
                        gap.diff(span.variable),
                        (span.variable - gap / gap.diff(span.variable)).expand(),
                    )
                    is_zero = (
                        self.padded(own, inside.given(gap < 0)) == 0 == span.term.xreplace({own: S.Zero})
                    )
                    limits = (edge, span.upper) if slope == 1 else (span.lower, edge)
                    old = span.lower if slope == 1 else span.upper
                    is_shorter = old.is_infinite or region.nonnegative(slope * (edge - old))
                    if abs(slope) != 1 or not is_zero or not is_shorter:
                        raise OutOfRange(own.xreplace({span.variable: edge - slope}), self.text)
                    left, right = sides.xreplace({total: Sum(span.term, (span.variable, *limits))})
                    return replace(constraint, left=left, right=right)
        raise OutOfRange(term, self.text)
