"""A network model, with its settings applied."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from sympy import Expr, S, Symbol, symbols

from symlink.kernel.problems import Facts, Recurrence, expressions_in, parameters
from symlink.networks.models.events import Event
from symlink.records.steps import Line

Family = Literal["growth", "events", "xnn", "er", "nonassortative", "decay", "equations"]
m, a, lam, alpha, z = symbols("m a lam alpha z")


@dataclass(frozen=True)
class Masters:
    """A user's equations: the steady `recurrences` of the nodes and then of the links, and the lines in time.

    `sizes` fix the symbols that stand for totals over t. The `fractions` were not counts, but shares.
    Where nodes move both ways there are no recurrences, and `exchanges` holds one steady line for each kind.
    """

    recurrences: tuple[Recurrence, ...] = ()
    written: tuple[Line, ...] = ()
    sizes: tuple[Line, ...] = ()
    fractions: tuple[str, ...] = ()
    exchanges: tuple[Line, ...] = ()

    @property
    def parameters(self) -> set[Symbol]:
        parts = expressions_in((self.sizes, self.exchanges))
        found = set().union(*map(parameters, self.recurrences), *(part.free_symbols for part in parts))
        return {symbol for symbol in found if not symbol.is_Dummy and symbol.name != "k"}

    @property
    def has_links(self) -> bool:
        return any(len(each.indices) == 2 for each in self.recurrences)


@dataclass(frozen=True)
class Model:
    """A model with its settings applied. `values` holds the set parameters, and `free` the others.

    A model is a list of `events`. Those of the family `growth` only add nodes, with `links` links each; if a
    user `listed` that one event, the moments come too. The family `equations` states `masters` instead, and
    `nonassortative` a `distribution`.
    """

    name: str
    title: str
    family: Family
    facts: Facts = Facts()
    events: tuple[Event, ...] = ()
    links: Expr = S.One
    distribution: Expr = S.One
    masters: Masters = Masters()
    directed: bool = False
    values: Mapping[Symbol, Expr] = field(default_factory=dict)
    free: tuple[Symbol, ...] = ()
    listed: bool = False

    @property
    def weight(self) -> Expr:
        """The kernel of a growth model."""
        return self.events[0].kernel


def growth_model(name: str, title: str, weight: Expr) -> Model:
    title = title or f"Growth with attachment weight {weight}"
    return Model(
        name, title, "growth", Facts((m >= 1,), (m,)), (Event("add node", links=m, kernel=weight),), m
    )


def events_model(name: str, title: str, events: tuple[Event, ...]) -> Model:
    counts = sorted({symbol for event in events for symbol in event.links.free_symbols}, key=str)
    title = title or f"A network that evolves by: {', '.join(event.kind for event in events)}"
    return Model(name, title, "events", Facts(integers=tuple(counts)), events, listed=True)
