"""A Dask cluster as an executor."""

import logging
import sys
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager

from symlink.errors import InputError

_CONNECT_SECONDS = 5
_WORKER_SECONDS = 60
_SPARE_TASKS = 32


def worth_queueing(executor: Executor) -> int | None:
    """Enough tasks to keep Dask busy, and few enough to cancel at once: each takes a round trip."""
    threads = getattr(getattr(executor, "_client", None), "nthreads", None)
    return threads and _SPARE_TASKS + 2 * sum(threads().values())


def is_cancelled() -> bool:
    """Whether this is a task on a Dask worker that nobody wants. Dask itself lets it run to its end."""
    try:
        worker = sys.modules["distributed"].get_worker()
        return worker.state.tasks[worker.get_current_task()].state == "cancelled"
    except (KeyError, ValueError, AttributeError):
        return False


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """The scheduler gives the runs of a lost worker to another, where they have the same random streams."""
    try:
        from distributed import Client, KilledWorker
        from distributed.comm import get_address_host_port
        from distributed.utils import silence_logging_cmgr
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install symlink with its extra, symlink-algebra[cluster], "
            "or run: pip install 'dask[distributed]'"
        ) from None
    try:
        get_address_host_port(address)  # a client with a malformed address hangs as it closes
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, OverflowError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {address!r}: {error}") from None
    with silence_logging_cmgr(logging.CRITICAL), client:  # Dask would log a traceback before our one message
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(f"No worker joined the scheduler within {_WORKER_SECONDS} seconds.") from None
        try:
            yield client.get_executor(pure=False)
        except KilledWorker:
            raise InputError("One run ended several workers in turn. They may need more memory.") from None
        except CancelledError:
            raise InputError("The scheduler went away before the runs were done.") from None
