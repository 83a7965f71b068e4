"""Time limits that nest.

Work is stopped at a `checkpoint`, in any thread. Only inside `interruptions` is it also stopped between any
two instructions. That may leave a library half way through a change, so it is for a process that can be
thrown away: `symlink.workers` runs each call in one, and ends it if even that does not stop the work.
"""

import _thread
import math
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import NamedTuple, TypeVar

T = TypeVar("T")

_REPEAT_SECONDS = 0.05  # a bare `except` in a library may swallow an interruption
_LONGEST_ALARM = 1e6
_ALARM: int = getattr(signal, "SIGALRM", signal.SIGABRT)  # without timers, it is only ever simulated


class OutOfTime(Exception):
    """The work given to `within` was stopped."""


class _Expired(BaseException):
    """Not an Exception, so that libraries let it through. Inner limits let it through as well."""


class _Limit(NamedTuple):
    end: float


class _Clock(threading.local):
    """The limits of one thread, outermost first. `latest` and `last` are those of `ending_by`."""

    def __init__(self) -> None:
        self.limits: list[_Limit] = []
        self.latest = self.last = math.inf
        self.has_timer = self.is_shielded = self.was_interrupted = False


_clock = _Clock()


def _passed(limits: list[_Limit]) -> _Limit | None:
    now = time.monotonic()
    return next((limit for limit in tuple(limits) if now > limit.end), None)


def checkpoint() -> None:
    """Stop here if a limit has passed. A long loop that runs in the caller's process must call this."""
    if (limits := _clock.limits) and (limit := _passed(limits)):
        raise _Expired(limit)


def paced(items: Iterable[T]) -> Iterator[T]:
    """The items, with a checkpoint before each."""
    for item in items:
        checkpoint()
        yield item


def within(seconds: float | None, work: Callable[[], T]) -> T:
    """The value of `work()`, or OutOfTime after `seconds`. None sets no limit."""
    checkpoint()
    if seconds is None:
        return work()
    if seconds <= 0:
        raise OutOfTime
    limit = _Limit(time.monotonic() + seconds)
    _clock.limits.append(limit)
    try:
        _set_timer()
        return work()
    except _Expired as expired:
        if expired.args[0] is not limit:
            raise
        raise OutOfTime from None
    finally:
        _clock.limits.pop()
        _set_timer()


class Budget:
    """One time limit shared by several pieces of work. `end` is a time on the monotonic clock."""

    def __init__(self, seconds: float | None) -> None:
        self.seconds = seconds
        self.end = math.inf if seconds is None else min(time.monotonic() + seconds, _clock.latest)

    def left(self, at_least: float = 0.0) -> float | None:
        now = time.monotonic()
        return None if self.seconds is None else max(0.0, min(at_least, _clock.last - now), self.end - now)

    def part(self, share: float) -> "Budget":
        """A budget that ends when that share of the time that is left has passed."""
        part = Budget(None if (left := self.left()) is None else share * left)
        part.seconds = self.seconds
        return part

    def run(self, work: Callable[[], T], share: float = 1.0) -> T:
        """`work()`, within that share of the time that is left."""
        left = self.left()
        return within(None if left is None else share * left, work)


@contextmanager
def ending_by(latest: float, last: float) -> Iterator[None]:
    """Budgets made in the block end by the time `latest`, and what they grant `at_least` ends by `last`."""
    before = _clock.latest, _clock.last
    _clock.latest, _clock.last = latest, last
    try:
        yield
    finally:
        _clock.latest, _clock.last = before


@contextmanager
def interruptions() -> Iterator[Callable[[], bool]]:
    """Lets limits interrupt the main thread, which must be this one. Gives a test of whether any has."""
    handler, hook, had_timer = signal.signal(_ALARM, _interrupt), sys.unraisablehook, _clock.has_timer
    sys.unraisablehook = lambda lost: None if lost.exc_type is _Expired else hook(lost)  # in a finaliser
    # A real signal also reaches long arithmetic on Python's integers, which lets no other thread run.
    _clock.has_timer = hasattr(signal, "setitimer") and hasattr(signal, "SIGALRM")
    _clock.was_interrupted = False
    done = threading.Event()
    watcher = threading.Thread(target=_watch, args=(_clock.limits, done), daemon=True)
    if not _clock.has_timer:
        watcher.start()
    try:
        yield lambda: _clock.was_interrupted
    finally:
        done.set()
        if watcher.is_alive():
            watcher.join()
        _clock.has_timer, sys.unraisablehook = had_timer, hook
        signal.signal(_ALARM, handler)


@contextmanager
def uninterrupted() -> Iterator[None]:
    before = _clock.is_shielded
    try:
        _clock.is_shielded = True
        yield
    finally:
        _clock.is_shielded = before


def _set_timer() -> None:
    if _clock.has_timer:
        waits = [max(1e-4, min(end - time.monotonic(), _LONGEST_ALARM)) for (end,) in _clock.limits]
        signal.setitimer(signal.ITIMER_REAL, min(waits, default=0), _REPEAT_SECONDS)


def _watch(limits: list[_Limit], done: threading.Event) -> None:
    while not done.wait(_REPEAT_SECONDS):
        if _passed(limits):
            _thread.interrupt_main(_ALARM)  # type: ignore[arg-type]


def _interrupt(_: int, frame: FrameType | None) -> None:
    if (limit := _passed(_clock.limits)) and not _clock.is_shielded and frame and _may_interrupt(frame):
        _clock.was_interrupted = True
        raise _Expired(limit)


def _may_interrupt(innermost: FrameType) -> bool:
    """Not in this module's own bookkeeping, nor in an import, which the rest of the call may need whole."""
    frame: FrameType | None = innermost
    while frame and frame.f_code is not within.__code__:
        if frame.f_code.co_filename.startswith("<frozen importlib"):
            return False
        frame = frame.f_back
    return innermost.f_globals is not globals()
