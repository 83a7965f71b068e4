import io
import threading

from symlink.cli import status
from symlink.progress import doing


class Terminal(io.StringIO):
    def __init__(self):
        super().__init__()
        self.is_written = threading.Event()

    def isatty(self):
        return True

    def flush(self):
        self.is_written.set()


def test_long_work_is_named_on_a_terminal_and_then_wiped(monkeypatch):
    monkeypatch.setattr(status, "_QUIET_SECONDS", 0)
    with doing("claim 2 of 9"), doing("solving \x1b for a(n)"):
        line = status.StatusLine(screen := Terminal())
        assert screen.is_written.wait(120)
        line.stop()
    *_, shown, blank, end = screen.getvalue().split("\r")
    assert shown.endswith(r" s  claim 2 of 9: solving \x1b for a(n)")
    assert (blank, end) == (" " * len(shown), "")
