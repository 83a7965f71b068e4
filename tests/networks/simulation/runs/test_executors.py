import json
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from types import SimpleNamespace

import numba
import psutil
import pytest
from click.testing import CliRunner

import symlink
from symlink.cli.main import main
from symlink.deadline import Budget, OutOfTime
from symlink.networks.simulation.runs import executors, loops
from symlink.networks.simulation.runs.processes import Attachment


def results(**options):
    return symlink.simulate("ba", nodes=5000, runs=7, **options).results


def test_a_seed_fixes_the_numbers_however_the_runs_are_spread():
    expected = results(seed=5)
    with ThreadPoolExecutor(5) as threads:
        assert results(seed=5, executor=threads) == expected
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as processes:
        assert results(seed=5, executor=processes) == expected
    assert results(seed=6) != expected


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
def test_a_cluster_gives_the_same_numbers_after_losing_a_worker():
    distributed = pytest.importorskip("distributed")
    arguments = ["simulate", "ba", "--nodes", "300000", "--runs", "12", "--format", "json"]
    expected = json.loads(CliRunner().invoke(main, arguments).stdout)
    killed = []

    def kill_a_busy_worker(cluster):
        for _ in range(10_000):
            for nanny in cluster.workers.values():
                worker = cluster.scheduler.workers.get(nanny.worker_address)
                if worker is not None and worker.processing:
                    psutil.Process(nanny.pid).kill()
                    return killed.append(worker.address)
            time.sleep(0.002)
        return None

    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        killer = threading.Thread(target=kill_a_busy_worker, args=(cluster,))
        killer.start()
        outcome = CliRunner().invoke(main, [*arguments, "--scheduler", cluster.scheduler_address])
        killer.join()
        assert killed and killed[0] not in cluster.scheduler.workers
    assert json.loads(outcome.stdout) == expected


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
def test_an_interrupt_stops_runs_that_are_under_way(monkeypatch):
    real_run, once, finished = executors.run, threading.Lock(), []

    def interrupted_run(*arguments, tick):
        def interrupting(share):
            if once.acquire(blocking=False):
                signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            tick(share)

        finished.append(real_run(*arguments, tick=interrupting))

    monkeypatch.setattr(executors, "run", interrupted_run)
    outcome = CliRunner().invoke(main, ["simulate", "ba", "--nodes", "5e7", "--runs", "4"])
    for thread in threading.enumerate():
        if thread.name.startswith("simulation"):  # one that was just starting stops at its first stretch
            while thread.ident is not None and thread in threading.enumerate():  # too new to join, perhaps
                time.sleep(0.01)
    assert (outcome.exit_code, finished) == (130, [])


def test_running_out_of_time_is_unsolved():
    outcome = CliRunner().invoke(
        main, ["simulate", "ba", "--nodes", "1e7", "--runs", "999", "--timeout", "0.05"]
    )
    assert outcome.exit_code == 3 and "ime ran out" in outcome.stdout


class Endless:
    memory = 1

    def __init__(self):
        self.begun = threading.Event()

    def build(self, rng, tick):
        self.begun.set()
        while True:
            tick(0.0)
            time.sleep(0.001)


def test_a_time_limit_leaves_no_run_queued_or_under_way_on_dask():
    distributed = pytest.importorskip("distributed")
    process = Endless()
    budget = SimpleNamespace(left=lambda: 0 if process.begun.is_set() else 1)
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    options = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        pytest.MonkeyPatch.context() as patch,
        distributed.LocalCluster(
            processes=False, protocol="tcp://", scheduler_kwargs=quiet, **options
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        patch.setattr(Attachment, "build", lambda _, *arguments: process.build(*arguments))
        with pytest.raises(OutOfTime):
            executors.run_ensemble(Attachment(9, 1, 1.0), 1, 300, 0, client.get_executor(), print, budget)
        while cluster.scheduler.tasks:
            time.sleep(0.01)
        assert client.submit(abs, -7).result(timeout=120) == 7  # its one thread is free again


def test_a_time_limit_stops_the_runs_on_a_pool_of_threads():
    process = Endless()
    budget = SimpleNamespace(left=lambda: 0 if process.begun.is_set() else 1)
    with ThreadPoolExecutor(1) as threads:
        with pytest.raises(OutOfTime):
            executors.run_ensemble(process, 1, 300, 0, threads, print, budget)
        assert threads.submit(abs, -7).result(timeout=120) == 7


def test_progress_adds_up_to_the_runs():
    shares = []
    executors.run_ensemble(Attachment(200_000, 1, 1.0), 1, 3, 0, None, shares.append, Budget(None))
    assert sum(shares) == pytest.approx(3) and max(shares) < 0.5


def test_code_compiles_where_no_cache_can_be_written(monkeypatch):
    monkeypatch.setattr(numba.core.caching.CacheImpl, "_locator_classes", [])
    assert loops.compiled(lambda n: n + 1)(2) == 3


def test_a_malformed_scheduler_address_is_refused_before_connecting():
    pytest.importorskip("distributed")
    outcome = CliRunner().invoke(main, ["simulate", "ba", "--nodes", "9", "--scheduler", "tcp://127.0.0.1"])
    assert outcome.exit_code == 2 and "missing port" in outcome.stderr


def test_a_missing_numba_is_named():
    code = "import sys; sys.modules['numba'] = None; from symlink.cli.main import main; main()"
    ended = subprocess.run(
        [sys.executable, "-c", code, "simulate", "ba", "--nodes", "9"], capture_output=True
    )
    assert ended.returncode == 2 and b"symlink-algebra[simulate]" in ended.stderr


@pytest.mark.parametrize("timeout", ["soon", -1, float("nan")])
def test_a_bad_time_limit_is_refused(timeout):
    with pytest.raises(symlink.InputError, match="timeout"):
        symlink.simulate("ba", nodes=100, timeout=timeout)
