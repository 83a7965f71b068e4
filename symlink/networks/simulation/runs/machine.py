"""What this machine can hold."""

import os
from contextlib import suppress
from pathlib import Path

from symlink.errors import InputError

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_USABLE = 0.9


def available_memory() -> int:
    """In bytes, within a container's limit if there is one."""
    try:
        import psutil
    except ImportError:
        raise InputError("Simulation needs psutil. Install the extra symlink-algebra[simulate].") from None
    limits = [psutil.virtual_memory().available]
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    return min(limits)


def runs_at_once(memory: float) -> int:
    """How many runs of this many bytes the cores and the memory allow; InputError if not even one."""
    usable = _USABLE * available_memory()
    if memory > usable:
        raise InputError(
            f"One run needs about {memory / 1e9:,.1f} GB of memory, and {usable / 1e9:,.1f} GB is free. "
            "Ask for fewer nodes or links."
        )
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, int(usable / memory))
