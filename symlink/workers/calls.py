"""A call in a worker, which is ended if the call outlasts its time or is given up."""

import os
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from queue import Empty
from typing import Any, TypeVar

from symlink.deadline import Budget, OutOfTime, interruptions
from symlink.progress import doing
from symlink.workers.command import command
from symlink.workers.parts import Part, stays_here, working_here
from symlink.workers.pool import POLL_SECONDS, CannotStart, pool
from symlink.workers.precision import own_precision
from symlink.workers.processes import Worker
from symlink.workers.serving import Call, rare_collections
from symlink.workers.termination import unwinding
from symlink.workers.transport import Kind, Message, Packed, pack, unpack

T = TypeVar("T")
Listener = Callable[[Any], None]

IN_PROCESS_VARIABLE = "SYMLINK_IN_PROCESS"

# A worker is ended this long after its limit. The first share of that makes up for a slow start, and up
# to the second, it may still give values in place of a formula.
GRACE_SECONDS = 1.25
_SHARES_OF_GRACE = (0.55, 0.8)


class Ended(OutOfTime):
    """The worker was ended, or has `died`, before it answered. `kept` is what it had passed to `keep`."""

    def __init__(self, kept: list[Part], *, died: bool = False) -> None:
        super().__init__()
        self.kept, self.died = kept, died


class _Unfit(Exception):
    """The call cannot be made in another process."""


def isolated(work: Callable[[], T], budget: Budget) -> T:
    """The value of `work()`, which must be picklable and must keep to the time itself; or else Ended."""
    return isolated_with(lambda _: None, partial(_alone, work), budget)


def isolated_with(listener: Listener, work: Callable[[Listener], T], budget: Budget) -> T:
    """The value of `work(listener)`, where the listener stays in this process."""
    if not stays_here.get() and not os.environ.get(IN_PROCESS_VARIABLE):
        try:
            with unwinding(), suppress(_Unfit):
                return _in_worker(listener, work, budget)
        except CannotStart:
            warnings.warn("No worker process can be started, so a time limit may be overrun.", stacklevel=1)
    return here(partial(work, listener))


def here(work: Callable[[], T]) -> T:
    """The value of `work()` in this process, where only checkpoints stop it."""
    with own_precision(), working_here():
        return work()


@contextmanager
def in_this_process() -> Iterator[None]:
    """Treat this process as a worker, interruptions and all: for tests and measurements."""
    with working_here(), interruptions(), rare_collections():
        yield


def _alone(work: Callable[[], T], _: Listener) -> T:
    return work()


def _in_worker(listener: Listener, work: Callable[[Listener], T], budget: Budget) -> T:
    limit = budget.end - command.start_up(budget)
    latest, last = (limit + share * GRACE_SECONDS for share in _SHARES_OF_GRACE)
    try:
        call = pack(Call(work, _folder(), (latest, last)))
    except Exception:
        raise _Unfit from None
    worker = None
    try:
        if worker := pool.take(limit + GRACE_SECONDS, may_fork=command.is_running):
            worker.send(Message(Kind.CALL, call))
            with doing() as show:
                reply = _reply(worker, {Kind.TOLD: listener, Kind.TASKS: show}, limit + GRACE_SECONDS)
    except BaseException as reason:
        if worker:
            worker.end()
        if not isinstance(reason, Exception):
            pool.end()
        raise
    if not worker:
        raise Ended([])
    if reply.kind is Kind.LAST_ANSWER:
        worker.end()
    else:
        pool.give_back(worker)
    if reply.kind is Kind.UNFIT:
        raise _Unfit
    value, error = unpack(reply.content)
    if error is not None:
        raise error
    return value


def _folder() -> str | None:
    with suppress(OSError):  # it may have been removed
        return os.getcwd()
    return None


def _reply(worker: Worker, listeners: dict[Kind, Listener], end: float) -> Message:
    kept: list[Packed] = []
    while (left := end - time.monotonic()) > 0 or not worker.replies.empty():
        try:
            message = worker.replies.get(timeout=max(0, min(left, POLL_SECONDS)))
        except Empty:
            continue
        if message is None:
            raise Ended(list(map(unpack, kept)), died=True)
        if message.kind is Kind.KEPT:
            kept.append(message.content)
        elif message.kind not in listeners:
            return message
        elif left > 0:
            listeners[message.kind](unpack(message.content))
    raise Ended(list(map(unpack, kept)))
