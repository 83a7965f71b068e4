"""The cross-check: a claim against the problem at edges, corners, landmarks and far points."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from symlink.kernel.problems import Recurrence
from symlink.oracle.arithmetic.numbers import bits_for
from symlink.oracle.comparison.samples import Sample
from symlink.oracle.comparison.sides import Setting
from symlink.oracle.comparison.trial import Trial
from symlink.oracle.failure import TooCostly, Unable, Undefined
from symlink.oracle.iteration.points import Grid
from symlink.oracle.iteration.precision import goal_for, sure_digits
from symlink.oracle.iteration.terms import Point
from symlink.records.results import Agreement, Counterexample

_NEAR_STEPS = 400_000
_LANDMARK_STEPS = 150_000
_FAR_STEPS = 6_000
_FARTHEST = 10**6


class _Effort(NamedTuple):
    """A costly check takes fewer samples and points: after so many steps, it settles for the least."""

    samples: int
    least_samples: int
    least_points: int
    steps: int = 12_000


_USUAL = _Effort(samples=4, least_samples=3, least_points=8)
_COSTLY = _Effort(samples=2, least_samples=1, least_points=2)


def agreement(setting: Setting, digits: int) -> Agreement | Counterexample:
    effort = _COSTLY if setting.is_costly else _USUAL
    found: list[int] = []
    seen: list[Sample] = []
    failure: Exception = Unable("no values of the parameters meet the conditions")
    passed, spent = 0, 0.0

    def ordinary() -> Iterator[Sample]:
        for sample in setting.sampler.ordinary():
            yield sample
            if passed >= (effort.samples if spent < effort.steps else effort.least_samples):
                return
            if spent > _NEAR_STEPS and not passed:
                return

    special = setting.sampler.special([setting.claim] if setting.is_costly else setting.parts)
    for sample in chain(ordinary(), special):
        if sample in seen:
            continue
        seen.append(sample)
        trial = Trial(setting, sample, goal_for(digits), digits)
        try:
            outcome = _check(trial, digits, effort, thorough=not passed)
        except (Undefined, Unable) as error:
            failure = error
            continue
        finally:
            spent += trial.meter.spent
        if isinstance(outcome, Counterexample):
            return outcome
        found += outcome
        passed += 1
    if not found:
        raise Unable(f"the problem could not be evaluated: {failure}")
    return Agreement(min(found), len(found))


def _check(trial: Trial, digits: int, effort: _Effort, thorough: bool) -> list[int] | Counterexample:
    """The digits that agree at each point. Where a recurrence is undefined, its sample is given up."""
    near, landmarks, far = _points(trial, thorough)
    found: list[int] = []
    goal = goal_for(digits)
    wrong, enough = None, effort.steps if thorough else effort.steps / 4
    failure: Exception = Unable("its domain is empty")
    for points, steps in ((near, _NEAR_STEPS), (landmarks, _LANDMARK_STEPS), (far, _FAR_STEPS)):
        trial.meter.left = steps
        for point in points:
            if points is near and trial.meter.spent > enough and len(found) >= effort.least_points:
                break
            try:
                outcome = trial.bits_at(point)
                if isinstance(outcome, Counterexample):
                    wrong = wrong or outcome
                elif outcome >= goal:
                    found.append(digits)
                elif points is near or outcome >= bits_for(min(found, default=digits)):
                    found.append(sure_digits(outcome, digits))
            except Undefined as error:
                if trial.setting.parameters and isinstance(trial.setting.problem, Recurrence):
                    raise
                failure = error
            except Unable as error:
                if points is near and not (isinstance(error, TooCostly) and found) and not wrong:
                    raise
                failure = error
        if wrong:
            return wrong
    if not found:
        raise failure
    return found


def _points(trial: Trial, thorough: bool) -> tuple[list[Point], list[Point], list[Point]]:
    grid, setting = trial.grid, trial.setting
    rank = min(len(grid.indices), 4)
    iterated = isinstance(setting.problem, Recurrence)
    if setting.is_costly:
        return grid.block((1, 4, 3, 2, 2)[rank] if thorough else 2), [], []
    if setting.nesting:
        side, reach = (1, 6, 3, 2, 2)[rank], 17
    elif thorough:
        side = (1, 24, 30 if iterated and not setting.parameters else 10, 5, 3)[rank]
        reach = (0, 100 if iterated and not setting.parameters else 50, 34, 12, 6)[rank]
    else:
        side, reach = (1, 10, 6, 3, 2)[rank], (0, 30, 12, 6, 4)[rank]
    near, far = _usual_points(grid, side, reach if grid.scale == 1 else 40)
    marked = set(grid.around(setting.parts, trial.evaluator)).difference(near)
    landmarks = sorted([point for point in marked if max(map(abs, point)) < _FARTHEST], key=grid.order)
    return near, landmarks, [point for point in far if point not in landmarks]


@lru_cache(maxsize=2)  # one grid mostly serves all the samples
def _usual_points(grid: Grid, side: int, reach: int) -> tuple[list[Point], list[Point]]:
    near = sorted(grid.block(side), key=lambda point: sum(map(abs, point)))
    return near, sorted(set(grid.far(reach)).difference(near), key=grid.order)
