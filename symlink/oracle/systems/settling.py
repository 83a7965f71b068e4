"""The values of a system's subject, from wider and wider truncations until their digits settle.

The error is the change under the last widening. That is an estimate, and no bound.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

from flint import acb, arb, fmpq
from sympy import Derivative, Rational, Tuple
from sympy.core.function import AppliedUndef

from symlink.kernel.problems import System, expressions_in
from symlink.oracle.arithmetic.numbers import Value, finite, magnitude, plain, working_precision
from symlink.oracle.comparison.samples import Sample
from symlink.oracle.evaluation.evaluator import Evaluator
from symlink.oracle.evaluation.trees import key
from symlink.oracle.failure import Imprecise, Meter, TooCostly, Unable
from symlink.oracle.systems.elimination import Open, solve
from symlink.oracle.systems.stepping import Flow
from symlink.oracle.systems.truncation import Equation, Truncation

Point = tuple[Value, ...]  # the indices, then the time
Values = dict[Point, Value]
_SMALL = 60  # a value this many bits below the largest is judged against that size, as it may be 0
_WIDEST = 20_000
_MOST_BITS = 200_000


class Settled(NamedTuple):
    """`bits` of all the `values` seem right. They are exact or balls where there is no truncation."""

    values: Values
    errors: dict[Point, arb]
    bits: float


def settled(
    system: System,
    sample: Sample,
    moments: Sequence[Value],
    count: int,
    goal: int,
    meter: Meter,
    *,
    wary: bool = False,
) -> Settled:
    """The first `count` values along each index. If `wary`, the states reach past each stated number."""
    rounds: list[Values] = []
    best, bits = None, goal + 2 * _SMALL
    try:
        for turn, size in enumerate(_sizes(system, sample, count, wary)):
            values, is_whole, bits = _round(
                system, sample, moments, count, size, bits, goal + 8 * turn, meter
            )
            if is_whole:
                return Settled(values, dict.fromkeys(values, arb(0)), math.inf)
            rounds.append(values)
            for found in _estimates(rounds, may_extrapolate=wary and not system.time):
                best = found if best is None or found.bits > best.bits else best
            if best is not None and best.bits >= goal:
                break
    except TooCostly:
        if best is None:
            raise
    if best is None:
        raise Unable("it needs too many states")
    return best


def _sizes(system: System, sample: Sample, count: int, wary: bool) -> Iterator[int]:
    numbers = [
        max(abs(n.p), n.q) for part in expressions_in(system.constraints) for n in part.atoms(Rational)
    ]
    numbers += [abs(value) for value in sample.values() if type(value) is int]
    size = max(count + 6, 2 * max(numbers, default=0) if wary else 0)
    while size <= _WIDEST:
        yield size
        size = size * 3 // 2 if system.time else 2 * size


def _round(
    system: System,
    sample: Sample,
    moments: Sequence[Value],
    count: int,
    size: int,
    bits: int,
    goal: int,
    meter: Meter,
) -> tuple[Values, bool, int]:
    """The values on one truncation, whether those are final, and the precision that it took."""
    if system.time:
        with working_precision(goal + 3 * _SMALL + goal // 4):
            return (
                _stepped(Truncation(system, Evaluator(sample, meter), size), moments, count, goal + _SMALL),
                False,
                bits,
            )
    failure: Exception = Imprecise("shooting loses too many digits")
    while bits < _MOST_BITS:
        with working_precision(bits):
            truncation = Truncation(system, Evaluator(sample, meter), size)
            equations = [equation for each in system.constraints for equation in truncation.equations(each)]
            meter.spend(sum(len(equation.monomials) for equation in equations) * bits / 2000)
            try:
                is_whole = solve(truncation, equations, in_balls=size > 2 * count + 12)
                values = _read(truncation, count, ())
                errors = {point: acb(value).rad() for point, value in values.items()}
                if _bits(values, errors) >= goal + 10:
                    # The values count as settled only once any total that was not needed holds too.
                    miss = sum(abs(_residual(equation, truncation)) for equation in truncation.unused)
                    if miss != 0:
                        values, is_whole = (
                            {p: v + acb(miss).mid() * size.bit_length() for p, v in values.items()},
                            False,
                        )
                    return values, is_whole and truncation.cut(system.subject) == system.subject, bits
            except Imprecise as error:
                failure = error
            except Open as error:
                if (
                    bits > 64 * goal
                    or not any(type(value) is acb for value in sample.values())
                    and size <= 2 * count + 12
                ):
                    raise
                failure = error
        bits *= 2
    raise failure


def _residual(equation: Equation, truncation: Truncation) -> acb:
    return sum(
        (
            math.prod(map(truncation.values.__getitem__, states), start=acb(weight))
            for weight, states, _ in equation.monomials
        ),
        acb(0),
    )


def started(truncation: Truncation, bits: int) -> Flow:
    """The flow of a system in time, at its initial values."""
    system = truncation.system
    sides = {each: Tuple(each.left, each.right) for each in system.constraints}
    initial = [each for each in sides if not any(t.has(system.time) for t in sides[each].atoms(AppliedUndef))]
    solve(truncation, [equation for each in initial for equation in truncation.equations(each)])
    changes = [
        equation for each in sides if sides[each].has(Derivative) for equation in truncation.equations(each)
    ]
    return Flow(truncation, changes, truncation.evaluator.compile(system.start)({}), bits)


def _stepped(truncation: Truncation, moments: Sequence[Value], count: int, bits: int) -> Values:
    system, flow = truncation.system, started(truncation, bits)
    values: Values = {}
    for moment in moments:
        flow.advance(moment)
        values |= _read(truncation, count, (moment,) * len(system.times))
    return values


def _read(truncation: Truncation, count: int, moment: Point) -> Values:
    system, evaluator = truncation.system, truncation.evaluator
    names = [key(symbol) for symbol in (*system.indices, *system.times)]
    subject = evaluator.compile(truncation.cut(system.subject))
    lines = []
    for index in system.indices:
        tests = [
            evaluator.compile(b)
            for b in system.domain
            if b.free_symbols & {*system.indices, system.time} == {index}
        ]
        lows = [evaluator.compile(b.rhs)({}) for b in system.domain if b.lhs == index and b.rel_op == ">="]
        near = range(low := int(lows[0]) if lows else -(count // 2), low + count)
        lines.append(list(islice((n for n in near if all(test({key(index): n}) for test in tests)), count)))
    points = ((*point, *moment) for point in product(*lines))
    return {point: plain(finite(subject(dict(zip(names, point, strict=True))))) for point in points}


def _bits(values: Values, errors: dict[Point, arb]) -> float:
    sizes = {point: magnitude(abs(acb(value)).mid()) for point, value in values.items()}
    floor = max(0.0 if (top := max(sizes.values(), default=0.0)) == -math.inf else top, -math.inf) - _SMALL
    return min(
        (max(sizes[p], floor) - magnitude(error) for p, error in errors.items() if error != 0),
        default=math.inf,
    )


def _estimates(rounds: list[Values], *, may_extrapolate: bool) -> Iterator[Settled]:
    """The last values; and those that are left when errors that fall as powers of the size are taken out."""
    with working_precision(4096):
        while len(rounds) > 1:
            last, before = rounds[-1], rounds[-2]
            errors = {point: abs(acb(last[point]) - before[point]).mid() * 2 for point in last}
            if len(rounds) < 3 or _is_closing(rounds[-3:]):
                yield Settled(last, errors, _bits(last, errors))
            if not (may_extrapolate and len(rounds) > 4 and _is_closing(rounds[-3:])):
                return
            rounds = [_aitken(*three) for three in zip(rounds, rounds[1:], rounds[2:], strict=False)]


def _is_closing(three: Sequence[Values]) -> bool:
    """Whether the changes shrink by at least a third, so that twice the last one covers those to come."""
    old, new = (max(abs(acb(b[p]) - a[p]).mid() for p in a) for a, b in zip(three, three[1:], strict=False))
    return bool(new <= old * fmpq(2, 3))


def _aitken(first: Values, second: Values, third: Values) -> Values:
    def limit(a: acb, b: acb, c: acb) -> acb:
        bend = c - 2 * b + a
        return c if bend.contains(0) else (c - (c - b) ** 2 / bend).mid()

    return {point: limit(*(acb(values[point]).mid() for values in (first, second, third))) for point in third}
