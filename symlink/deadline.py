"""Time limits that hold in any thread and on any platform, and that nest."""

import ctypes
import threading
import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

_REPEAT_SECONDS = 0.05  # a bare `except` in a library may swallow the first interruption


class OutOfTime(Exception):
    """The work given to `within` was stopped."""


class _Interruption(BaseException):
    """Raised inside the work. Not an Exception, so that libraries let it through."""


def _send(thread: int, kind: type[_Interruption] | None) -> None:
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), kind and ctypes.py_object(kind))


def within(seconds: float | None, work: Callable[[], T]) -> T:
    """The value of `work()`, or OutOfTime after `seconds`. None sets no limit.

    The interruption arrives between two Python instructions, so work must keep each call into C short.
    """
    if seconds is None:
        return work()
    if seconds <= 0:
        raise OutOfTime

    class Expired(_Interruption):
        """One class for each limit, so that an inner limit lets an outer one pass."""

    worker = threading.get_ident()
    running = [True]
    finished = threading.Lock()
    finished.acquire()

    def watch() -> None:
        wait = min(seconds, threading.TIMEOUT_MAX)
        while not finished.acquire(timeout=wait) and running[0]:
            _send(worker, Expired)
            wait = _REPEAT_SECONDS

    watcher = threading.Thread(target=watch, daemon=True)
    try:
        try:
            try:
                watcher.start()
                return work()
            finally:
                running[0] = False
                finished.release()
        finally:
            if watcher.ident is not None:
                watcher.join()  # an interruption already under way lands here, not in the caller
    except Expired:
        raise OutOfTime from None


class Budget:
    """One time limit shared by several pieces of work."""

    def __init__(self, seconds: float | None) -> None:
        self.seconds = seconds
        self._end = None if seconds is None else time.monotonic() + seconds

    def left(self, at_least: float = 0.0) -> float | None:
        return None if self._end is None else max(at_least, self._end - time.monotonic())

    def part(self, share: float) -> "Budget":
        """A budget that ends when that share of the time that is left has passed."""
        part = Budget(None if (left := self.left()) is None else share * left)
        part.seconds = self.seconds
        return part

    def run(self, work: Callable[[], T], share: float = 1.0) -> T:
        """`work()`, within that share of the time that is left."""
        left = self.left()
        return within(None if left is None else share * left, work)
