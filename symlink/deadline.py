"""Time limits that hold in any thread and on any platform, and that nest.

One watcher thread raises an exception inside each thread whose limit has passed. That arrives between two
Python instructions. Long arithmetic on Python's integers lets no other thread run but heeds signals, so the
main thread also gets a signal now and then. Work must keep any other call into C short.
"""

import ctypes
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, TypeVar

T = TypeVar("T")

_WATCH_SECONDS = 0.05  # it raises again each time, since a bare `except` in a library may swallow one
_SIGNAL_SECONDS = 0.5


class OutOfTime(Exception):
    """The work given to `within` was stopped."""


class _Limit(NamedTuple):
    end: float
    interruption: type[BaseException]


def _overdue(limits: list[_Limit], by: float = 0.0) -> type[BaseException] | None:
    """The interruption of the outermost limit that has passed."""
    return next((limit.interruption for limit in tuple(limits) if time.monotonic() > limit.end + by), None)


class _Watcher:
    """Holds the limits of each thread, outermost first. Its own thread runs only while there are any."""

    def __init__(self) -> None:
        self.limits: dict[int, list[_Limit]] = {}
        self.lock = threading.Lock()
        self._is_running = False

    @contextmanager
    def watching(self, worker: int) -> Iterator[None]:
        try:
            with self.lock:
                self.limits[worker] = []
                if not self._is_running:
                    threading.Thread(target=self._watch, name="symlink-deadline", daemon=True).start()
                    self._is_running = True
            yield
        finally:
            with self.lock:
                self.limits.pop(worker, None)

    def _watch(self) -> None:
        while True:
            time.sleep(_WATCH_SECONDS)
            with self.lock:
                if not self.limits:
                    self._is_running = False
                    return
                for worker, limits in self.limits.items():
                    if interruption := _overdue(limits):
                        ctypes.pythonapi.PyThreadState_SetAsyncExc(
                            ctypes.c_ulong(worker), ctypes.py_object(interruption)
                        )


_watcher = _Watcher()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_watcher.__init__)  # type: ignore[misc]


@contextmanager
def _signalled(limits: list[_Limit]) -> Iterator[None]:
    def interrupt(*_: object) -> None:
        if interruption := _overdue(limits, by=_SIGNAL_SECONDS):
            raise interruption

    is_main = threading.current_thread() is threading.main_thread()
    if not (
        is_main and hasattr(signal, "setitimer") and signal.getsignal(signal.SIGVTALRM) is signal.SIG_DFL
    ):
        yield
        return
    try:
        signal.signal(signal.SIGVTALRM, interrupt)
        signal.setitimer(signal.ITIMER_VIRTUAL, _SIGNAL_SECONDS, _SIGNAL_SECONDS)
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, signal.SIG_DFL)


def within(seconds: float | None, work: Callable[[], T]) -> T:
    """The value of `work()`, or OutOfTime after `seconds`. None sets no limit."""
    if seconds is None:
        return work()
    if seconds <= 0:
        raise OutOfTime
    worker = threading.get_ident()
    if worker in _watcher.limits:
        return _limited(_watcher.limits[worker], seconds, work)
    with _watcher.watching(worker), _signalled(_watcher.limits[worker]):
        return _limited(_watcher.limits[worker], seconds, work)


def _limited(limits: list[_Limit], seconds: float, work: Callable[[], T]) -> T:
    class Expired(BaseException):
        """Not an Exception, so that libraries let it through; one class a limit, so that inner ones do."""

    depth = len(limits)
    try:
        try:
            limits.append(_Limit(time.monotonic() + seconds, Expired))
            return work()
        finally:
            del limits[depth:]
            with _watcher.lock:
                time.monotonic()  # an interruption already under way lands at this call, not in the caller
    except Expired:
        del limits[depth:]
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
