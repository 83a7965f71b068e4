"""Spread runs over threads or over any executor, and collect them in order.

The compiled loops release the interpreter's lock, so threads use every core and leave no process behind.
"""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from itertools import islice

from symlink.deadline import Budget
from symlink.errors import InputError
from symlink.networks.simulation.runs.ensemble import Ensemble
from symlink.networks.simulation.runs.machine import runs_at_once
from symlink.networks.simulation.runs.processes import Process, Tick
from symlink.networks.simulation.runs.tally import Tally, run

_QUEUED = 1024  # runs handed over ahead of the one that is awaited
_POLL_SECONDS = 0.1


class _Stopped(Exception):
    """Ends a run whose counts are no longer wanted."""


def run_ensemble(
    process: Process, lowest: int, runs: int, seed: int, executor: Executor | None, tick: Tick, budget: Budget
) -> Ensemble:
    """The totals of all the runs, or OutOfTime. `tick` is told of progress, in runs."""
    ensemble = Ensemble(lowest)
    try:
        if executor is None:
            with _threads(runs_at_once(process.memory), tick) as (threads, guarded):
                work = partial(run, process, lowest, seed, tick=guarded)
                budget.run(lambda: _collect(threads, work, runs, ensemble, lambda share: None))
        else:
            work = partial(_run_elsewhere, process, lowest, seed)
            budget.run(lambda: _collect(executor, work, runs, ensemble, tick))
    except MemoryError:
        raise InputError("Memory ran out during a run. Ask for fewer nodes or links.") from None
    return ensemble


def _run_elsewhere(process: Process, lowest: int, seed: int, number: int) -> Tally:
    runs_at_once(process.memory)  # only the machine that takes the run knows whether it fits
    return run(process, lowest, seed, number)


@contextmanager
def _threads(count: int, tick: Tick) -> Iterator[tuple[Executor, Tick]]:
    """A pool, and a tick that stops its runs once the block is left."""
    leaving = threading.Event()

    def guarded(share: float) -> None:
        if leaving.is_set():
            raise _Stopped
        tick(share)

    pool = ThreadPoolExecutor(count, thread_name_prefix="simulation")
    try:
        yield pool, guarded
    finally:
        leaving.set()
        pool.shutdown(cancel_futures=True)


def _collect(
    executor: Executor, work: Callable[[int], Tally], runs: int, ensemble: Ensemble, tick: Tick
) -> None:
    numbers = iter(range(runs))
    pending: deque[Future[Tally]] = deque()
    try:
        while ensemble.runs < runs:
            pending.extend(executor.submit(work, n) for n in islice(numbers, _QUEUED - len(pending)))
            # Short waits let a time limit, or Ctrl-C on any platform, come through.
            if wait([pending[0]], _POLL_SECONDS).done:
                ensemble.add(pending.popleft().result())
                tick(1.0)
    finally:
        for future in pending:
            future.cancel()
