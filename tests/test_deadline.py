import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count

import pytest

from symlink.deadline import Budget, OutOfTime, ending_by, interruptions, paced, uninterrupted, within


def forever():
    while True:
        with suppress(Exception):
            sum(range(1000))


def test_work_that_ends_gives_its_value_or_its_error():
    assert within(60, lambda: 7) == 7
    with pytest.raises(ZeroDivisionError):
        within(60, lambda: 1 / 0)


def test_a_checkpoint_stops_work_in_any_thread():
    with ThreadPoolExecutor(1) as pool, pytest.raises(OutOfTime):
        pool.submit(within, 0.01, lambda: sum(paced(count()))).result()


def test_nothing_is_thrown_into_a_thread_that_did_not_ask_for_it():
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(within, 0.001, lambda: time.sleep(0.15) or "whole").result() == "whole"


@pytest.mark.parametrize("has_timer", [True, False])
def test_an_inner_limit_does_not_swallow_an_outer_one(has_timer):
    def persistent():
        while True:
            with suppress(OutOfTime):
                within(0.003, forever)

    with pytest.MonkeyPatch.context() as patch:
        if not has_timer:
            patch.delattr(signal, "setitimer", raising=False)
        with interruptions() as was_interrupted:
            with pytest.raises(OutOfTime):
                within(0.003, forever)
            with pytest.raises(OutOfTime):
                within(0.05, persistent)
            assert was_interrupted()


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a real signal")
def test_one_enormous_multiplication_is_stopped_and_no_timer_is_left():
    with interruptions(), pytest.raises(OutOfTime):
        within(0.01, lambda: 7 ** (3 * 10**8))
    assert signal.getitimer(signal.ITIMER_REAL)[0] == 0


def test_an_import_is_left_to_finish(tmp_path):
    (tmp_path / "slow_to_import.py").write_text("import time\ntime.sleep(0.15)\nis_whole = True\n")
    with pytest.MonkeyPatch.context() as patch, interruptions(), pytest.raises(OutOfTime):
        patch.syspath_prepend(tmp_path)
        within(0.02, lambda: (__import__("slow_to_import"), forever()))
    assert sys.modules.pop("slow_to_import").is_whole


def test_a_shielded_block_is_left_to_finish():
    done = []

    def work():
        with uninterrupted():
            done.append(within(0.001, lambda: time.sleep(0.1)))

    with interruptions():
        work()
    assert done == [None]


@pytest.mark.filterwarnings("error")
def test_a_finaliser_neither_swallows_nor_reports_an_interruption():
    class Lingering:
        def __del__(self):
            forever()

    with interruptions(), pytest.raises(OutOfTime):
        within(0.01, lambda: (Lingering() and None, forever()))


def test_a_budget_ends_by_the_time_that_is_set():
    now = time.monotonic()
    with ending_by(now - 1, now + 100):
        assert Budget(60).left() == 0 and 0 < Budget(60).left(at_least=1000) <= 100
        assert Budget(None).left() is None
