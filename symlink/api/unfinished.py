"""The answer of a call whose worker was ended: what it had finished, and the rest as unsolved."""

from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any

from sympy import Basic

from symlink.deadline import Budget, OutOfTime
from symlink.engine.outcomes import late
from symlink.report.derivation import Derivation
from symlink.report.result import Result
from symlink.workers.calls import Ended


def why_ended(failure: OutOfTime, budget: Budget) -> str:
    died = isinstance(failure, Ended) and failure.died
    return "the process that did the work died, perhaps for lack of memory" if died else late(budget)


@dataclass(frozen=True)
class Outline:
    """An answer with one result, which is unsolved. Whatever the worker kept was only a means to it."""

    command: str
    title: str
    name: str
    details: Mapping[str, Any] = field(default_factory=dict)

    def answer(self, ended: Ended, reason: str, asked: object) -> Derivation:
        results = {self.name: Result("unsolved", reason=reason)}
        return Derivation(self.title, (), results, {"command": self.command}, deepcopy(self.details))


@dataclass(frozen=True)
class InParts(Outline):
    """An answer with the results that the worker kept, and those that it announced or was asked for."""

    symbols: Mapping[str, Basic] = field(default_factory=dict)

    def answer(self, ended: Ended, reason: str, asked: object) -> Derivation:
        kept = {name: result for part in ended.kept for name, result in part.results.items()}
        results = {
            name: kept.get(name) or Result("unsolved", self.symbols.get(name), reason=reason)
            for name in self.names(list(kept), _names(asked))
        }
        steps = tuple(step for part in ended.kept for step in part.steps)
        about = {key: value for part in ended.kept for key, value in part.about.items()}
        return replace(super().answer(ended, reason, asked), steps=steps, results=results, **about)

    def names(self, kept: list[str], asked: list[str]) -> list[str]:
        return [*(kept or [self.name]), *(name for name in asked if name != self.name)]


@dataclass(frozen=True)
class Chosen(InParts):
    """Only the results that were asked for; or if none was, the `usual` ones and all that were kept."""

    usual: tuple[str, ...] = ()

    def names(self, kept: list[str], asked: list[str]) -> list[str]:
        return asked or [self.name, *self.usual, *kept]


def _names(results: object) -> list[str]:
    items = [results] if isinstance(results, str) else results if isinstance(results, Iterable) else []
    return [name for item in items for part in str(item).split(",") if (name := part.strip())]
