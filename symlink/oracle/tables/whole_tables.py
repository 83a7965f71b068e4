"""Whole tables of a recurrence in one or two indices: as float64, as exact rationals, or as balls.

A table is indexed from 0 to `size` along each axis, and holds 0 outside the domain. `given` defines other
sequences that the rules mention. With `symmetric`, the caller promises that u(i,j) = u(j,i).

>>> from sympy import Eq, Function, S, symbols
>>> (n,), a = symbols("n,"), Function("a")
>>> halving = Recurrence("a", (n,), (n >= 1,), (Rule((Eq(n, 1),), S(1), S(1)), Rule((), S(2), a(n - 1))))
>>> float_table(halving, 3).tolist()
[0.0, 1.0, 0.5, 0.25]
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from flint import arb, ctx
from numpy.typing import NDArray
from sympy import Expr, Piecewise, S, Symbol, piecewise_fold
from sympy.logic.boolalg import Boolean

from symlink.deadline import paced
from symlink.kernel.problems import Recurrence, Rule, parameters
from symlink.oracle.arithmetic.numbers import EXACT_BITS, bits_for, working_precision
from symlink.oracle.evaluation.evaluator import Evaluator
from symlink.oracle.failure import Unable
from symlink.oracle.iteration.points import Grid
from symlink.oracle.iteration.terms import Iteration
from symlink.oracle.tables.diagonals import Irregular
from symlink.oracle.tables.sweeps import SMALLEST, Sweep
from symlink.oracle.tables.vectors import BALLS, FLOATS, RATIONALS, Kind
from symlink.records.results import ResultRecord

_MOST_SINGLE_CELLS = 1_100_000  # for recurrences that cannot be swept
_GUARD_BITS = 6
_MOST_BITS = 50_000


def float_table(
    recurrence: Recurrence, size: int, *, given: tuple[Recurrence, ...] = (), symmetric: bool = False
) -> NDArray[np.float64]:
    """Values too small for a normal float64 are 0."""
    with working_precision(128):
        return _table(recurrence, size, FLOATS, given, symmetric)


def rational_table(
    recurrence: Recurrence, size: int, *, given: tuple[Recurrence, ...] = (), symmetric: bool = False
) -> NDArray[Any]:
    """FLINT rationals."""
    with working_precision(EXACT_BITS):  # long powers of fractions stay exact only at a high precision
        return _table(recurrence, size, RATIONALS, given, symmetric)


def ball_table(
    recurrence: Recurrence,
    size: int,
    digits: int,
    *,
    given: tuple[Recurrence, ...] = (),
    symmetric: bool = False,
) -> NDArray[Any]:
    """FLINT balls that enclose the true values, each with a radius below 10^-(digits + 1) of its midpoint."""
    goal = bits_for(digits + 1) + 2
    for bits in _precisions(goal + size.bit_length() + _GUARD_BITS):
        with working_precision(bits):
            table = _table(recurrence, size, BALLS, given, symmetric)
            rows = (row[n if symmetric else 0 :] for n, row in enumerate(np.atleast_2d(table)))
            if all(min(map(arb.rel_accuracy_bits, row)) >= goal for row in paced(rows)):
                return table
    raise Unable(f"an entry could not be bounded to {digits} digits")


def as_recurrence(formula: Expr, indices: tuple[Symbol, ...], domain: tuple[Boolean, ...]) -> Recurrence:
    """A closed form, as rules that mention no earlier term."""
    if any(len(case.free_symbols) > 1 for case in formula.atoms(Piecewise)):
        formula = piecewise_fold(formula)
    cases = [case.args for case in formula.args] if isinstance(formula, Piecewise) else [(formula, S.true)]
    return Recurrence(
        "formula", indices, domain, tuple(Rule((where,), S.One, value) for value, where in cases)
    )


def closed_form(result: ResultRecord) -> Recurrence:
    """The formula of a result. Constants that its equations leave free are taken as 1."""
    formula, indices = S(result.expression), set(result.variables)
    domain = tuple(condition for condition in result.conditions if condition.free_symbols <= indices)
    scaled = formula.subs(dict.fromkeys(formula.free_symbols - indices, 1))
    return as_recurrence(scaled, result.variables, domain)


def _precisions(bits: int) -> Iterator[int]:
    limit = bits + _MOST_BITS
    while bits <= limit:
        yield bits
        bits *= 4


def _table(
    recurrence: Recurrence, size: int, kind: Kind, given: tuple[Recurrence, ...], symmetric: bool
) -> NDArray[Any]:
    if any(map(parameters, (recurrence, *given))):
        raise Unable("some parameters have no values")
    evaluator = Evaluator()
    exact_bits = math.inf if kind is RATIONALS else ctx.prec
    for other in given:
        Iteration(other, evaluator, exact_bits)
    if len(recurrence.indices) == 2:
        try:
            return Sweep(recurrence, size, kind, evaluator, symmetric).run()
        except (Irregular, ZeroDivisionError, FloatingPointError):
            pass
    return _cell_by_cell(recurrence, size, kind, evaluator, exact_bits)


def _cell_by_cell(
    recurrence: Recurrence, size: int, kind: Kind, evaluator: Evaluator, exact_bits: float
) -> NDArray[Any]:
    shape = (size + 1,) * len(recurrence.indices)
    if len(shape) > 1 and math.prod(shape) > _MOST_SINGLE_CELLS:
        raise Unable("its entries must be computed one by one, and there are too many")
    sequence, grid = (
        Iteration(recurrence, evaluator, exact_bits),
        Grid(recurrence.indices, recurrence.domain, evaluator, recurrence.scale),
    )
    table: NDArray[Any] = np.full(shape, kind.convert(0), kind.dtype)
    for point in paced(np.ndindex(shape)):
        if point in grid:
            table[point] = kind.convert(sequence(point))
    if kind is FLOATS:
        if not np.isfinite(table).all():
            raise Unable("an entry is too large for float64")
        table[np.abs(table) < SMALLEST] = 0
    return table
