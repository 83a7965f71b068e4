"""`Result.evaluate`: the checks on a result and its points, and the form of the answer."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any

import mpmath
import numpy as np
from flint import acb, arb
from sympy import Basic, Expr, Float, Function, Max, Min, Piecewise, Product, Sum, Symbol

from symlink.errors import InputError
from symlink.kernel.problems import Quantity, parameters
from symlink.oracle.arithmetic.numbers import POLE, Value, bits_for, working_precision
from symlink.records.results import ResultRecord
from symlink.report.evaluation.arrays import FLOAT_BITS, GAMMAS, Arrays
from symlink.report.evaluation.balls import Balls
from symlink.report.evaluation.points import Columns, Points, place, read_points
from symlink.report.notation.decimals import known_digits
from symlink.report.text.linear import linear
from symlink.syntax.limits import MAX_PRECISION
from symlink.workers.precision import own_precision

_TOLERANCE = 9e-13
_BATCH = 2**17
_GUARD_BITS = 8


@own_precision()
def evaluate(result: ResultRecord, given: object, digits: object) -> Any:
    formula = _formula(result)
    bits = None if digits is None else bits_for(_digits(digits, formula)) + _GUARD_BITS
    points = _points(result, given, symbols_needed(result))
    at, balls = points.columns, Balls(points.fixed, _is_regular_series(result))
    if not at.count:
        return np.empty(points.shape, object if bits else float)
    with np.errstate(all="ignore"):
        for condition in result.conditions:
            if not (holds := _meets(condition.subs(points.irrational), at, balls)).all():
                where = place({**_point(at, int(holds.argmin())), **points.fixed, **points.irrational})
                raise InputError(f"The formula needs {linear(condition)}, which fails{where}.")
        formula = formula.subs(points.irrational)
        if formula.is_infinite:
            values = np.full(at.count, mpmath.mpf(float(formula)) if bits else float(formula))
        elif bits:
            values = np.array([_number(formula, point, balls, bits) for point in at.exact()], object)
        else:
            values = _floats(formula, at, balls)
    return values.reshape(points.shape) if points.shape else values.item()


def inside(result: ResultRecord, given: Mapping[Any, Any]) -> Any:
    """Which points meet the conditions. Those on a symbol that is not given are passed over."""
    points = _points(result, given, [])
    at, known = points.columns, {*points.columns.arrays, *points.fixed, *points.irrational}
    left = np.arange(at.count)
    with np.errstate(all="ignore"):
        for condition in result.conditions:
            if len(left) and condition.free_symbols <= known:
                left = left[
                    _meets(condition.subs(points.irrational), at.at(left, known), Balls(points.fixed))
                ]
    return np.isin(np.arange(at.count), left).reshape(points.shape)


def symbols_needed(result: ResultRecord) -> list[Symbol]:
    """The variables, and then the parameters of the formula and of its conditions."""
    free = set().union(*(part.free_symbols for part in (_formula(result), *result.conditions)))
    return [*result.variables, *sorted(free - set(result.variables), key=str)]


def whole_symbols(result: ResultRecord) -> set[Symbol]:
    problem = result.problem
    return set(result.variables if problem is None else (*problem.indices, *problem.facts.integers))


def _points(result: ResultRecord, given: object, needed: list[Symbol]) -> Points:
    allowed = [*symbols_needed(result), *(parameters(result.problem) if result.problem else ())]
    return read_points(given, needed, allowed, whole_symbols(result))


def _meets(condition: Basic, at: Columns, balls: Balls) -> Any:
    if _is_exact(at):
        return np.array([balls.value(condition, point, FLOAT_BITS) for point in at.exact()], bool)
    return Arrays(balls).holds(condition, at)


def _is_regular_series(result: ResultRecord) -> bool:
    """Whether it is a sum over a recurrence, so shown to converge, in which no function turns further out.

    The terms of such a sum may be sums themselves, and then no bound on its tail is known.
    """
    if not (isinstance(result.problem, Quantity) and result.problem.given):
        return False
    indices = {index for each in _formula(result).atoms(Sum) for index in each.variables}
    cases = (case.cond for each in _formula(result).atoms(Piecewise) for case in each.args)
    calls = (call for call in _formula(result).atoms(Function, Min, Max) if call.has(*indices))
    return all(call.func in (*GAMMAS, Piecewise) for call in calls) and not any(
        c.has(*indices) for c in cases
    )


def _formula(result: ResultRecord) -> Expr:
    if result.status == "refuted":
        raise InputError("This claim is refuted, so its formula is not evaluated.")
    if result.expression is None or result.status == "unsolved":
        hint = " Its numbers are in `values`." if result.values else ""
        hint = " Its number is `value`." if result.value is not None else hint
        raise InputError(f"This result ({result.status}) has no formula.{hint}")
    return result.expression


def _digits(digits: Any, formula: Expr) -> int:
    most = min((known_digits(number, MAX_PRECISION) for number in formula.atoms(Float)), default=None)
    if isinstance(digits, bool) or not isinstance(digits, Integral) or not 1 <= int(digits) <= MAX_PRECISION:
        raise InputError(f"The number of digits must be a whole number from 1 to {MAX_PRECISION}.")
    if most is not None and int(digits) > most:
        raise InputError(f"The formula holds a constant that is known to only {most} digits.")
    return int(digits)


def _is_exact(at: Columns) -> bool:
    """Whether some values are fractions, or integers too large for NumPy."""
    return any(array.dtype == object for array in at.arrays.values())


def _point(at: Columns, position: int) -> dict[Symbol, Value]:
    return next(at.at(np.array([position]), at.arrays).exact())


def _floats(formula: Expr, at: Columns, balls: Balls) -> Any:
    """A batch at a time, which stays in the processor's cache. Data often repeat their one index."""
    if _is_exact(at):
        return _mended(formula, at, balls, np.full(at.count, np.nan))
    at, places = at.distinct(at.arrays) if len(at.arrays) == 1 else (at, slice(None))
    values, size = np.empty(at.count), at.count if formula.has(Sum, Product) else _BATCH
    for batch in (slice(start, start + size) for start in range(0, at.count, size)):
        arrays = {symbol: array[batch] for symbol, array in at.arrays.items()}
        found = Arrays(balls).value(formula, Columns(arrays, len(values[batch])))
        floats = found.floats()
        values[batch] = np.where(
            (found.error <= _TOLERANCE) | ((floats == 0) & (found.error < 1)), floats, np.nan
        )
    return _mended(formula, at, balls, values)[places]


def _mended(formula: Expr, at: Columns, balls: Balls, values: Any) -> Any:
    """Fills in, from balls, the values that are not finite."""
    unsure = np.flatnonzero(~np.isfinite(values))
    for position, point in zip(unsure, at.at(unsure, at.arrays).exact(), strict=True):
        number = _number(formula, point, balls, FLOAT_BITS)
        if abs(number) > np.finfo(float).max:
            size = mpmath.nstr(number, 3)
            raise InputError(
                f"The value{balls.place(point)} is {size}, too large for a float. Give digits=15."
            )
        if isinstance(number, mpmath.mpc):
            values = values.astype(complex, copy=False)
        values[position] = complex(number) if isinstance(number, mpmath.mpc) else float(number)
    return values


def _number(formula: Expr, point: Mapping[Symbol, Value], balls: Balls, bits: int) -> Any:
    """An mpmath number that keeps its digits, whatever the working precision."""
    value = balls.value(formula, point, bits)
    if value is POLE:
        raise InputError(f"The formula is not finite{balls.place(point)}.")
    with working_precision(bits):
        ball = acb(value) + 0
    if ball.imag.contains(0):
        return mpmath.mp.make_mpf(_middle(ball.real))
    return mpmath.mp.make_mpc((_middle(ball.real), _middle(ball.imag)))


def _middle(ball: arb) -> Any:
    return mpmath.libmp.from_man_exp(*map(int, (0, 0) if ball.contains(0) else ball.mid().man_exp()))
