"""A request to terminate, put off until what a block has begun is cleared away."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

REQUESTS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
last_duties: list[Callable[[], None]] = []  # a signal ends a process without `atexit`


class _Terminated(BaseException):
    """Unwinds a process that is about to end."""


@contextmanager
def unwinding() -> Iterator[None]:
    """SIGTERM leaves the block as an error would, and then ends the process as it always does.

    A program's own handler is left in place. Python lets only the main thread set one.
    """
    is_main = threading.current_thread() is threading.main_thread()
    taken = [each for each in REQUESTS if is_main and signal.getsignal(each) is signal.SIG_DFL]
    received: list[int] = []

    def unwind(number: int, _: object) -> None:
        received.append(number)
        if len(received) == 1:  # `timeout` sends it twice
            raise _Terminated

    try:
        for each in taken:
            signal.signal(each, unwind)
        yield
    finally:
        for each in taken:
            signal.signal(each, signal.SIG_DFL)
        if received:
            for duty in last_duties:
                duty()
            os.kill(os.getpid(), received[0])
            raise SystemExit(128 + received[0])  # the first process of a container outlives the signal
