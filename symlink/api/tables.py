"""The link-space of a model as a table."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from numbers import Integral
from typing import Any

from symlink.algebra.problems import Recurrence
from symlink.api.options import budget_for, digits_of, guarded
from symlink.deadline import Budget, OutOfTime
from symlink.errors import InputError
from symlink.networks.deriving import derive_model
from symlink.networks.growth import degree_recurrence, link_recurrence
from symlink.networks.kernels import slope
from symlink.networks.models import Model, load_model
from symlink.networks.theory import theory
from symlink.numeric.failure import Unable, Undefined
from symlink.numeric.tables import as_recurrence, ball_table, float_table, rational_table
from symlink.report.link_table import LinkTable
from symlink.syntax.limits import MAX_TABLE_SIZE

MAX_EXACT_SIZE = 1000
MAX_TABLE_DIGITS = 3 * 10**9  # cells times digits, where each cell costs as much as 250 digits more
_CELL_DIGITS = 250
_CHECKED_DIGITS = 15


@guarded
def table(
    model: str | os.PathLike[str] | None = None,
    *,
    size: int,
    digits: int | None = None,
    exact: bool = False,
    kernel: object = None,
    distribution: object = None,
    parameters: Mapping[str, object] | None = None,
    directed: bool = False,
    timeout: float | None = 60,
) -> LinkTable:
    """The link-space l(i,j) for degrees up to `size`: in float64, to `digits` digits, or `exact`.

    >>> table("ba", size=3, exact=True)[1, 2]
    2/15
    """
    digits, budget = None if digits is None else digits_of(digits), budget_for(timeout)
    size = _checked_size(size, digits, exact)
    loaded = load_model(
        model, kernel=kernel, distribution=distribution, parameters=parameters, directed=directed
    )
    if loaded.free:
        names = ", ".join(map(str, loaded.free))
        raise InputError(f"A table needs a value for {names}. Give it with --set {loaded.free[0]}=VALUE.")
    try:
        return budget.run(lambda: _table_of(loaded, size, digits, exact))
    except OutOfTime:
        raise InputError(
            f"The table took more than {timeout:g} s. Raise the timeout, or ask for less."
        ) from None
    except (Unable, Undefined) as error:
        raise InputError(f"This table cannot be made: {error}.") from None


def _checked_size(size: object, digits: int | None, exact: bool) -> int:
    if exact and digits is not None:
        raise InputError("A table is either exact or has a number of digits, not both.")
    largest, kind = (MAX_EXACT_SIZE, "an exact table") if exact else (MAX_TABLE_SIZE, "a table")
    if digits is not None:
        largest, kind = (
            math.isqrt(MAX_TABLE_DIGITS // (digits + _CELL_DIGITS)),
            f"a table with {digits} digits",
        )
    if isinstance(size, bool) or not isinstance(size, Integral) or not 1 <= int(size) <= largest:
        raise InputError(f"The size of {kind} must be a whole number from 1 to {largest}.")
    return int(size)


def _table_of(model: Model, size: int, digits: int | None, exact: bool) -> LinkTable:
    if model.family == "xnn" or (model.family == "growth" and slope(model) is None):
        return _numerical(model, size, digits, exact)
    given: tuple[Recurrence, ...] = ()
    if model.family == "growth":
        recurrence, given = link_recurrence(model), (degree_recurrence(model),)
    else:
        recurrence = _derived(model)
    options: dict[str, Any] = {
        "given": given,
        "symmetric": model.family != "equations" and not model.directed,
    }
    if exact:
        cells, note = rational_table(recurrence, size, **options), "exact"
    elif digits is None:
        cells, note = float_table(recurrence, size, **options), "float64"
    else:
        cells = ball_table(recurrence, size, digits, **options)
        note = f"{digits} significant digits, each entry within one unit of its last digit"
    return LinkTable(cells, digits=digits, exact=exact, note=note)


def _numerical(model: Model, size: int, digits: int | None, exact: bool) -> LinkTable:
    """Models whose steady state rests on an equation that is solved numerically."""
    if exact or digits is not None:
        raise Unable("the steady state is found numerically, with no rigorous bound; ask for float64 instead")
    note = "float64, from an approximate closure" if model.family == "xnn" else "float64"
    return LinkTable(theory(model, size).link_space, digits=None, exact=False, note=note)


def _derived(model: Model) -> Recurrence:
    """The derived closed form; failing that, the model's own recurrence."""
    result = derive_model(model, _CHECKED_DIGITS, Budget(None), observables=False).results.get("link_space")
    if result is None:
        raise Unable("the model has no link-space")
    if model.family == "equations" and isinstance(result.problem, Recurrence):
        return result.problem
    if result.expression is None:
        raise Unable(f"the link-space is unsolved, as {result.reason}")
    return as_recurrence(result.expression, result.variables, result.conditions)
