"""What the command line tells the workers. It is apart from them so that `symlink --help` loads none."""

import time


class _Command:
    """`is_running` says that the whole process is symlink's."""

    is_running = False
    _since: float | None = None

    def begin(self) -> None:
        self.is_running, self._since = True, time.monotonic()

    def start_up(self) -> float:
        """For the first call, the seconds that the command took to reach it: they count against its limit."""
        since, self._since = self._since, None
        return 0.0 if since is None else time.monotonic() - since


command = _Command()
