"""The parts of a formula at single points, by the oracle's arithmetic, at whatever precision they need."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from flint import acb
from sympy import Basic, Symbol

from symlink.errors import InputError
from symlink.oracle.arithmetic.numbers import Value, magnitude
from symlink.oracle.evaluation.evaluator import Evaluator
from symlink.oracle.evaluation.summation import nesting
from symlink.oracle.evaluation.trees import key
from symlink.oracle.failure import Meter, Unable, Undefined
from symlink.oracle.iteration.precision import Ladder
from symlink.report.evaluation.points import place

_STEPS, _STEPS_OF_SERIES = 3_000_000, 900_000  # for one value
_ZERO_BITS = 10_000  # what cancels to below 2^-this is taken as 0


class Balls:
    """`fixed` holds the symbols that have one value for all points.

    The tail of a series is bounded, unless it `extrapolates`.
    """

    def __init__(self, fixed: Mapping[Symbol, Value], extrapolates: bool = False) -> None:
        self.fixed, self._extrapolates = fixed, extrapolates
        self._meter = Meter(_STEPS)
        self._ladders: dict[tuple[Basic, int], tuple[Ladder[Value], int]] = {}

    def value(self, node: Basic, point: Mapping[Symbol, Value], bits: int) -> Value:
        """An exact number, a truth value, a pole, or a ball that is right to so many bits."""

        def judge(value: Value) -> tuple[float, bool]:
            merit = _sure_bits(value)
            return merit, merit >= bits

        ladder, self._meter.left = self._ladder(node, bits)
        try:
            value, merit = ladder.climb(point, judge)  # type: ignore[arg-type]
            if merit < bits:
                raise Unable("too few of its digits are sure")
        except Undefined as error:
            raise InputError(f"The formula has no value{self.place(point)}: {error}.") from None
        except Unable as error:
            raise InputError(f"The formula cannot be evaluated{self.place(point)}: {error}.") from None
        return 0 if type(value) is acb and value.contains(0) else value

    def place(self, point: Mapping[Symbol, Value]) -> str:
        return place({**point, **self.fixed})

    def _ladder(self, node: Basic, bits: int) -> tuple[Ladder[Value], int]:
        def build() -> Callable[[Any], Value]:
            compiled = Evaluator(self.fixed, self._meter, self._extrapolates).compile(node)
            return lambda point: compiled({key(symbol): value for symbol, value in point.items()})

        if (node, bits) not in self._ladders:
            depth = nesting(node)
            self._ladders[node, bits] = Ladder(build, bits, depth), _STEPS_OF_SERIES if depth else _STEPS
        return self._ladders[node, bits]


def _sure_bits(value: Value) -> float:
    if type(value) is not acb or value.is_exact():
        return math.inf
    if not value.is_finite():
        return -math.inf
    size = -_ZERO_BITS if value.contains(0) else magnitude(value.abs_lower())
    return size - magnitude(value.rad())
