"""A model to be drawn, with its theory and, on demand, its closed form and its simulation."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from sympy import Expr, Symbol

from symlink.networks.figures.scales import DEFAULT_SIZE, Scale
from symlink.networks.models.catalogue import load_model
from symlink.networks.models.model import Model
from symlink.networks.theory.arrays import Theory, theory
from symlink.report.derivation import Derivation

_SWEPT = Symbol("a")
_SWEEP = ("0.1", "0.25", "0.5", "0.75", "1")


@dataclass(frozen=True)
class Subject:
    """`keywords` name the model to `load_model`. `simulate` takes them too, with `nodes` and `runs`."""

    keywords: Mapping[str, Any]
    size: int | None
    nodes: int
    runs: int
    simulate: Callable[..., Derivation] = field(repr=False)

    @cached_property
    def model(self) -> Model:
        return load_model(**self.keywords)

    @cached_property
    def _widest(self) -> Theory:
        return theory(self.model, self.size or DEFAULT_SIZE)

    @cached_property
    def scale(self) -> Scale:
        return Scale.of(self._widest, trim=self.size is None)

    @cached_property
    def theory(self) -> Theory:
        return self._widest.up_to(self.scale.last)

    def title(self, what: str) -> str:
        settings = [f"{name} = {_plain(value)}" for name, value in self.model.values.items()]
        if self.model.family == "nonassortative":
            settings.insert(0, f"c(k) = {self.model.distribution}")
        return f"{what}\n{', '.join([self.model.title, *settings, *['directed'] * self.model.directed])}"

    def cases(self) -> dict[str, Subject]:
        """The subject itself; or, if it leaves only `a` unset, one for each of a few values, by label."""
        return self._sweep if self.model.free == (_SWEPT,) else {"": self}

    @cached_property
    def _sweep(self) -> dict[str, Subject]:
        given = self.keywords.get("parameters") or {}
        return {
            f"$a = {value}$": replace(self, keywords={**self.keywords, "parameters": {**given, "a": value}})
            for value in _SWEEP
        }

    def simulated(self, name: str) -> Mapping[tuple[int, ...], Expr]:
        """The ensemble means of a result; none if no runs are wanted, or the model has no process to run."""
        if not self.runs or self.model.family not in ("growth", "events", "xnn", "er") or self.model.directed:
            return {}
        named = {key: self.keywords.get(key) for key in ("model", "kernel", "parameters")}
        return self.simulate(**named, nodes=self.nodes, runs=self.runs)[name].values

    @property
    def ensemble(self) -> str:
        return f"simulation of\n{self.runs} × {self.nodes:,.0f}\nnodes"


def _plain(value: Expr) -> str:
    """A number as a decimal, if a short one is exact."""
    return (
        f"{float(value):g}"
        if value.is_Rational and float(f"{float(value):g}") == float(value)
        else str(value)
    )
