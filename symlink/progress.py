"""What the program is working on, for whoever wants to show it."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_tasks: dict[int, tuple[str, ...]] = {}
followers: list[Callable[[tuple[str, ...]], None]] = []  # each is told the tasks whenever they change


@contextmanager
def doing(*tasks: str) -> Iterator[Callable[[tuple[str, ...]], None]]:
    """Gives a function that puts other tasks in their place."""
    worker = threading.get_ident()
    outer = tasks_of(worker)

    def change(inner: tuple[str, ...]) -> None:
        _tasks[worker] = outer + inner
        for follower in followers:
            follower(outer + inner)

    try:
        change(tasks)
        yield change
    finally:
        change(())
        if not outer:
            del _tasks[worker]


def forget() -> None:
    """For a fork, whose parent still shows the tasks that it inherited."""
    _tasks.clear()


def tasks_of(worker: int) -> tuple[str, ...]:
    """Those of a thread, from the outermost in."""
    return _tasks.get(worker, ())
