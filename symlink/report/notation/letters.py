"""One meaning for each letter of a derivation, and the conditional as P(j|i).

A solver sees only its own problem, so two of them may choose the same letter, or one that the model uses.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import Any, TypeVar

from sympy import Basic, Function, Product, Sum, Symbol
from sympy.core.function import AppliedUndef

from symlink.algebra.letters import names_in, symbols_named
from symlink.kernel.expressions.parts import parts_of, symbols_in
from symlink.kernel.problems import expressions_in, mapped
from symlink.records.results import DerivationRecord
from symlink.records.steps import Step

T = TypeVar("T")

_SMALL, _CAPITAL, _FOR_INDICES = "gfuvwqyz", "FUVYZRK", "nsuvqpyx"
_INDICES = set("ijkn")  # free or bound, they count the same things


class Conditional(Function):
    """The chance of the second argument, given the first."""

    name = "P"

    def _latex(self, printer: Any) -> str:
        return rf"P({printer._print(self.args[1])} \mid {printer._print(self.args[0])})"

    def _sympystr(self, printer: Any) -> str:
        return f"P({printer._print(self.args[1])}|{printer._print(self.args[0])})"


def with_conditionals(item: T) -> T:
    """Each P(i,j) in a formula, a line or a step as P(j|i)."""

    def is_conditional(node: Basic) -> bool:
        return isinstance(node, AppliedUndef) and node.name == "P" and len(node.args) == 2

    def shown(part: Basic) -> Basic:
        if not any(map(is_conditional, parts_of(part, AppliedUndef))):
            return part
        return part.replace(is_conditional, lambda term: Conditional(*term.args))

    return mapped(item, shown)


def lettered(derivation: DerivationRecord) -> DerivationRecord:
    """The derivation as it is shown. Only helper functions and bound indices change their letters."""
    results = derivation.results
    stated = expressions_in(tuple((r.symbol, r.expression, r.conditions) for r in results.values()))
    everything = [*stated, *expressions_in(derivation.steps)]
    used = names_in(*everything)
    stated += expressions_in(tuple(step for step in derivation.steps if step.scope is None))
    indices = _INDICES | {index.name for r in results.values() if r.problem for index in r.problem.indices}
    taken = _functions(stated) | ({s.name for part in stated for s in symbols_in(part)} - indices)
    steps = tuple(_with_own_helpers(derivation.steps, taken, used))
    bound = {s.name for part in everything for each in parts_of(part, Sum, Product) for s in each.variables}
    if letters := {Symbol(name): _unused(_FOR_INDICES, used) for name in sorted(bound & taken - indices)}:
        rebound = partial(mapped, change=partial(_rebound, letters))
        steps = tuple(rebound(_with_own_indices(step, letters)) for step in steps)
        results = {
            name: replace(r, symbol=rebound(r.symbol), expression=rebound(r.expression))
            for name, r in results.items()
        }
    if any(isinstance(result.symbol, Conditional) for result in results.values()):
        steps = with_conditionals(steps)
    return DerivationRecord(derivation.title, steps, results, derivation.request, derivation.details)


def _functions(parts: Iterable[Basic]) -> set[str]:
    return {term.name for part in parts for term in parts_of(part, AppliedUndef, Conditional)}


def _unused(letters: str, used: set[str]) -> Symbol:
    used.add((symbol := next(symbols_named(letters, used))).name)
    return symbol


def _with_own_helpers(steps: Iterable[Step], taken: set[str], used: set[str]) -> Iterator[Step]:
    """The steps of each problem have their functions to themselves, which are then `taken` too."""
    for _, run in groupby(steps, key=lambda step: id(step.scope)):
        scope = (own := tuple(run))[0].scope
        defined = _functions(line.left for step in own for line in step.lines)
        helpers = set() if scope is None else defined - scope
        for name in sorted(helpers & taken):
            other = _unused(_CAPITAL if name[0].isupper() else _SMALL, used).name
            own = mapped(own, partial(Basic.replace, query=Function(name), value=Function(other)))
            taken.add(other)
        taken |= helpers
        yield from own


def _with_own_indices(step: Step, letters: Mapping[Symbol, Symbol]) -> Step:
    """A solver's step may speak of a bound index outside its sum."""
    own = {old: new for old, new in letters.items() if old.name not in (step.scope or [old.name])}
    return mapped(step, lambda part: part.xreplace(own))


def _rebound(letters: Mapping[Symbol, Symbol], part: Basic) -> Basic:
    def renamed(total: Basic) -> Basic:
        return total.xreplace(
            {s: letters[s] for s in set(total.variables) & set(letters) - total.free_symbols}
        )

    return part.replace(lambda node: isinstance(node, Sum | Product), renamed)
