"""The link-space of a model as a table."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from symlink.api.options import budget_for, digits_of, in_time, in_worker, refusing, whole_between
from symlink.deadline import within
from symlink.errors import InputError
from symlink.kernel.problems import Recurrence, with_values
from symlink.networks.equations.balances import recurrences, unknown_means
from symlink.networks.equations.steady_state import NotSteady
from symlink.networks.floating.mean_weight import NoRoot, mean_weight_of
from symlink.networks.models.catalogue import Source, load_model
from symlink.networks.models.model import Model
from symlink.networks.names import MEAN_WEIGHT, k
from symlink.networks.theory.arrays import Theory, theory
from symlink.oracle.failure import Unable, Undefined
from symlink.oracle.tables.whole_tables import ball_table, closed_form, float_table, rational_table
from symlink.report.link_table import LinkTable
from symlink.syntax.limits import MAX_EXACT_SIZE, MAX_TABLE_DIGITS, MAX_TABLE_SIZE
from symlink.workers.precision import Taken, own_precision

T = TypeVar("T")

_CELL_DIGITS = 250
_FLOAT_DIGITS = 15
_GUARD_DIGITS = 4
_SECONDS_TO_SWEEP = 0.5  # granted even if a worker was slow to start

_Source = tuple[tuple[Recurrence, ...], str]  # the link-space and what it mentions; and a remark for the note


@refusing
def table(
    model: Source | None = None,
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
    load = partial(
        load_model, model, kernel=kernel, distribution=distribution, parameters=parameters, directed=directed
    )
    with in_time(budget, "table"):
        made = in_worker(partial(_table_or_sweep, load, size, digits, exact, timeout), budget, model)
        if isinstance(made, LinkTable):
            return made
        with suppress(Taken), own_precision(wait=False):
            return _made(made, budget.left(at_least=_SECONDS_TO_SWEEP))
        return in_worker(partial(_made, made, budget.left(at_least=_SECONDS_TO_SWEEP)), budget)


def _table_or_sweep(
    load: Callable[[], Model], size: int, digits: int | None, exact: bool, timeout: float | None
) -> LinkTable | Callable[[], LinkTable]:
    """Plain arithmetic is left to the caller: checkpoints can stop it, and its cells cost more to send."""
    budget = budget_for(timeout)
    steady = theory(load(), size)
    if steady.is_linear and not exact and all(steady.model.weight.subs(k, n).is_Rational for n in (0, 1)):
        source = _made(partial(_growth, steady, digits, exact), budget.left())
        return partial(_swept, source, size, digits, exact, not steady.model.directed)
    return _made(partial(_table_of, steady, digits, exact), budget.left())


def _made(work: Callable[[], T], seconds: float | None) -> T:
    try:
        return within(seconds, work)
    except NoRoot:
        raise InputError("This model has no steady state: no mean weight is self-consistent.") from None
    except (Unable, Undefined, NotSteady) as error:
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
    return whole_between(size, f"size of {kind}", 1, largest)


def _table_of(steady: Theory, digits: int | None, exact: bool) -> LinkTable:
    model, size = steady.model, steady.size
    if model.family == "xnn":
        return _closure(steady, floats=digits is None and not exact)
    if model.family == "events" and (_loses_links(model) or unknown_means(model)):
        return _balanced(steady, digits, exact)
    source = _growth(steady, digits, exact) if steady.is_iterated else _derived(steady)
    return _swept(source, size, digits, exact, model.family != "equations" and not model.directed)


def _swept(source: _Source, size: int, digits: int | None, exact: bool, symmetric: bool) -> LinkTable:
    (recurrence, *given), remark = source
    options: dict[str, Any] = {"given": tuple(given), "symmetric": symmetric}
    if exact:
        cells, note = rational_table(recurrence, size, **options), "exact"
    elif digits is None:
        cells, note = float_table(recurrence, size, **options), "float64"
    else:
        cells = ball_table(recurrence, size, digits, **options)
        note = f"{digits} significant digits, each entry within one unit of its last digit"
    return LinkTable(cells, digits=digits, exact=exact, note=note + remark)


def _closure(steady: Theory, *, floats: bool) -> LinkTable:
    if not floats:
        raise Unable("its equations are a closure, solved with no rigorous bound; ask for float64")
    return LinkTable(steady.link_space, digits=None, exact=False, note="float64, from an approximate closure")


def _loses_links(model: Model) -> bool:
    return any(not event.kind.startswith("add") for event in model.events)


def _balanced(steady: Theory, digits: int | None, exact: bool) -> LinkTable:
    if exact or digits is not None:
        raise Unable("its equations cannot be iterated, and are solved in floating point; ask for float64")
    note = "float64, good to about 10 digits; entries below 1e-130 are 0"
    return LinkTable(steady.link_space, digits=None, exact=False, note=note)


def _growth(steady: Theory, digits: int | None, exact: bool) -> _Source:
    model = steady.model
    _ = steady.up_to(1).degrees  # refuses a model that has no steady state
    both = recurrences(model)[::-1]
    if not unknown_means(model):
        return both, ""
    if exact:
        raise Unable("the kernel is not linear, so its mean weight is only found numerically")
    wanted = (digits or _FLOAT_DIGITS) + len(str(steady.size)) + _GUARD_DIGITS
    mean = mean_weight_of(model, wanted)
    if digits is not None and mean.error * 10**wanted > mean.value:
        raise Unable(f"the mean weight could not be found to {wanted} digits")
    return with_values(both, {MEAN_WEIGHT: mean.value}), ", given the numerical mean weight"


def _derived(steady: Theory) -> _Source:
    """A model's own recurrence for the link-space, or else its closed form."""
    if steady.model.masters.has_links:
        from symlink.networks.theory.own.steadiness import steady_degrees, steady_links

        degrees = steady_degrees(steady.model)
        return (*steady_links(steady.model, degrees).recurrences, *degrees.recurrences), ""
    result = steady.derived("link_space")
    if result is None or result.expression is None:
        raise Unable("no closed form of the link-space was found; `symlink derive` says why")
    constants = sorted(result.expression.free_symbols - set(result.variables), key=str)
    remark = "" if result.status == "proved" else ", from a formula that is not proved"
    return (closed_form(result),), remark + "".join(f", with {constant} = 1" for constant in constants)
