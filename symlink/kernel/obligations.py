"""The record of one proof: the conditions that it needs, and what it has shown."""

from collections.abc import Iterator
from contextlib import contextmanager

from sympy import Basic, Expr, Pow, S, Symbol, factorial, gamma
from sympy.logic.boolalg import Boolean

from symlink.kernel.definedness import Meaning, Test, conditions_for
from symlink.kernel.expressions.arithmetic import as_it_stands
from symlink.kernel.expressions.parts import has_kind
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Problem
from symlink.kernel.regions.region import Region


class Obligations:
    def __init__(self, problem: Problem) -> None:
        self._parameters = frozenset(problem.facts.integers)
        self.conditions: list[Boolean] = []
        self.unique: bool | None = None
        self.shown: list[str | Basic] = []

    def defined(
        self, expression: Expr, region: Region, meaning: Meaning | None = None, unless: Test | None = None
    ) -> None:
        self.need(*conditions_for(expression, region, self._parameters, meaning, unless))

    def need(self, *conditions: Boolean) -> None:
        self.conditions = list(dict.fromkeys((*self.conditions, *conditions)))

    def nonzero(self, expression: Expr, region: Region) -> None:
        if expression.is_Rational and expression:
            return
        self.defined(as_it_stands(Pow, expression, S.NegativeOne), region)
        if has_kind(expression, gamma, factorial):  # their reciprocals are finite even where they are not
            self.defined(expression, region)

    @contextmanager
    def in_coordinates(self, change: dict[Symbol, Expr]) -> Iterator[None]:
        """For a case whose symbols mean something else, such as n for half of an even n."""
        before = self.conditions
        moved = [new for new in (substitute(old, change) for old in before) if new is not S.NaN]
        self.conditions = moved
        try:
            yield
        finally:
            added, self.conditions = [new for new in self.conditions if new not in moved], before
            self.need(*(new for new in added if not new.has(*change)))
        if any(new.has(*change) for new in added):
            raise Unproved("a condition would name a symbol whose meaning has changed")

    def note(self, *sentence: str | Basic) -> None:
        self.shown += [" ", *sentence] if self.shown else sentence
