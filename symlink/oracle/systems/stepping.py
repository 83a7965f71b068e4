"""A truncated system, stepped in time at high precision.

Constant linear rates are summed as a Taylor series. Any others go by the midpoint rule, extrapolated to step
length 0, as Gragg, Bulirsch and Stoer do.
"""

from collections.abc import Callable, Iterator

from flint import acb, arb

from symlink.oracle.arithmetic.numbers import Value, real
from symlink.oracle.failure import Unable
from symlink.oracle.systems.elimination import Open
from symlink.oracle.systems.truncation import Equation, Truncation

Vector = list[arb]
_SHORTEST_STEP = 2**-40


def _number(value: Value) -> arb:
    return arb(real(value))


class Flow:
    """`truncation.values` holds the state at `now`. Each step is good to about `bits` bits of the largest."""

    def __init__(self, truncation: Truncation, equations: list[Equation], now: Value, bits: int) -> None:
        self.truncation, self.now, self.bits = truncation, _number(now), bits
        by_state = {equation.changing: equation for equation in equations}
        if lacking := [state for state in truncation.states if state not in by_state]:
            raise Open(lacking[0], lacks_rate=True)
        places = {state: place for place, state in enumerate(truncation.states)}
        # A function that varies gets a place after the states, where its value of the moment stands.
        self._varying: dict[tuple[Callable[[Value], Value], int], int] = {}
        self._rows: list[list[tuple[arb, list[int]]]] = []
        for equation in map(by_state.__getitem__, truncation.states):
            self._rows.append([])
            for weight, states, varying in equation.monomials:
                functions = ((f, power) for f, power in ((varying, 1), (equation.inertia.varying, -1)) if f)
                slots = [
                    self._varying.setdefault(pair, len(places) + len(self._varying)) for pair in functions
                ]
                share = -_number(weight) / _number(equation.inertia.weight)
                self._rows[-1].append((share, [*slots, *map(places.__getitem__, states)]))
        self._cost = sum(map(len, self._rows)) + 20 * len(self._varying) + 2 * len(places)
        self._is_linear = not self._varying and all(len(f) == 1 for row in self._rows for _, f in row)
        self._length: arb | None = None

    def advance(self, until: Value) -> None:
        states, end = self.truncation.states, _number(until)
        vector = [_number(self.truncation.values[state]) for state in states]
        while (left := (end - self.now).mid()) > 2.0**-self.bits:
            length = left if self._length is None or left < self._length else self._length
            later = self._step(vector, length)
            if later is not None:
                vector, self.now = later, self.now + length
            elif length < _SHORTEST_STEP:
                raise Unable("the solution seems to blow up")
            else:
                self._length = length / 2
        self.truncation.values = dict(zip(states, map(acb, vector), strict=True))

    def _step(self, vector: Vector, length: arb) -> Vector | None:
        tolerance = (
            max((abs(value) for value in vector), default=arb(1)).max(arb(2) ** -20) * arb(2) ** -self.bits
        )
        for estimate, change in (self._taylor if self._is_linear else self._extrapolated)(vector, length):
            largest = max(abs(value.mid()) for value in change)
            if not largest.is_finite() or largest > tolerance * arb(2) ** (self.bits + 50):
                return None
            if largest < tolerance:
                return [value.mid() for value in estimate]
        return None

    def _rates(self, now: arb, vector: Vector) -> Vector:
        self.truncation.evaluator.meter.spend(self._cost / 30)
        if self._varying:
            self.truncation.values = dict(zip(self.truncation.states, map(acb, vector), strict=True))
            vector = [*vector, *(_number(function(acb(now))) ** power for function, power in self._varying)]
        rates = []
        for row in self._rows:
            total = arb(0)
            for weight, factors in row:
                for place in factors:
                    weight = weight * vector[place]
                total += weight
            rates.append(total)
        return rates

    def _taylor(self, vector: Vector, length: arb) -> Iterator[tuple[Vector, Vector]]:
        term = vector
        for order in range(1, 4 * self.bits):
            scale = length / order
            term = [rate * scale for rate in self._rates(self.now, term)]
            vector = [value + change for value, change in zip(vector, term, strict=True)]
            yield vector, term

    def _extrapolated(self, vector: Vector, length: arb) -> Iterator[tuple[Vector, Vector]]:
        first, row = self._rates(self.now, vector), []  # type: ignore[var-annotated]
        for level in range(1, self.bits // 8 + 8):
            step = length / (2 * level)
            before, here = vector, [value + step * rate for value, rate in zip(vector, first, strict=True)]
            for count in range(1, 2 * level):
                rates, twice = self._rates(self.now + count * step, here), 2 * step
                before, here = (
                    here,
                    [(old + twice * rate).mid() for old, rate in zip(before, rates, strict=True)],
                )
            new = [here]
            for back, older in enumerate(row, 1):
                weight = arb((level - back) ** 2) / (level**2 - (level - back) ** 2)
                new.append(
                    [value + (value - old) * weight for value, old in zip(new[-1], older, strict=True)]
                )
            if level > 2:
                yield new[-1], [value - old for value, old in zip(new[-1], row[-1], strict=True)]
            row = new
