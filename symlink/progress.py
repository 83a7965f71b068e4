"""What the program is working on, for whoever wants to show it."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

_tasks: dict[int, tuple[str, ...]] = {}


@contextmanager
def doing(task: str) -> Iterator[None]:
    worker = threading.get_ident()
    outer = tasks_of(worker)
    try:
        _tasks[worker] = (*outer, task)
        yield
    finally:
        _tasks[worker] = outer
        if not outer:
            del _tasks[worker]


def tasks_of(worker: int) -> tuple[str, ...]:
    """Those of a thread, from the outermost in."""
    return _tasks.get(worker, ())
