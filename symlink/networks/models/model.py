"""A network model, with its settings applied."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from sympy import Expr, S, Symbol, symbols

from symlink.kernel.problems import Facts, Recurrence
from symlink.records.steps import Line

Family = Literal["growth", "xnn", "er", "nonassortative", "decay", "equations"]
m, a, lam, alpha = symbols("m a lam alpha")


@dataclass(frozen=True)
class Model:
    """A model with its settings applied. `values` holds the set parameters, and `free` the others.

    A growth model adds `links` links with each node, to old nodes in proportion to `weight`. The family
    `equations` states `masters` instead, perhaps `written` in time, and
    `nonassortative` a `distribution`.
    """

    name: str
    title: str
    family: Family
    facts: Facts = Facts()
    weight: Expr = S.One
    links: Expr = S.One
    distribution: Expr = S.One
    masters: tuple[Recurrence, ...] = ()
    written: tuple[Line, ...] = ()
    directed: bool = False
    values: Mapping[Symbol, Expr] = field(default_factory=dict)
    free: tuple[Symbol, ...] = ()


def growth_model(name: str, title: str, weight: Expr) -> Model:
    title = title or f"Growth with attachment weight {weight}"
    return Model(name, title, "growth", Facts((m >= 1,), (m,)), weight, m)
