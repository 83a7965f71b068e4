"""Spread runs over threads or over any executor, and collect them in order.

The compiled loops release the interpreter's lock, so threads use every core. They run in a worker
process, since the compiler cannot be stopped.
"""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial

from symlink.deadline import Budget, OutOfTime
from symlink.errors import InputError
from symlink.networks.simulation.runs.cluster import is_cancelled, worth_queueing
from symlink.networks.simulation.runs.ensemble import Ensemble
from symlink.networks.simulation.runs.machine import runs_at_once
from symlink.networks.simulation.runs.processes import Process, Tick
from symlink.networks.simulation.runs.tally import Tally, run
from symlink.workers.calls import Ended, isolated_with
from symlink.workers.termination import unwinding

_QUEUED = 1024  # runs handed over ahead of the one that is awaited
_POLL_SECONDS = 0.1


class _Stopped(Exception):
    """Ends a run whose counts are no longer wanted."""


def run_ensemble(
    process: Process, lowest: int, runs: int, seed: int, executor: Executor | None, tick: Tick, budget: Budget
) -> Ensemble:
    """The totals of all the runs, or OutOfTime. `tick` is told of progress, in runs."""
    try:
        if executor is None:
            return isolated_with(tick, partial(_on_threads, process, lowest, runs, seed, budget), budget)
        with unwinding(), _leaving() as has_left:
            if not isinstance(executor, ThreadPoolExecutor):  # another process cannot see that we have left
                has_left = (
                    partial(_is_spent, budget) if isinstance(executor, ProcessPoolExecutor) else is_cancelled
                )
            work = partial(_run_elsewhere, process, lowest, seed, has_left)
            return _collected(executor, work, lowest, runs, tick, budget)
    except (MemoryError, Ended) as failure:
        if isinstance(failure, Ended) and not failure.died:
            raise
        raise InputError("Memory ran out during a run. Ask for fewer nodes or links.") from None


def _on_threads(process: Process, lowest: int, runs: int, seed: int, budget: Budget, tick: Tick) -> Ensemble:
    with ThreadPoolExecutor(runs_at_once(process.memory), "simulation") as threads, _leaving() as has_left:
        work = partial(run, process, lowest, seed, tick=partial(_tick_or_stop, tick, has_left))
        return _collected(threads, work, lowest, runs, lambda share: None, budget)


def _run_elsewhere(
    process: Process, lowest: int, seed: int, is_over: Callable[[], bool], number: int
) -> Tally:
    runs_at_once(process.memory)  # only the machine that takes the run knows whether it fits
    return run(process, lowest, seed, number, partial(_tick_or_stop, lambda share: None, is_over))


def _tick_or_stop(tick: Tick, is_over: Callable[[], bool], share: float) -> None:
    if is_over():
        raise _Stopped
    tick(share)


def _is_spent(budget: Budget) -> bool:
    return budget.left() == 0


@contextmanager
def _leaving() -> Iterator[Callable[[], bool]]:
    """A test of whether the block has been left."""
    left = threading.Event()
    try:
        yield left.is_set
    finally:
        left.set()


def _collected(
    executor: Executor, work: Callable[[int], Tally], lowest: int, runs: int, tick: Tick, budget: Budget
) -> Ensemble:
    ensemble, queued = Ensemble(lowest), worth_queueing(executor) or _QUEUED
    pending: deque[Future[Tally]] = deque()
    try:
        while ensemble.runs < runs:
            if _is_spent(budget):
                raise OutOfTime
            if len(pending) < min(queued, runs - ensemble.runs):
                pending.append(executor.submit(work, ensemble.runs + len(pending)))
            # Short waits let a time limit, or Ctrl-C on any platform, come through.
            elif wait([pending[0]], _POLL_SECONDS).done:
                ensemble.add(pending.popleft().result())
                tick(1.0)
        return ensemble
    except _Stopped:
        raise OutOfTime from None
    finally:
        for future in reversed(pending):  # or each would start as the one before it is cancelled
            future.cancel()
