"""The record of one proof: the conditions that it needs, and what it has shown."""

from sympy import Basic, Expr, Pow, factorial, gamma
from sympy.logic.boolalg import Boolean

from symlink.kernel.definedness import Meaning, conditions_for
from symlink.kernel.problems import Problem
from symlink.kernel.regions.region import Region


class Obligations:
    def __init__(self, problem: Problem) -> None:
        self._parameters = frozenset(problem.facts.integers)
        self.conditions: list[Boolean] = []
        self.shown: list[str | Basic] = []

    def defined(self, expression: Expr, region: Region, meaning: Meaning | None = None) -> None:
        self.need(*conditions_for(expression, region, self._parameters, meaning))

    def need(self, *conditions: Boolean) -> None:
        self.conditions = list(dict.fromkeys((*self.conditions, *conditions)))

    def nonzero(self, expression: Expr, region: Region) -> None:
        self.defined(Pow(expression, -1, evaluate=False), region)
        if expression.has(gamma, factorial):  # their reciprocals are finite even where they are not
            self.defined(expression, region)

    def note(self, *sentence: str | Basic) -> None:
        self.shown += [" ", *sentence] if self.shown else sentence
