"""One worker, as its caller sees it."""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue

from symlink.workers.serving import serve
from symlink.workers.transport import READY, Message, read, write

# Unlike multiprocessing, this never imports the user's script, which therefore needs no guard.
_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[1:]; "
    "from symlink.workers.serving import serve_standard_streams as serve; serve()"
)


class _Fork:
    """A copy of this process, with as much of the interface of Popen as a worker needs."""

    def __init__(self) -> None:
        (calls, to_calls), (from_replies, replies) = os.pipe(), os.pipe()
        self.pid = os.fork()
        if not self.pid:
            try:
                os.close(to_calls)
                os.close(from_replies)
                serve(open(calls, "rb"), open(replies, "wb"))  # noqa: SIM115
            finally:
                os._exit(1)
        os.close(calls)
        os.close(replies)
        self.stdin, self.stdout = open(to_calls, "wb"), open(from_replies, "rb")  # noqa: SIM115

    def kill(self) -> None:
        with suppress(ProcessLookupError):
            os.kill(self.pid, signal.SIGKILL)

    def wait(self) -> None:
        with suppress(ChildProcessError):
            os.waitpid(self.pid, 0)


def _spawned() -> "subprocess.Popen[bytes]":
    if "py" not in Path(sys.executable or "").name.lower() or getattr(sys, "frozen", False):  # an application
        raise OSError("there is no interpreter to start")
    paths, home = [os.path.abspath(path) for path in sys.path], str(Path(__file__).parents[2])
    return subprocess.Popen(
        [sys.executable, "-c", _PROGRAM, *([] if home in paths else [home]), *paths],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={"PYTHONHASHSEED": "0", **os.environ},  # so that each worker takes a set in the same order
        process_group=0 if os.name == "posix" else None,  # Ctrl-C would break into its start
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


class Worker:
    """`changed` is told True once it is ready, and False once it is gone. Its `replies` end with None."""

    def __init__(self, changed: Callable[["Worker", bool], None], *, forked: bool) -> None:
        self.replies = SimpleQueue[Message | None]()
        self._process: _Fork | subprocess.Popen[bytes] | None = _Fork() if forked else None
        self._lock, self._is_ended = threading.Lock(), False
        self._attendant = threading.Thread(
            target=self._attend, args=(changed,), name="symlink-worker", daemon=True
        )

    def start(self) -> None:
        self._attendant.start()

    def send(self, message: Message) -> None:
        with suppress(OSError):  # `replies` will say that it is gone
            write(self._process.stdin, message)  # type: ignore[union-attr, arg-type]

    def end(self) -> None:
        with self._lock:
            if self._process and not self._is_ended:
                self._process.kill()
                self._process.wait()
                with suppress(OSError):
                    self._process.stdin.close()  # type: ignore[union-attr]
            self._is_ended = True

    def _attend(self, changed: Callable[["Worker", bool], None]) -> None:
        """Linux ends a worker along with the thread that started it, so that must be one that lasts."""
        with self._lock, suppress(OSError):
            if not self._process and not self._is_ended:
                self._process = _spawned()
        if self._process and self._process.stdout:
            with self._process.stdout as stream, suppress(EOFError, OSError, MemoryError):
                if any(line.endswith(READY) for line in stream):  # a site's start-up code may print first
                    changed(self, True)
                    while True:
                        self.replies.put(read(stream))
        self.end()
        self.replies.put(None)
        changed(self, False)
