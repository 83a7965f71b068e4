"""FLINT and mpmath each have one working precision for a whole process, so threads must take turns."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import flint
import mpmath

_turn = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_turn._at_fork_reinit)  # type: ignore[attr-defined]


class Taken(Exception):
    """Another thread has the precision."""


@contextmanager
def own_precision(*, wait: bool = True) -> Iterator[None]:
    """The block has both precisions to itself, and they are restored after it."""
    if not _turn.acquire(wait):
        raise Taken
    before = mpmath.mp.prec, flint.ctx.prec
    try:
        yield
    finally:
        mpmath.mp.prec, flint.ctx.prec = before
        _turn.release()
