"""The workers of this process. One is started when a call finds none free, and is kept for the next call."""

import atexit
import os
import sys
import threading
import time
from functools import partial

from symlink.workers.processes import Worker
from symlink.workers.termination import last_duties

POLL_SECONDS = 0.1  # short waits let Ctrl-C through on any platform
_CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class CannotStart(Exception):
    """This system gives no worker."""


class Pool:
    def __init__(self) -> None:
        self._change = threading.Condition()
        self._all: set[Worker] = set()
        self._starting: set[Worker] = set()
        self._idle: list[Worker] = []
        self._waiting = self._failures = 0

    def take(self, end: float, *, may_fork: bool) -> Worker | None:
        """The first worker to be free, new or not; or None at the time `end`.

        A fork starts at once, but shares all that its parent holds, so it is for a process that is ours.
        """
        with self._change:
            failures = self._failures
            self._waiting += 1
            try:
                while not self._idle:
                    if self._failures > failures:
                        raise CannotStart
                    if len(self._starting) < min(self._waiting, _CORES):
                        self._start(may_fork)
                    if (left := end - time.monotonic()) <= 0:
                        return None
                    self._change.wait(min(left, POLL_SECONDS))
                return self._idle.pop()
            finally:
                self._waiting -= 1

    def give_back(self, worker: Worker) -> None:
        with self._change:
            if worker in self._all and len(self._idle) < _CORES + self._waiting:
                self._idle.append(worker)
                self._change.notify()
                return
        worker.end()

    def end(self, *, busy_too: bool = False) -> None:
        """End the workers that no call is using or waiting for."""
        with self._change:
            unused = set() if self._waiting else {*self._idle, *self._starting}
            ended = set(self._all) if busy_too else unused
            self._forget(ended)
        for worker in ended:
            worker.end()

    def _start(self, may_fork: bool) -> None:
        foreign = [thread for thread in threading.enumerate() if not thread.name.startswith("symlink-")]
        is_safe = sys.platform == "linux" and hasattr(os, "fork") and len(foreign) == 1
        try:
            worker = Worker(self._changed, forked=may_fork and is_safe)
            self._all.add(worker)
            self._starting.add(worker)
            worker.start()
        except (OSError, RuntimeError):
            self._starting.clear()
            raise CannotStart from None

    def _changed(self, worker: Worker, is_ready: bool) -> None:
        with self._change:
            if is_ready:
                self._starting.discard(worker)
            else:
                self._failures += worker in self._starting
                self._forget({worker})
            self._change.notify_all()
            if is_ready and worker in self._all:
                self._idle.append(worker)

    def _forget(self, workers: set[Worker]) -> None:
        self._all -= workers
        self._starting -= workers
        self._idle = [worker for worker in self._idle if worker not in workers]


pool = Pool()
last_duties.append(atexit.register(partial(pool.end, busy_too=True)))
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=pool.__init__)  # type: ignore[misc]
