"""What a result answers: a recurrence, a set of equations, a system, or a quantity.

Symbols carry no SymPy assumptions, because those trigger silent rewriting. All that is known of a symbol
stands in `Facts`. Indices are integers; parameters are real unless the facts make them integers.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import Any, TypeVar

from sympy import Basic, Expr, Function, Limit, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.kernel.expressions.arithmetic import as_it_stands
from symlink.kernel.expressions.parts import name_of, parts_of, symbols_in
from symlink.kernel.expressions.substitution import substitute

T = TypeVar("T")
sequence_named = lru_cache(maxsize=256)(Function)  # SymPy makes a new class at each call
symbol_named = lru_cache(maxsize=1024)(Symbol)  # and works out the assumptions of a symbol


class _Surveyed:
    """A problem never changes, and every stage asks what it holds."""

    @cached_property
    def _expressions(self) -> list[Basic]:
        return _expressions_among(_entries(self))

    @cached_property
    def _symbols(self) -> frozenset[Symbol]:
        return frozenset().union(*map(symbols_in, self._expressions))


def _mentions(relation: Boolean, symbols: tuple[Symbol, ...]) -> bool:
    return not parts_of(relation, Symbol).isdisjoint(symbols)


@dataclass(frozen=True)
class Facts:
    """What is assumed of the parameters. All the relations hold together."""

    relations: tuple[Boolean, ...] = ()
    integers: tuple[Symbol, ...] = ()

    def given(self, *relations: Boolean) -> Facts:
        merged = dict.fromkeys((*self.relations, *relations))
        return Facts(tuple([relation for relation in merged if relation is not S.true]), self.integers)

    def with_reals(self, symbols: tuple[Symbol, ...]) -> Facts:
        """These symbols need no longer be whole."""
        return Facts(self.relations, tuple([symbol for symbol in self.integers if symbol not in symbols]))

    def about(self, *symbols: Symbol) -> tuple[Boolean, ...]:
        """The relations that mention any of the symbols."""
        return tuple(relation for relation in self.relations if _mentions(relation, symbols))

    def without(self, *symbols: Symbol) -> Facts:
        """The facts that say nothing of the symbols."""
        return Facts(
            tuple(relation for relation in self.relations if not _mentions(relation, symbols)),
            tuple(symbol for symbol in self.integers if symbol not in symbols),
        )


@dataclass(frozen=True)
class Rule:
    """`pivot * u(indices) = right` at each point that meets all of `where`.

    Every line is re-indexed to the point that it defines: `a(n+2) = a(n)` has `right = a(n-2)`, and
    `u(i,0) = 2^i` has `where = (Eq(j, 0),)`. `where` is linear in the indices and integer parameters.
    """

    where: tuple[Boolean, ...]
    pivot: Expr
    right: Expr


@dataclass(frozen=True)
class Recurrence(_Surveyed):
    """Rules that fix a sequence on a domain. At each point the first rule that applies holds.

    With `scale = b > 1` there is one index, and the domain holds only its lowest value times the powers
    of b, as in `a(n) = 2 a(n/2) + n`.
    """

    name: str
    indices: tuple[Symbol, ...]
    domain: tuple[Boolean, ...]
    rules: tuple[Rule, ...]
    facts: Facts = Facts()
    scale: int = 1

    @cached_property
    def unknown(self) -> Expr:
        return as_it_stands(sequence_named(self.name), *self.indices)


@dataclass(frozen=True)
class Constraint:
    """`left = right` at each point of the domain that meets all of `where`."""

    where: tuple[Boolean, ...]
    left: Expr
    right: Expr


@dataclass(frozen=True)
class Equations(_Surveyed):
    """Equations that need not fix their solution, so an answer is only *a* solution.

    The unknown takes the integer `indices`, then the real `times`, which may stand in a `Derivative`.
    With `general`, there is one index and one linear constraint, and an answer must be the general
    solution, in the constants C0, C1, ...
    """

    name: str
    indices: tuple[Symbol, ...]
    domain: tuple[Boolean, ...]
    constraints: tuple[Constraint, ...]
    facts: Facts = Facts()
    times: tuple[Symbol, ...] = ()
    general: bool = False

    @property
    def unknown(self) -> Expr:
        return Function(self.name)(*self.indices, *self.times)


@dataclass(frozen=True)
class Balance:
    """The sequence u that is not negative, is 0 where an index is below `lowest`, sums to `total`, and obeys

        decay u = source + the sum over its indices x of
                  up(x-1) u(x-1) - up(x) u(x) + down(x+1) u(x+1) - down(x) u(x).

    `up` and `down` are written in the first index. The source may mention the sequences of earlier balances.
    """

    name: str
    indices: tuple[Symbol, ...]
    lowest: Expr
    up: Expr
    down: Expr
    decay: Expr
    source: Expr
    total: Expr

    @property
    def unknown(self) -> Expr:
        return as_it_stands(sequence_named(self.name), *self.indices)


@dataclass(frozen=True)
class Quantity(_Surveyed):
    """An expression to put in closed form, such as a sum, or the left side of an identity.

    A sum whose upper limit lies below its lower limit is 0. The expression may mention the sequences
    that `given` or `balances` define. With a `remainder`, the answer need only be right to within a constant
    times it, once the first index is large; the constant may depend on the other symbols.
    """

    expression: Expr
    indices: tuple[Symbol, ...] = ()
    domain: tuple[Boolean, ...] = ()
    facts: Facts = Facts()
    given: tuple[Recurrence, ...] = ()
    remainder: Expr | None = None
    balances: tuple[Balance, ...] = ()


@dataclass(frozen=True)
class Unknown:
    """A sequence such as `P(n)` or `P(n, t)`, with the range of its indices. A constant has no arguments."""

    term: Expr
    domain: tuple[Boolean, ...] = ()

    @property
    def name(self) -> str:
        return self.term.name


@dataclass(frozen=True)
class System(_Surveyed):
    """Equations for one or several unknowns, with normalisations and initial conditions among them.

    Each constraint holds for all integers `running` that meet its `where`, and its terms lie in the ranges of
    their unknowns. A `time` is the last argument of each unknown, and runs over `period`; the initial
    conditions are at `start`. An answer is a formula for `subject`, whose `indices` run over `domain`.
    """

    unknowns: tuple[Unknown, ...]
    constraints: tuple[Constraint, ...]
    running: tuple[Symbol, ...]
    subject: Expr
    indices: tuple[Symbol, ...] = ()
    domain: tuple[Boolean, ...] = ()
    facts: Facts = Facts()
    time: Symbol | None = None
    start: Expr | None = None
    period: tuple[Boolean, ...] = ()

    @property
    def unknown(self) -> Expr:
        return self.subject

    @property
    def times(self) -> tuple[Symbol, ...]:
        """The time, if the subject depends on it."""
        return (self.time,) if self.time in self.subject.free_symbols else ()

    def about(self, unknown: Unknown) -> System:
        indices = tuple(index for index in unknown.term.args if index != self.time)
        return replace(self, subject=unknown.term, indices=indices, domain=(*unknown.domain, *self.period))

    def unknown_of(self, term: Expr) -> Unknown:
        return next(unknown for unknown in self.unknowns if unknown.name == term.name)

    def bounds_at(self, term: Expr) -> tuple[Boolean, ...]:
        """The conditions under which a term lies in the range of its unknown."""
        unknown = self.unknown_of(term)
        point = dict(zip(unknown.term.args, term.args, strict=True))
        return tuple(bound.xreplace(point) for bound in unknown.domain)


Problem = Recurrence | Equations | Quantity | System


def expressions_in(item: Any) -> list[Basic]:
    """Every SymPy object that a problem, a certificate or a part of one holds."""
    return _expressions_among([item])


def _expressions_among(items: Iterable[Any]) -> list[Basic]:
    found = []
    for item in items:
        if isinstance(item, Basic):
            found.append(item)
        elif isinstance(item, _Surveyed):
            found += item._expressions
        elif parts := item if isinstance(item, tuple) else _entries(item):
            found += _expressions_among(parts)
    return found


def _entries(item: Any) -> list[Any]:
    return [*map(partial(getattr, item), _field_names(item))]


def _field_names(item: Any) -> Iterable[str]:
    return getattr(type(item), "__dataclass_fields__", ())


def parameters(problem: Problem, *extra: Basic) -> tuple[Symbol, ...]:
    """The symbols of a problem, and of `extra`, that are not indices; sorted by name."""
    symbols = problem._symbols.union(*map(symbols_in, extra)).difference(problem.indices)
    if isinstance(problem, System):
        symbols -= {*problem.running, problem.time}
    if isinstance(problem, Quantity):
        sequences: tuple[Recurrence | Balance, ...] = (*problem.given, *problem.balances)
        symbols -= {index for each in sequences for index in each.indices} - symbols_in(problem.expression)
    return tuple(sorted(symbols, key=name_of))


def mapped(item: T, change: Callable[[Basic], Basic]) -> T:
    """A problem, a certificate or a part of one, with `change` applied to each SymPy object in it."""
    rebuilt: Any = item
    if isinstance(item, Basic):
        rebuilt = change(item)
    elif isinstance(item, Facts):
        integers = tuple(symbol for symbol in item.integers if change(symbol) == symbol)
        rebuilt = Facts(integers=integers).given(*mapped(item.relations, change))
    elif isinstance(item, tuple):
        rebuilt = tuple(mapped(part, change) for part in item)
    elif names := _field_names(item):
        rebuilt = type(item)(**{name: mapped(getattr(item, name), change) for name in names})
    return rebuilt


def with_values(item: T, values: Mapping[Symbol, Expr]) -> T:
    """A problem, or a part of one, with values in place of parameters."""
    values = {symbol: S(value) for symbol, value in values.items()}
    return mapped(item, lambda part: substitute(part, values))


def at_infinity(limit: Limit) -> tuple[Expr, Symbol]:
    """A function with the same limit as its variable tends to +oo. A point is approached from one side."""
    function, x, place, side = limit.args
    if place is S.Infinity:
        return function, x
    way = -x if place is S.NegativeInfinity else place + (-1 if str(side) == "-" else 1) / x
    return substitute(function, {x: way}), x


def references(expression: Basic, name: str) -> list[AppliedUndef]:
    """The distinct terms of the sequence `name` in an expression, in a fixed order."""
    return sorted((term for term in parts_of(expression, AppliedUndef) if term.name == name), key=name_of)
