"""An equation between two expressions, and the quantities in which it is put to the checker."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import reduce

from sympy import Basic, Expr, Product, S, Sum, Symbol, Tuple
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symlink.algebra.operators import RepeatedSum
from symlink.kernel.problems import Facts, Quantity, Recurrence, mapped, parameters
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range, fresh_symbol, occurrences, substitute
from symlink.records.candidates import NoMethod


@dataclass(frozen=True)
class Identity:
    """`left = right` wherever the facts hold. Both sides may mention the sequences that `given` defines."""

    left: Expr
    right: Expr
    facts: Facts = Facts()
    given: tuple[Recurrence, ...] = ()

    @property
    def sides(self) -> Tuple:
        return Tuple(self.left, self.right)

    @property
    def region(self) -> Region:
        return Region.of_facts(self.facts)

    def quantity(self, expression: Expr) -> Quantity:
        """An expression on the range of the identity. The integers that have a start are its indices."""
        fixed = {symbol for recurrence in self.given for symbol in parameters(recurrence)}
        integers, region = self.facts.integers, self.region
        indices = [s for s in integers if s not in fixed and region.bounds(s)[0] is not None]
        domain, facts = self.facts.about(*indices), self.facts.without(*indices)
        taken = (self.sides.free_symbols | set(integers)) - set(indices)
        taken |= Tuple(*facts.relations).free_symbols
        given = tuple(_apart_from(recurrence, taken) for recurrence in self.given)
        return Quantity(expression, tuple(sorted(indices, key=str)), domain, facts, given)

    def where_defined(self, needs: Callable[[Basic], Iterable[Boolean]]) -> Identity:
        """The identity on the range that its parts need. A range that was stated is never narrowed."""
        stated = [relation.free_symbols for relation in self.facts.relations]
        added: list[Boolean] = []
        for part, region in occurrences(self.sides, self._with_summed_variables()):
            for need in needs(part):
                if need is S.false:
                    raise NoMethod(f"{part} lies outside the range where it is defined")
                if need is S.true or region.given(*added).implies(need):
                    continue
                if need.free_symbols in stated or need.has(*region.integers.difference(self.facts.integers)):
                    raise NoMethod(f"{part} needs {need}, which the range of the claim does not ensure")
                added = self._joined(added, need)
        added = reduce(self._joined, self._needs_of_sums(added), added)
        identity = replace(self, facts=self.facts.given(*added))
        if identity.region.is_empty():
            raise NoMethod("there is no point at which both sides are defined")
        return identity

    def _needs_of_sums(self, added: list[Boolean]) -> list[Boolean]:
        """A limit with no range must give its sum a term; one that `added` bounds may also leave it none."""
        unranged = self.sides.free_symbols - Tuple(*self.facts.relations).free_symbols
        bounded = Tuple(*added).free_symbols
        spans = (Range.of(total) for total in sorted(self.sides.atoms(Sum, Product), key=str))
        lengths = [span.upper - span.lower for span in spans if not span.is_infinite]
        needs = [
            _plain(length >= (-1 if length.free_symbols <= bounded else 0))
            for length in lengths
            if length.free_symbols and length.free_symbols <= unranged
        ]
        # Of sums that end at the same place, the one that starts first sets the range.
        return [n for n in needs if not any(m != n and self.region.given(n).implies(m) for m in needs)]

    def _joined(self, added: list[Boolean], need: Boolean) -> list[Boolean]:
        if self.region.given(*added).implies(need):
            return added
        return [*(old for old in added if not self.region.given(need).implies(old)), _plain(need)]

    def _with_summed_variables(self) -> Region:
        """The region, with the variables of S and W. Repeats that may be 0 take the term from 1 on."""
        starts: dict[Symbol, int] = {}
        for total in self.sides.atoms(RepeatedSum):
            start = total.start if total.repeats.is_Integer else 1
            starts[total.index] = min(start, starts.get(total.index, start))
        return self.region.with_integers(*starts).given(*(index >= start for index, start in starts.items()))


def _plain(need: Boolean) -> Boolean:
    """`n >= 1` for `n - 1 >= 0`."""
    if not isinstance(need, Relational) or not need.lhs.is_Add:
        return need
    constant, rest = need.lhs.as_coeff_Add()
    return need.func(rest, need.rhs - constant)


def _apart_from(recurrence: Recurrence, taken: set[Basic]) -> Recurrence:
    """A recurrence whose indices are not among the parameters, so that no fact is read as one about them."""
    for index in taken & set(recurrence.indices):
        change = {index: fresh_symbol({*taken, *recurrence.indices, *parameters(recurrence)})}
        recurrence = mapped(recurrence, lambda part, change=change: substitute(part, change))  # type: ignore[misc]
    return recurrence
