"""The integer points of a domain, for one choice of the parameters."""

import math
import operator
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import count, islice, product

from sympy import And, Basic, Symbol
from sympy.logic.boolalg import Boolean

from symlink.oracle.evaluation.evaluator import Evaluator
from symlink.oracle.evaluation.landmarks import landmarks
from symlink.oracle.evaluation.trees import key, scopes, symbols_of
from symlink.oracle.failure import Undefined
from symlink.oracle.iteration.terms import Point

Row = tuple[int, ...]  # (c, a, b, ...) stands for c + a i + b j + ... >= 0

_BARREN = 3000  # places to try in a row before concluding that no more points will come


class Grid:
    """The points that meet `domain`, in natural order.

    That order runs through shells of growing distance from the lowest corner, so along the antidiagonals of a
    quadrant and along the rows of a triangle. With `scale`, the one index is the corner times its powers.
    """

    def __init__(
        self, indices: Sequence[Symbol], domain: Iterable[Boolean], evaluator: Evaluator, scale: int = 1
    ) -> None:
        self.indices, self.scale = tuple(indices), scale
        self.scope = scopes(indices)
        conditions = [part for c in domain for part in (c.args if isinstance(c, And) else (c,))]
        self._inside = evaluator.conjunction(conditions)
        rows = [row for condition in conditions for row in linear_rows(condition, indices, evaluator)]
        self._bounds = _projections(rows, len(indices))
        self._ranges: dict[Point, tuple[int | None, int | None]] = {}
        self._open = [len({row[-1] > 0 for row in bounds}) < 2 for bounds in self._bounds]
        # Conditions may raise the lowest point, but the powers start from the first bound, the domain's.
        self._seed = -(rows[0][0] // rows[0][1]) if scale > 1 else 0
        self.corner = self.place((0,) * len(indices))

    def __contains__(self, point: Point) -> bool:
        if self.scale > 1 and point != self.place((self._exponent(point[0]),)):
            return False
        try:
            return bool(self._inside(self.scope(point)))
        except Undefined:
            return False

    def _among(self, points: Iterable[Point]) -> list[Point]:
        return [*filter(self.__contains__, points)]

    def _range(self, prefix: Point) -> tuple[int | None, int | None]:
        """The bounds of the next index."""
        if prefix in self._ranges:
            return self._ranges[prefix]
        lows, highs = [], []
        for *known, slope in self._bounds[len(prefix)]:
            rest = known[0] + sum(map(operator.mul, known[1:], prefix))
            if slope > 0:
                lows.append(-(rest // slope))
            else:
                highs.append(rest // -slope)
        return self._ranges.setdefault(prefix, (max(lows, default=None), min(highs, default=None)))

    def _coordinate(self, prefix: Point, offset: int) -> int:
        if self.scale > 1:
            return self._seed * self.scale**offset
        low, high = self._range(prefix)
        if low is not None:
            return low + offset
        return high - offset if high is not None else (offset + 1) // 2 * (1 if offset % 2 else -1)

    def _exponent(self, n: int) -> int:
        return next(e for e in count() if abs(self._seed) * self.scale**e >= abs(n) or not self._seed)

    def place(self, offsets: Iterable[int]) -> Point:
        """The point that lies so many steps along each axis. It may be outside the domain."""
        point: Point = ()
        for offset in offsets:
            point += (self._coordinate(point, offset),)
        return point

    def offsets(self, point: Point) -> Point:
        """The inverse of `place`."""
        if self.scale > 1:
            return (self._exponent(point[0]),)
        ranges = [self._range(point[:axis]) for axis in range(len(point))]
        return tuple(
            x - low if low is not None else high - x if high is not None else 2 * abs(x) - (x > 0)
            for x, (low, high) in zip(point, ranges, strict=True)
        )

    def order(self, point: Point) -> tuple[int, Point]:
        offsets = self.offsets(point)
        return sum(offset for offset, is_open in zip(offsets, self._open, strict=True) if is_open), offsets

    def walk(self) -> Iterator[Point]:
        """Every point, in natural order."""
        barren = 0
        for distance in count() if any(self._open) else (0,):
            barren += 1
            for point in self._shell((), distance):
                barren += 1
                if point in self:
                    barren = 0
                    yield point
                elif barren > _BARREN:
                    return
            if barren > _BARREN:
                return

    def _shell(self, prefix: Point, distance: int) -> Iterator[Point]:
        axis = len(prefix)
        if axis == len(self.indices):
            yield prefix
        elif self._open[axis]:
            for offset in range(distance + 1) if any(self._open[axis + 1 :]) else (distance,):
                yield from self._shell((*prefix, self._coordinate(prefix, offset)), distance - offset)
        else:
            low, high = self._range(prefix)
            assert low is not None and high is not None
            for x in range(low, high + 1):
                yield from self._shell((*prefix, x), distance)

    def block(self, side: int) -> list[Point]:
        """The points within `side` steps of the corner along each axis; or, failing any, the first few."""
        points: list[Point] = [()]
        for _ in self.indices:
            points = [(*prefix, x) for prefix in points for x in self._axis(prefix, side)]
        return self._among(points) or list(islice(self.walk(), side))

    def _axis(self, prefix: Point, side: int) -> Iterable[int]:
        first, second = self._coordinate(prefix, 0), self._coordinate(prefix, 1)
        if self.scale == 1 and second == first + 1 and self._range(prefix)[0] is not None:
            return range(first, first + side)
        return [self._coordinate(prefix, offset) for offset in range(side)]

    def far(self, distance: int) -> list[Point]:
        """Points that far out along each edge, beside it, and on the diagonal."""
        steps = (0, 1, distance, distance + 1) if len(self.indices) < 3 else (1, distance)
        points = map(self.place, product(steps, repeat=len(self.indices)))
        return self._among(points)

    def around(self, nodes: Iterable[Basic], evaluator: Evaluator, marks: Iterable[int] = ()) -> list[Point]:
        """Points near `marks` and the landmarks of `nodes`, along each axis and where they cross."""
        corner, moving, marked = self.scope(self.corner), _moving(tuple(nodes), self.indices), set(marks)
        own = [landmarks(moving, index, evaluator)(corner) for index in self.indices]
        points: list[Point] = [()]
        for axis in range(len(own)):
            places = marked.union(*own[axis:])  # a triangle reaches a far column only in a far row
            points = [(*prefix, x) for prefix in points for x in self._beside(prefix, places)]
        return self._among(points)

    def _beside(self, prefix: Point, places: set[int]) -> list[int]:
        if self.scale > 1:
            return sorted({self._coordinate((), self._exponent(x) + step) for x in places for step in (0, 1)})
        low, high = self._range(prefix)
        near = {x + step for x in places for step in range(-1, 4)}
        near |= {self._coordinate(prefix, n) for n in range(3)}
        if high is not None:
            near |= {high - 1, high}
        return sorted(x for x in near if (low is None or x >= low) and (high is None or x <= high))


@lru_cache(maxsize=16)
def _moving(nodes: tuple[Basic, ...], indices: tuple[Symbol, ...]) -> tuple[Basic, ...]:
    return tuple(node for node in nodes if not symbols_of(node).isdisjoint(indices))


def linear_rows(condition: Boolean, indices: Sequence[Symbol], evaluator: Evaluator) -> list[Row]:
    """A linear equation or inequality as rows of integers; no rows for any other condition."""
    gap = evaluator.gap(condition)
    if gap is None or condition.rel_op == "!=":
        return []
    row = (gap.start, *(gap.slopes.get(key(index), 0) for index in indices))
    common = math.lcm(*(int(entry.denominator) for entry in row))
    first, *slopes = (int((entry * common).numerator) for entry in row)
    sides = {"<": (-1,), "<=": (-1,), "==": (1, -1)}.get(condition.rel_op, (1,))
    strict = condition.rel_op in ("<", ">")
    return [(side * first - strict, *(side * slope for slope in slopes)) for side in sides]


def _projections(rows: list[Row], size: int) -> list[list[Row]]:
    """For each index, its bounds in terms of the indices before it, by Fourier-Motzkin elimination."""
    bounds: list[list[Row]] = []
    for _ in range(size):
        bounds.insert(0, [row for row in rows if row[-1] != 0])
        joined = [
            tuple(a * -high[-1] + b * low[-1] for a, b in zip(low, high, strict=True))
            for low, high in product(bounds[0], repeat=2)
            if low[-1] > 0 > high[-1]
        ]
        rows = [row[:-1] for row in (*rows, *joined) if row[-1] == 0]
    return bounds
