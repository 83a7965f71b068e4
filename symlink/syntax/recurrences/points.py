"""Concrete points of a region, so that a complaint about a problem can name the term at fault."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from sympy import Expr, Function, Integer, S, Symbol, ceiling, floor

from symlink.kernel.problems import Recurrence
from symlink.kernel.regions.region import Region, equality

_SPREAD = 12  # values tried for each symbol
_TRIES = 60

Point = dict[Symbol, Expr]


def first_point(region: Region, indices: Sequence[Symbol]) -> Point | None:
    """A low point of the region, with values for its integer parameters too; None if none is found."""
    symbols = [*sorted(region.integers - set(indices), key=str), *indices]
    for point in islice(_points(region, symbols), _TRIES):
        if all(relation.subs(point) is not S.false for relation in region.others):
            return point
    return None


def _points(region: Region, symbols: Sequence[Symbol]) -> Iterator[Point]:
    if not symbols:
        yield {}
        return
    low, high = region.bounds(symbols[0])
    if low is not None:
        values = [ceiling(low) + step for step in range(_SPREAD)]
    else:
        values = [floor(high) - step if high is not None else Integer(step + 1) for step in range(_SPREAD)]
    for value in values:
        narrower = region.given(equality(symbols[0], value))
        if not narrower.is_empty():
            yield from ({symbols[0]: value, **rest} for rest in _points(narrower, symbols[1:]))


def in_general(point: Point, starts: Mapping[Symbol, Expr]) -> Point:
    """The indices of a point, counted from their starts, which may be symbolic: m + 1 instead of 2."""
    return point | {index: start + point[index] - start.subs(point) for index, start in starts.items()}


def term_at(recurrence: Recurrence, point: Point) -> Expr:
    return Function(recurrence.name)(*(point[index] for index in recurrence.indices))
