"""The events that a network evolves by, read from the tables of a model file or from Python."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from sympy import Expr, S

from symlink.errors import InputError, suggestion
from symlink.networks.names import k
from symlink.syntax.expressions.formulas import parse_expression, parse_function_of_degree
from symlink.syntax.source import quoted

Kind = Literal["add node", "add link", "remove node", "remove link", "rewire"]
MOST_EVENTS = 20

_KEYS: dict[str, tuple[str, ...]] = {
    "add node": ("kind", "rate", "links", "kernel"),
    "add link": ("kind", "rate", "kernel"),
    "remove node": ("kind", "rate"),
    "remove link": ("kind", "rate"),
    "rewire": ("kind", "rate", "kernel"),
}


@dataclass(frozen=True)
class Event:
    """It happens `rate` times in a unit of time, and chooses nodes with the weight `kernel`.

    A new node has `links` links. If they vary, that is their mean, and `born` is the chance of k of them.
    """

    kind: Kind
    rate: Expr = S.One
    links: Expr = S.Zero
    kernel: Expr = S.One
    born: Expr | None = None
    number: int = 1

    @property
    def name(self) -> str:
        return f"event {self.number} ({self.kind})"

    @property
    def chooses(self) -> bool:
        return self.kind in ("add link", "rewire") or self.links != 0

    def as_table(self) -> dict[str, str]:
        return {key: str(getattr(self, key)) for key in _KEYS[self.kind]}


def read_events(tables: object, declared: Collection[str]) -> tuple[Event, ...]:
    if not isinstance(tables, Sequence) or isinstance(tables, str) or not 0 < len(tables) <= MOST_EVENTS:
        raise InputError(
            f"The events are a list of 1 to {MOST_EVENTS} tables, such as {{'kind': 'add node'}}."
        )
    return tuple(_event(table, number, declared) for number, table in enumerate(tables, 1))


def _event(table: object, number: int, declared: Collection[str]) -> Event:
    kinds = ", ".join(get_args(Kind))
    if not isinstance(table, Mapping) or not isinstance(table.get("kind"), str):
        raise InputError(f"Event {number} needs a 'kind', which is one of {kinds}.")
    kind = " ".join(table["kind"].lower().replace("_", " ").replace("-", " ").split())
    if kind not in _KEYS:
        raise InputError(
            f"Event {number} has the unknown kind {quoted(table['kind'])}. "
            f"The kinds are {kinds}.{suggestion(kind, _KEYS)}"
        )
    try:
        for key, value in table.items():
            if key not in _KEYS[kind]:
                keys = ", ".join(_KEYS[kind])
                raise InputError(
                    f"There is no key {quoted(key)}. Its keys are {keys}.{suggestion(str(key), _KEYS[kind])}"
                )
            if value is None or isinstance(value, bool | list | tuple | Mapping):
                raise InputError(f"'{key}' must be a number or a formula.")
        rate, links = (parse_expression(table.get(key, 1), declared=declared) for key in ("rate", "links"))
        if rate.has(k) or links.has(k):
            raise InputError("Only a kernel can depend on the degree k.")
        kernel = parse_function_of_degree(table.get("kernel", 1), declared)
    except InputError as error:
        raise InputError(f"In event {number} ({kind}): {error}") from None
    return Event(kind, rate, links if kind == "add node" else S.Zero, kernel, number=number)  # type: ignore[arg-type]


def lowest_degree(events: Sequence[Event]) -> Expr:
    """0 if a node can lose a link, and else the fewest links of a new node."""
    links = [event.links for event in events if event.kind == "add node"]
    if not links or any(event.kind not in ("add node", "add link") for event in events):
        return S.Zero
    fewest = min(links, key=lambda count: count.as_coeff_Add()[0])
    return fewest if all((count - fewest).is_Integer for count in links) else S.Zero
