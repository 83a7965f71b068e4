"""The finished parts of an answer, which reach the caller even if the worker has to be ended."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple


class Part(NamedTuple):
    """A result that is None is still to come. `about` holds other fields of the derivation."""

    results: dict[str, Any]
    steps: tuple[Any, ...]
    about: dict[str, Any]


Keeper = Callable[[Part], None]

stays_here = ContextVar("whether calls run in this process", default=False)
_keeper: ContextVar[Keeper | None] = ContextVar("where finished parts go", default=None)


def keep(results: Mapping[str, Any], steps: Iterable[Any] = (), **about: Any) -> Part:
    """Hand over results, under their final names, that the user may see as they are."""
    part = Part(dict(results), tuple(steps), about)
    if keeper := _keeper.get():
        keeper(part)
    return part


@contextmanager
def working_here(keeper: Keeper | None = None) -> Iterator[None]:
    """The calls that a call makes stay in its process, and what they keep is no part of its answer."""
    stayed, kept = stays_here.set(True), _keeper.set(keeper)
    try:
        yield
    finally:
        stays_here.reset(stayed)
        _keeper.reset(kept)
