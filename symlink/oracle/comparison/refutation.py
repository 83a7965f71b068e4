"""The search for the first point at which a claim fails.

It walks the domain in natural order, then probes landmarks and far points. From a failure far out it
bisects back towards the corner, and walks on to that point as far as the cost allows.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice, product, takewhile

from sympy import Expr, S, Symbol

from symlink.kernel.problems import Recurrence
from symlink.oracle.comparison.samples import Sample
from symlink.oracle.comparison.sides import Setting
from symlink.oracle.comparison.trial import Trial
from symlink.oracle.evaluation.landmarks import constants, with_divisors
from symlink.oracle.failure import TooCostly, Unable, Undefined
from symlink.oracle.iteration.precision import goal_for
from symlink.oracle.iteration.terms import Point
from symlink.records.results import Counterexample

_STEPS = 100_000  # for each stage of the search
_HINT_STEPS = 1_000_000
_FARTHEST = 200_000
_FINE_BITS = 4000  # the first few points are compared this closely, whatever the claim looks like
_POINT_STEPS = 10


def first_failure(setting: Setting, near: list[Mapping[Symbol, Expr]], digits: int) -> Counterexample | None:
    written = constants(setting.parts)
    goal = (
        goal_for(digits) + min(max(written, default=0).bit_length(), 30_000) + (0 if setting.nesting else 200)
    )
    searches = []
    for sample in _samples(setting, near):
        try:
            searches.append(_Search(setting, sample, goal, digits))
        except (Undefined, Unable):
            continue
    stages = (
        lambda search, share: search.close_by(),
        lambda search, share: search.among(search.hinted(near), _HINT_STEPS * share),
        lambda search, share: search.among(search.marked(()), _HINT_STEPS * share),
        lambda search, share: search.among(search.distant(with_divisors(written)), _STEPS * share),
        lambda search, share: search.walk(_STEPS * share),
    )
    for stage in stages:
        failures = [
            (s, point) for n, s in enumerate(searches) if (point := stage(s, 1 / (1 + n) ** 2)) is not None
        ]
        for search, point in sorted(failures, key=lambda failure: failure[0].grid.order(failure[1])):
            if search.is_well_posed():
                return search.first(point)
    return None


def _samples(setting: Setting, near: list[Mapping[Symbol, Expr]]) -> list[Sample]:
    sampler = setting.sampler
    hinted = [sampler.at(point) for point in near if not point.keys().isdisjoint(setting.parameters)]
    marks = sorted(mark for mark in with_divisors(constants(setting.parts)) if 6 < mark < _FARTHEST)[-3:]
    samples: list[Sample] = []
    for sample in chain(
        islice(sampler.ordinary(), 6),
        hinted[:8],
        sampler.special(setting.parts),
        sampler.past(marks),
        sampler.near_ends(),
        sampler.plain(),
        () if setting.nesting else sampler.across(),
    ):
        if sample is not None and sample not in samples:
            samples.append(sample)
    return samples


class _Search:
    """The search for one choice of the parameters."""

    def __init__(self, setting: Setting, sample: Sample, goal: int, digits: int) -> None:
        self._setting = setting
        self._trial = Trial(setting, sample, goal, digits, absolute=not setting.nesting)
        self._fine = self._trial if setting.nesting else Trial(setting, sample, goal + _FINE_BITS, digits)
        self.grid = self._trial.grid
        self._verdicts: dict[Point, Counterexample | None] = {}
        self._undefined = False

    def _fails(self, point: Point, trial: Trial | None = None) -> bool:
        trial = trial or self._trial
        if point not in self._verdicts:
            try:
                trial.meter.spend(_POINT_STEPS)
                outcome = trial.compare(point)
            except TooCostly:
                trial.meter.left -= 10 * _POINT_STEPS
                return False
            except Undefined:
                self._undefined, outcome = True, 0
            except Unable:
                trial.meter.left -= 100 * _POINT_STEPS
                outcome = 0
            self._verdicts[point] = outcome if isinstance(outcome, Counterexample) else None
        return self._verdicts[point] is not None

    def is_well_posed(self) -> bool:
        """False if these parameters make the recurrence break down somewhere near the corner."""
        if not (self._setting.parameters and isinstance(self._setting.problem, Recurrence)):
            return True
        self._trial.meter.left = _STEPS
        for point in islice(self.grid.walk(), 30):
            self._fails(point)
        return not self._undefined

    def among(self, points: Iterable[Point], steps: float, trial: Trial | None = None) -> Point | None:
        meter = (trial or self._trial).meter
        meter.left = steps
        affordable = takewhile(lambda point: meter.left >= _POINT_STEPS, points)
        return next((point for point in affordable if self._fails(point, trial)), None)

    def close_by(self) -> Point | None:
        found = self.among(islice(self.grid.walk(), 4), 4 * _STEPS, self._fine)
        count = 6 if self._setting.nesting else 40 * len(self.grid.indices)
        return found if found is not None else self.among(islice(self.grid.walk(), count), _STEPS)

    def walk(self, steps: float) -> Point | None:
        count = 30 if self._setting.nesting else 200 if self.grid.scale > 1 else 4000
        return self.among(islice(self.grid.walk(), count), steps)

    def hinted(self, near: list[Mapping[Symbol, Expr]]) -> list[Point]:
        """Points at and just past each hint, whose missing indices are near the corner or near the others."""
        points: set[Point] = set()
        for hint in near:
            given = {s: int(v) for s in self.grid.indices if s in hint and (v := S(hint[s])).is_Integer}
            axes = [
                {
                    x + step
                    for x in ([given[s]] if s in given else [start, *given.values()])
                    for step in range(-1, 4)
                }
                for s, start in zip(self.grid.indices, self.grid.corner, strict=True)
            ]
            points.update(point for point in product(*axes) if point in self.grid)
        return self._by_cost(points)

    def marked(self, marks: Iterable[int]) -> list[Point]:
        return self._by_cost(self.grid.around(self._setting.parts, self._trial.evaluator, marks))

    def distant(self, written: set[int]) -> list[Point]:
        reaches = (
            (50, 120) if self._setting.nesting or self.grid.scale > 1 else (50, 120, 300, 1000, 2500, 5000)
        )
        marks = sorted(mark for mark in written if 8 < mark < _FARTHEST)[
            -12 // max(1, len(self.grid.indices)) ** 2 :
        ]
        return self._by_cost(chain(self.marked(marks), *map(self.grid.far, reaches)))

    def _by_cost(self, points: Iterable[Point]) -> list[Point]:
        """Points on an edge first: a far point inside needs the whole rectangle below it."""
        costs = {point: math.prod(abs(offset) + 1 for offset in self.grid.offsets(point)) for point in points}
        return sorted((point for point in costs if costs[point] < _HINT_STEPS), key=lambda p: (costs[p], p))

    def first(self, point: Point) -> Counterexample | None:
        self._trial.meter.left = _HINT_STEPS
        point = self._descend(point)
        earlier = self.among(takewhile(point.__ne__, self.grid.walk()), 2 * _STEPS)
        if earlier is None and self._trial.meter.left < _POINT_STEPS:
            earlier = self.among(self._edges_before(point), 2 * _STEPS)
        return self._verdicts[point if earlier is None else earlier]

    def _descend(self, point: Point) -> Point:
        offsets = list(self.grid.offsets(point))
        for axis in (*range(len(point)), *range(len(point))):
            passes = -1
            while offsets[axis] - passes > 1:
                middle = (offsets[axis] + passes) // 2
                nearer = self.grid.place([*offsets[:axis], middle, *offsets[axis + 1 :]])
                if nearer in self.grid and self._fails(nearer):
                    point, offsets[axis] = nearer, middle
                else:
                    passes = middle
        return point

    def _edges_before(self, point: Point) -> Iterator[Point]:
        """For when the walk is too long: points along the edges, and along the lines through `point`."""
        limit, offsets = self.grid.order(point), self.grid.offsets(point)
        lines = product(range(len(point)), ((0,) * len(point), offsets), range(limit[0] + 1))
        points = {self.grid.place([*base[:axis], x, *base[axis + 1 :]]) for axis, base, x in lines}
        ranked = sorted((self.grid.order(p), p) for p in points if p in self.grid)
        return (p for order, p in ranked if order < limit)
