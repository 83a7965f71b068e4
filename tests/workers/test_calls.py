"""A worker is stuck on purpose and its limit is made to pass, so nothing here depends on speed."""

import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from types import SimpleNamespace
from unittest.mock import Mock

import flint
import mpmath
import psutil
import pytest
from sympy import Function, Symbol

import symlink
from symlink.deadline import Budget
from symlink.progress import followers
from symlink.workers import calls
from symlink.workers.calls import Ended, isolated
from symlink.workers.parts import Part
from symlink.workers.precision import own_precision

posix = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
STUCK = "(lambda *_, **__: (keep({}, ['stuck']), sum(range(10**15))))"  # it heeds no signal


def in_the_worker(code):
    return isolated(partial(exec, code, {}), Budget(None))


def worker_pid():
    return isolated(os.getpid, Budget(None))


@pytest.fixture
def stick():
    """Makes a function of the next worker hang in a library call. Once it does, the time runs out."""
    late, stuck = [], []

    def watching_read(stream, read=sys.modules["symlink.workers.processes"].read):
        while b"stuck" in (message := read(stream)).content[0]:
            late.append(1e6)
        return message

    def stick(module, name, when="True"):
        calls.pool.end()
        in_the_worker(
            f"import {module} as module; from symlink.workers.parts import keep; real = module.{name}\n"
            f"module.{name} = lambda *a, **k: ({STUCK} if {when} else real)(*a, **k)"
        )
        stuck.append(worker_pid())
        return stuck[0]

    with pytest.MonkeyPatch.context() as patch:
        now = calls.time.monotonic
        patch.setattr(
            calls,
            "time",
            SimpleNamespace(
                monotonic=lambda: now() + (sum(late) if late and psutil.pid_exists(stuck[0]) else 0)
            ),
        )
        patch.setattr("symlink.workers.processes.read", watching_read)
        patch.setattr(
            calls, "Call", partial(lambda call, work, at, _: call(work, at, (1e18, 1e18)), calls.Call)
        )
        yield stick


def test_a_stuck_derivation_keeps_what_it_had_finished_in_any_thread(stick):
    pid = stick("symlink.networks.theory.recurrences", "observe")
    with ThreadPoolExecutor(1) as thread:
        derivation = thread.submit(symlink.derive, "ra").result()
    assert not psutil.pid_exists(pid)
    assert [derivation[name].status for name in ("degree_distribution", "link_space")] == ["proved"] * 2
    assert "time ran out (the limit is 60" in derivation["knn"].reason
    assert derivation.request["parameters"] == {"m": "1"}
    assert "proved" in derivation.to_latex() and "unsolved" in derivation.to_json()


def test_a_stuck_claim_takes_no_other_with_it(stick, tmp_path):
    stick("symlink.api.claims.examiner", "parse_identity", "'2 = 2' in a[0]")
    (path := tmp_path / "claims.toml").write_text(
        "".join(f'[[claims]]\nlabel = "{n}"\nclaim = "{n} = {n}"\n' for n in (1, 2, 3))
    )
    checked = symlink.check_claims(path)
    assert [result.status for result in checked.results.values()] == ["proved", "unsolved", "proved"]
    assert "time ran out" in checked.to_text()


def test_a_stuck_walk_leaves_the_link_space(stick):
    stick("symlink.networks.graphs.survey", "walk")
    hub = object()
    star = symlink.network(((hub, leaf) for leaf in "abc"), exact=True)
    assert (star["assortativity"].value, star["arrival"].status, star.details["links"]) == (-1, "unsolved", 3)


def test_a_stuck_quantity_leaves_the_solution_but_proves_no_claim(stick):
    lines = ("a(n) = a(n-1)/2", "a(0) = 1", "A = Sum(a(n), (n, 0, oo))")
    stick("symlink.engine.systems.solving", "_stated")
    solved = symlink.solve(*lines)
    assert {name: result.status for name, result in solved.results.items()} == {
        "a": "proved",
        "A": "unsolved",
    }
    ended = Ended([Part(dict(solved.results), (), {})])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(calls, "_in_worker", Mock(side_effect=ended))
        assert [result.status for result in symlink.check(*lines, claim="A = 3").results.values()] == [
            "unsolved"
        ]


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: symlink.solve("a(n) = a(n-1)", results="mean"), "mean"),
        (lambda: symlink.summation("k", "k", 1, "n"), "sum"),
        (lambda: symlink.ansatz("a(n) = a(n-1)", form="A"), "solution"),
        (lambda: symlink.verify("saved.json"), "file"),
        (lambda: symlink.derive("ba"), "link_space"),
        (lambda: symlink.network([(1, 2), (2, 3), (3, 4)]), "link_space"),
        (lambda: symlink.simulate("ba", nodes=9, timeout=60), "degree_distribution"),
    ],
)
def test_a_call_that_gets_no_worker_in_time_is_unsolved(call, name):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(calls.pool, "take", Mock(return_value=None))
        derivation = call()
        with pytest.raises(symlink.InputError, match="table took more than 60 s"):
            symlink.table("ba", size=3)
    assert derivation[name].status == "unsolved" and "time ran out" in derivation.to_json()


def test_a_worker_that_dies_is_replaced():
    pid = worker_pid()
    with pytest.raises(Ended) as ended:
        isolated(partial(os._exit, 9), Budget(None))
    assert ended.value.died and worker_pid() not in (pid, os.getpid())


def test_a_worker_serves_until_it_has_been_interrupted():
    pid = worker_pid()
    with pytest.raises(symlink.InputError, match="column 8"):
        symlink.solve("a(n) = * 2")
    assert worker_pid() == pid
    in_the_worker(
        "from symlink.deadline import *\ntry: within(0.01, lambda: all(True for _ in iter(int, 1)))\n"
        "except OutOfTime: pass"
    )
    assert not psutil.pid_exists(pid)


def test_a_fault_in_a_worker_says_where():
    with pytest.raises(ZeroDivisionError) as fault:
        in_the_worker("def culprit(): 1 / 0\nculprit()")
    assert "in culprit" in fault.value.__notes__[0]


def test_a_worker_follows_the_folder_and_reports_its_tasks(tmp_path):
    seen = []
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path)
        assert os.path.samefile(isolated(os.getcwd, Budget(None)), tmp_path)
    followers.append(seen.append)
    try:
        in_the_worker("from symlink.progress import doing\nwith doing('this'): pass")
    finally:
        followers.remove(seen.append)
    assert ("this",) in seen and seen[-1] == ()


def test_what_cannot_be_sent_is_done_here():
    class Text(str):
        pass

    a, n = Function("a"), Symbol("n")
    assert isolated(lambda: os.getpid(), Budget(None)) == os.getpid()
    assert symlink.solve(Text("a(n) = 2 a(n-1)"), {a(0): 1})["solution"].expression == 2**n
    assert symlink.solve(line for line in ("a(n) = 2 a(n-1)", "a(0) = 1"))["solution"].expression == 2**n


def test_a_system_without_workers_still_gets_its_answer():
    calls.pool.end()
    with pytest.MonkeyPatch.context() as patch, pytest.warns(UserWarning, match="No worker"):
        patch.setattr(sys, "executable", "")
        assert worker_pid() == os.getpid()


def test_concurrent_tables_are_the_serial_ones_and_leave_the_precision():
    def corner(digits):
        return symlink.table("ba", size=60, digits=digits)[60, 60]

    before, wanted = (flint.ctx.prec, mpmath.mp.prec), [300, 10] * 3
    serial = list(map(corner, wanted))
    with ThreadPoolExecutor(2) as threads:
        assert list(threads.map(corner, wanted)) == serial
        with own_precision():  # a table does not wait for the precision, but goes to a worker
            table = threads.submit(symlink.table, "ba", size=60, digits=300).result()
    assert table[60, 60] == serial[0] and (flint.ctx.prec, mpmath.mp.prec) == before


@posix
def test_ctrl_c_ends_the_worker_and_nothing_else():
    pid, main = worker_pid(), threading.main_thread().ident
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    followers.append(interrupt := lambda tasks: tasks and signal.pthread_kill(main, signal.SIGINT))
    try:
        with pytest.raises(KeyboardInterrupt):
            in_the_worker("from symlink.progress import doing\nwith doing('this'): sum(range(10**15))")
    finally:
        followers.remove(interrupt)
        signal.signal(signal.SIGINT, before)
    assert not psutil.pid_exists(pid)


SCRIPT = """
import os, signal, sys
del os.fork, signal.setitimer
import symlink
from symlink.deadline import Budget
from symlink.report.files import replacing
from symlink.workers.calls import isolated

print(symlink.solve("a(n) = 2 a(n-1)", "a(0) = 1", timeout=None)["solution"].expression)
print(isolated(os.getpid, Budget(None)), flush=True)
with replacing("table.csv") as stream:
    stream.write(b"half")
    os.kill(os.getpid(), signal.SIGTERM)
    signal.pause()
"""


@posix
def test_a_script_needs_no_guard_and_sigterm_leaves_nothing_of_it(tmp_path):
    (script := tmp_path / "script.py").write_text(SCRIPT)
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True, timeout=300)
    formula, pid = done.stdout.split()
    assert (done.returncode, done.stderr, formula) == (-signal.SIGTERM, "", "2**n")
    assert list(tmp_path.iterdir()) == [script] and not psutil.pid_exists(int(pid))
