"""The life of a worker: it answers calls, one at a time, until its caller ends it or goes away."""

import ctypes
import gc
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from queue import SimpleQueue
from typing import IO, Any, NamedTuple, NoReturn

from sympy import Dummy

from symlink import progress
from symlink.deadline import ending_by, interruptions, uninterrupted
from symlink.errors import InputError, InternalError
from symlink.workers.parts import working_here
from symlink.workers.termination import REQUESTS
from symlink.workers.transport import READY, Kind, Message, Packed, pack, read, unpack, write

_PR_SET_PDEATHSIG = 1
_OBJECTS_PER_COLLECTION = 100_000  # SymPy makes many objects but few cycles
_DUMMIES_EACH = 10**9


class Call(NamedTuple):
    """`work` takes a function that tells the caller's listener. `ends` are the times for `ending_by`."""

    work: Callable[[Callable[[Any], None]], Any]
    folder: str | None
    ends: tuple[float, float]


def serve_standard_streams() -> NoReturn:
    calls, replies = open(os.dup(0), "rb"), open(os.dup(1), "wb")  # noqa: SIM115
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    serve(calls, replies)


def serve(calls: IO[bytes], replies: IO[bytes]) -> NoReturn:
    lock, waiting = threading.Lock(), SimpleQueue[Message]()

    def send(kind: Kind, value: object) -> None:
        with uninterrupted(), lock:  # half a message would garble the rest
            write(replies, Message(kind, pack(value)))

    def listen() -> None:
        with suppress(EOFError, OSError):
            while True:
                waiting.put(read(calls))
        os._exit(0)

    try:
        _prepare()
        progress.forget()
        progress.followers.append(partial(send, Kind.TASKS))
        threading.Thread(target=listen, daemon=True).start()
        replies.write(READY)
        replies.flush()
        with interruptions() as was_interrupted, rare_collections():
            while True:
                answer = _answer(waiting.get().content, send)
                kind = Kind.LAST_ANSWER if was_interrupted() else Kind.ANSWER
                with lock:
                    write(replies, Message(kind if answer else Kind.UNFIT, answer))
                del answer
    finally:
        os._exit(1)


@contextmanager
def rare_collections() -> Iterator[None]:
    usual = gc.get_threshold()
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the caller to act on
    for request in REQUESTS:  # a fork has the handlers of its parent
        if callable(signal.getsignal(request)):
            signal.signal(request, signal.SIG_DFL)
    if sys.platform == "linux":  # the end of the pipe goes unnoticed during a library call
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    gc.freeze()
    Dummy._base_dummy_index += os.getpid() * _DUMMIES_EACH  # or those of two processes could be equal


def _answer(content: Packed, send: Callable[[Kind, object], None]) -> Packed:
    """The value and the error of a call; or nothing, if it cannot be made here."""
    try:
        call: Call = unpack(content)
        if call.folder is not None:
            os.chdir(call.folder)
    except Exception:
        return []
    try:
        with working_here(partial(send, Kind.KEPT)), ending_by(*call.ends):
            return pack((call.work(partial(send, Kind.TOLD)), None))
    except Exception as error:
        return _packed_error(error)
    finally:
        with suppress(OSError):
            os.chdir(os.sep)  # Windows cannot remove a folder that a process is in


def _packed_error(error: Exception) -> Packed:
    if not isinstance(error, InputError):
        error.add_note("In the worker:\n" + "".join(traceback.format_exception(error)).rstrip())
    try:
        unpack(content := pack((None, error)))
    except Exception:
        kind = InputError if isinstance(error, InputError) else InternalError
        return pack((None, kind(str(error))))
    return content
