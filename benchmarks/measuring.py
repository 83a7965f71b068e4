"""What the benchmarks share: clocks, child processes and Markdown tables. They need Linux or macOS."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from typing import NamedTuple


class Usage(NamedTuple):
    output: bytes
    wall: float
    cpu: float
    megabytes: float


class NoAnswer(Exception):
    """The work failed, gave up or ran out of time. The message says which."""


def timed(work):
    """The value of `work()`, and the CPU seconds that all threads spent on it, with no worker process."""
    from symlink.workers.calls import in_this_process

    with in_this_process():
        start = time.process_time()
        return work(), time.process_time() - start


def run_python(*arguments):
    """What a fresh interpreter printed and used. Its peak memory starts from that of this process."""
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, *arguments], stdout=subprocess.PIPE) as child:
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"python {' '.join(arguments)} failed")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Usage(output, time.perf_counter() - start, usage.ru_utime + usage.ru_stime, megabytes)


def in_child(work, seconds):
    """The value of `work()` in a fork of this process, or NoAnswer. Whatever the fork starts ends with it."""

    def serve():
        os.setpgid(0, 0)
        try:
            sender.send(work())
        except NoAnswer as failure:
            sender.send(failure)
        except Exception as error:
            sender.send(NoAnswer(type(error).__name__))

    receiver, sender = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=serve)
    child.start()
    sender.close()
    try:
        outcome = receiver.recv() if receiver.poll(seconds) else NoAnswer("out of time")
    except EOFError:
        outcome = NoAnswer("crashed")
    finally:
        with suppress(ProcessLookupError, PermissionError):  # the group is already empty
            os.killpg(child.pid, signal.SIGKILL)
        child.kill()
        child.join()
        receiver.close()
    if isinstance(outcome, NoAnswer):
        raise outcome
    return outcome


def print_table(header, rows):
    """A Markdown table, each row as soon as it is known."""

    def line(cells):
        return "| " + " | ".join(" ".join(str(cell).split()).replace("|", r"\|") for cell in cells) + " |"

    print(line(header), "|" + "---|" * len(header), sep="\n")
    for row in rows:
        print(line(row), flush=True)
