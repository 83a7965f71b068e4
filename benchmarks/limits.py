"""How far time limits are overrun, what a signal leaves behind, and what the worker process costs.

Usage: python benchmarks/limits.py [overruns] [signals] [costs]
"""

import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path

import psutil
from measuring import print_table, run_python

import symlink
from symlink.workers.calls import IN_PROCESS_VARIABLE, in_this_process
from symlink.workers.pool import pool

PROGRAM = [sys.executable, "-m", "symlink"]
POWERS = ("a(n) = a(n-1)^10000 + 1", "a(0) = 2")
ZETA = ("sum", "zeta(k+1/3)/k!", "k", "1", "oo", "--digits", "10000")
TABLE = ("table", "ba", "--size", "10000", "-o", "t.csv")
SIMULATION = ("simulate", "ba", "--nodes", "1e7", "--runs", "300")
AS_ON_WINDOWS = "import os, signal\ndel os.fork, signal.setitimer\n"


def overrun(work, limit):
    start = time.perf_counter()
    with suppress(symlink.InputError):
        work(timeout=limit)
    return f"{limit} s", f"{max(0, time.perf_counter() - start - limit):.1f} s"


def command(*arguments, timeout, site=""):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "sitecustomize.py").write_text(site)
        paths = os.pathsep.join([folder, *sys.path])
        done = subprocess.run(
            [*PROGRAM, *arguments, "--timeout", str(timeout)],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": paths},
            capture_output=True,
        )
        if done.returncode not in (2, 3):
            sys.exit(f"{arguments} ended with {done.returncode}: {done.stderr.decode()}")


def in_a_thread(limit, call, *arguments, **keywords):
    symlink.solve("a(n) = 2 a(n-1)", "a(0) = 1")  # so that the limit is met in the work, and not in the start
    with ThreadPoolExecutor(1) as thread:
        return overrun(
            lambda timeout: thread.submit(call, *arguments, **keywords, timeout=timeout).result(), limit
        )


def on_dask():
    from distributed import Client, LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": None, "n_workers": 1, "threads_per_worker": 1}
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(scheduler_kwargs=quiet, **local) as cluster, Client(cluster) as client:
        simulate = partial(symlink.simulate, "ba", executor=client.get_executor(pure=False))
        simulate(nodes=100, runs=1)
        row = overrun(partial(simulate, nodes=10**8, runs=300), 2)
        time.sleep(1)
        running = sum(client.run(lambda dask_worker: len(dask_worker.state.executing)).values())
        return f"300 runs on Dask; {len(cluster.scheduler.tasks) + running} are left a second later", *row


def overruns():
    yield "a(n-1)^10000 + 1, in a thread", *in_a_thread(2, symlink.solve, *POWERS)
    yield (
        "the sum of zeta(k+1/3)/k! to 10,000 digits, in a thread",
        *in_a_thread(5, symlink.summation, *ZETA[1:5], digits=10000),
    )
    yield on_dask()
    yield "that sum, whole command", *overrun(partial(command, *ZETA), 5)
    yield "that sum, with no `fork` or `setitimer`", *overrun(partial(command, *ZETA, site=AS_ON_WINDOWS), 5)
    yield "a 10,000 × 10,000 table as CSV, whole command", *overrun(partial(command, *TABLE), 5)
    yield "300 runs on threads, whole command", *overrun(partial(command, *SIMULATION), 5)


def signalled(arguments, number, is_busy):
    """Seconds until the command has ended, and the processes and the files that are left."""
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job inherits SIG_IGN
    with tempfile.TemporaryDirectory() as folder:
        process = psutil.Popen([*PROGRAM, *arguments, "--timeout", "inf"], cwd=folder, preexec_fn=listen)
        while not is_busy(process, folder):
            time.sleep(0.05)
        children, start = process.children(recursive=True), time.perf_counter()
        process.send_signal(number)
        process.wait()
        seconds = time.perf_counter() - start
        return f"{seconds:.1f} s", sum(child.is_running() for child in children), len(os.listdir(folder))


def signals():
    def is_computing(process, _):
        return any(child.cpu_times().user > 2 for child in process.children())

    for number in (signal.SIGINT, signal.SIGTERM):
        yield "the sum", number.name, *signalled(ZETA, number, is_computing)
        yield "the table", number.name, *signalled(TABLE, number, lambda _, folder: os.listdir(folder))


def cpu_time():
    """Of this process and of its workers."""
    clocks = [child.cpu_times() for child in psutil.Process().children()]
    return time.process_time() + sum(clock.user + clock.system for clock in clocks)


def small_problems(first, count=40):
    start = cpu_time()
    for value in range(first, first + count):
        symlink.solve("a(n) = 2 a(n-1) + n", f"a(0) = {value}")
    return (cpu_time() - start) / count


def whole_command(**variables):
    os.environ.update(variables)
    try:
        return run_python("-m", "symlink", "derive", "ba").cpu
    finally:
        for name in variables:
            del os.environ[name]


def costs():
    with in_this_process():
        alone = [small_problems(0, 1), small_problems(1)]
    pool.end()
    isolated = [small_problems(0, 1), small_problems(1)]
    pairs = [(whole_command(), whole_command(**{IN_PROCESS_VARIABLE: "1"})) for _ in range(5)]
    names = ("the first call of `solve`", "each later call, on a small problem", "`symlink derive ba`")
    whole = [statistics.median(times) for times in zip(*pairs, strict=True)]
    for name, ours, theirs in zip(names, [*isolated, whole[0]], [*alone, whole[1]], strict=True):
        yield name, f"{ours:.3f} s", f"{theirs:.3f} s", f"{ours / theirs:.2f}×"


def main():
    headers = {
        costs: ("work", "with a worker", "without", "ratio"),
        overruns: ("work", "limit", "overrun"),
        signals: ("command", "signal", "ends after", "processes left", "files left"),
    }
    for rows, header in headers.items():
        if rows.__name__ in sys.argv[1:] or not sys.argv[1:]:
            print_table(header, rows())
            print(f"\nLoad average: {os.getloadavg()[0]:.1f}\n")


if __name__ == "__main__":
    main()
