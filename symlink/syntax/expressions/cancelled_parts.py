"""Parts such as the 1/k of k/k, which SymPy drops although they may have no value.

While a problem is read, each stays in its expression as a term that stands for 0. Once the problem's ranges
are known, the part must have a value all over its range. What that asks of parameters joins the facts.
"""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import fields, replace
from itertools import count
from typing import Any

from sympy import Add, Basic, Expr, Function, Integer, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.algebra.hazards import dropped, may_cancel
from symlink.errors import InputError
from symlink.kernel.definedness import conditions_for
from symlink.kernel.expressions.arithmetic import minus
from symlink.kernel.expressions.building import rebuilt
from symlink.kernel.expressions.parts import has_kind
from symlink.kernel.expressions.polynomials import TooLarge
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Facts, Recurrence, System, expressions_in, mapped
from symlink.kernel.regions.region import Region, rule_regions
from symlink.kernel.regions.scopes import occurrences
from symlink.syntax.source import quoted

_serials = count()
# Which dropped parts get a reminder. It is None unless a reader is at work that will settle them.
remembered: ContextVar[Callable[[Basic], bool] | None] = ContextVar("remembered", default=None)


class Cancelled(Function):
    """`Cancelled(part, serial)` is 0 where the part has a value. The serial keeps two from cancelling."""

    is_number = False

    def _sympystr(self, printer: Any) -> str:
        return f"0*({printer.doprint(self.args[0])})"


def reminder(part: Basic) -> Expr:
    """The term that stands in for a dropped part. A constant is settled at once."""
    if part.free_symbols or part.has(AppliedUndef):
        return Cancelled(part, Integer(next(_serials)))
    _conditions(part, Region(), frozenset())
    return S.Zero


def with_shared_parts(left: Expr, right: Expr) -> Expr:
    """The right side of an equation, with a reminder of each doubtful part that cancels against the left."""
    if not (remembered.get() and may_cancel(left, right)):
        return right
    shared = dropped([left, right], minus(left, right))
    return Add(right, *(reminder(part) for part in shared if not part.has(AppliedUndef, S.Infinity)))


def apart_from_reminders(arguments: tuple[Any, ...]) -> tuple[tuple[Any, ...], list[Expr]]:
    """The arguments without the reminders that are terms of them, and those."""
    bare, reminders = [], []
    for argument in arguments:
        terms = argument.args if type(argument) is Add else (argument,)
        if Cancelled in map(type, terms):
            reminders += [term for term in terms if type(term) is Cancelled]
            argument = Add(*(term for term in terms if type(term) is not Cancelled))
        bare.append(argument)
    return tuple(bare), reminders


def _conditions(part: Basic, region: Region, parameters: frozenset[Symbol]) -> list[Boolean]:
    """A whole parameter may be asked to avoid a value, just as a real one."""
    failure = ""
    for integers in () if part.has(AppliedUndef) else (region.integers, region.integers - parameters):
        try:
            return conditions_for(part, Region(integers, region.relations()), parameters)
        except (Unproved, TooLarge) as refusal:
            places = (
                ", ".join(f"{s} = {v}" for s, v in at.items() if part.has(s))
                for at in getattr(refusal, "near", ())
            )
            failure = failure or next((f"has no value at {place}" for place in places if place), "")
    raise InputError(
        f"{quoted(part)} cancels, but it {failure or 'may have no value'}. Cancel it yourself if you may."
    )


def without_reminders(
    item: Basic, region: Region, parameters: frozenset[Symbol]
) -> tuple[Any, tuple[Boolean, ...]]:
    """The expression, and the conditions under which its cancelled parts have values in the region."""
    if not has_kind(item, Cancelled):
        return item, ()
    found = ((part.args[0], at) for part, at in occurrences(item, region) if isinstance(part, Cancelled))
    conditions = [each for part, around in found for each in _conditions(part, around, parameters)]
    return _bare(item), tuple(dict.fromkeys(conditions))


def _bare(item: Basic) -> Basic:
    if isinstance(item, Cancelled):
        return S.Zero
    return rebuilt(item, [_bare(part) for part in item.args]) if has_kind(item, Cancelled) else item


def settled(item: Any) -> Any:
    """What a reader gives, with no reminder left. A lone formula has no facts that could take conditions."""
    return _settled(item, Region(), frozenset(), []) if _has_reminders(item) else item


def _has_reminders(item: Any) -> bool:
    return any(has_kind(part, Cancelled) for part in expressions_in(item))


def _settled(item: Any, region: Region, parameters: frozenset[Symbol], needed: list[Boolean]) -> Any:
    if not _has_reminders(item):
        return item
    if isinstance(item, Basic):
        item, conditions = without_reminders(item, region, parameters)
        needed += conditions
        return item
    if isinstance(item, tuple):
        return getattr(item, "_make", tuple)(_settled(part, region, parameters, needed) for part in item)
    entries = {field.name: getattr(item, field.name) for field in fields(item)}
    if (facts := item if isinstance(item, Facts) else entries.get("facts")) is not None:
        needed, parameters = [], frozenset(facts.integers)
        integers = (*entries.get("indices", ()), *entries.get("running", ()), *parameters)
        region = Region(integers, map(_bare, facts.relations))
    # The domain of a system is that of its subject, and not of its lines.
    ranges = ("period",) if isinstance(item, System) else ("domain", "where")
    region = region.given(*(_bare(bound) for name in ranges for bound in entries.get(name, ())))
    if isinstance(item, Recurrence):  # a rule gives way to those before it
        for rule, part in rule_regions(item):
            _settled(rule, part, parameters, needed)
        entries["rules"] = mapped(item.rules, _bare)
    item = replace(item, **{key: _settled(part, region, parameters, needed) for key, part in entries.items()})
    if isinstance(item, Facts):
        return Facts(integers=item.integers).given(*item.relations, *needed)
    return item if facts is None else replace(item, facts=item.facts.given(*needed))
