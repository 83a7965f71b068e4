"""What the command line tells the workers. It is apart from them so that `symlink --help` loads none."""

import time

from symlink.deadline import Budget


class _Command:
    """`is_running` says that the whole process is symlink's."""

    is_running = False
    _since = _start_up = 0.0
    _first: Budget | None = None

    def begin(self) -> None:
        self.is_running, self._since = True, time.monotonic()

    def start_up(self, budget: Budget) -> float:
        """The seconds that the command took to make its first budget, which they count against."""
        if self.is_running and self._first is None:
            spent = (budget.seconds or 0) - (budget.left() or 0)
            self._first, self._start_up = budget, time.monotonic() - spent - self._since
        return self._start_up if budget is self._first else 0.0


command = _Command()
