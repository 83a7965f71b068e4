import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from symlink.deadline import OutOfTime, within


def forever():
    while True:
        with suppress(Exception):
            sum(range(1000))


def test_work_that_ends_gives_its_value_or_its_error():
    assert within(60, lambda: 7) == 7
    with pytest.raises(ZeroDivisionError):
        within(60, lambda: 1 / 0)


def test_endless_work_is_stopped_in_any_thread():
    with ThreadPoolExecutor(1) as pool, pytest.raises(OutOfTime):
        pool.submit(within, 0.01, forever).result()


def test_an_inner_limit_does_not_swallow_an_outer_one():
    def persistent():
        while True:
            with suppress(OutOfTime):
                within(0.003, forever)

    with pytest.raises(OutOfTime):
        within(0.05, persistent)


def test_one_enormous_multiplication_is_stopped_and_the_signal_is_left_as_found():
    with pytest.raises(OutOfTime):
        within(0.01, lambda: 7 ** (3 * 10**8))
    assert signal.getsignal(signal.SIGVTALRM) is signal.SIG_DFL
    assert signal.getitimer(signal.ITIMER_VIRTUAL) == (0, 0)
