"""One line on a terminal that says what long work is doing, and for how long it has run."""

import shutil
import threading
import time
from typing import TextIO

from symlink.progress import tasks_of
from symlink.report.notation.characters import printable

_QUIET_SECONDS, _TICK_SECONDS = 1.5, 0.25


class StatusLine:
    """It starts at once, but only on a terminal. Stop it before anything else is printed."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream, self._worker, self._stopped = stream, threading.get_ident(), threading.Event()
        self._thread = threading.Thread(target=self._show, name="symlink-status", daemon=True)
        if stream is not None and stream.isatty():
            self._thread.start()

    def stop(self) -> None:
        self._stopped.set()
        if self._thread.is_alive():
            self._thread.join()

    def _show(self) -> None:
        start, shown = time.monotonic(), ""
        while not self._stopped.wait(_TICK_SECONDS if shown else _QUIET_SECONDS):
            tasks = ": ".join(tasks_of(self._worker)) or "working"
            line = printable(f"{time.monotonic() - start:.0f} s  {tasks}")
            line = line[: shutil.get_terminal_size().columns - 1]
            if line != shown:
                self._write(line.ljust(len(shown)))
            shown = line
        if shown:
            self._write(" " * len(shown) + "\r")

    def _write(self, text: str) -> None:
        print("\r" + text, end="", file=self._stream, flush=True)
