"""Output files that are written whole or not at all."""

import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from symlink.errors import InputError
from symlink.workers.termination import unwinding

_STANDARD_OUTPUT = 1


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A binary stream whose content becomes the file `path` once the block ends without an error.

    A symbolic link is followed, and a file that is replaced passes on its permissions. A device or a pipe,
    such as /dev/stdout, gets all the content at the end.
    """
    check_writable(path)
    with unwinding(), write_errors(path), (_buffered if _is_stream(path) else _renamed)(Path(path)) as stream:
        yield stream


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise now the InputError that `replacing(path)` would raise after the work is done."""
    name = os.fspath(path)
    if not name or "\0" in name:
        raise InputError(f"{name!r} is not a file name.")
    with write_errors(path):
        if _is_standard_output(path):
            return
        if name.endswith(("/", os.sep)) or os.path.isdir(name):
            raise InputError(f"Cannot write {name!r}: it names a folder.")
        if os.path.exists(name) and not os.access(name, os.W_OK):
            raise InputError(f"Cannot write {name!r}: permission denied.")
        if _is_stream(path):
            return
        folder = os.path.dirname(os.path.realpath(name))
        if not os.path.isdir(folder):
            raise InputError(f"Cannot write {name!r}: there is no folder {folder!r}.")
        if not os.access(folder, os.W_OK | os.X_OK):
            raise InputError(f"Cannot write {name!r}: its folder is read-only.")


@contextmanager
def write_errors(path: str | os.PathLike[str]) -> Iterator[None]:
    """Turns a failure to write `path`, such as a full disk, into an InputError."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = str(error.strerror or error).lower()
        raise InputError(f"Cannot write {os.fspath(path)!r}: {cause}.") from error


def _is_standard_output(path: str | os.PathLike[str]) -> bool:
    try:
        return os.path.samestat(os.stat(path), os.fstat(_STANDARD_OUTPUT))
    except OSError:
        return False


def _is_stream(path: str | os.PathLike[str]) -> bool:
    try:
        return _is_standard_output(path) or not stat.S_ISREG(os.stat(path).st_mode)
    except FileNotFoundError:
        return False


@contextmanager
def _buffered(path: Path) -> Iterator[BinaryIO]:
    content = io.BytesIO()
    yield content
    sys.stdout.flush()
    # Opening /dev/stdout anew would empty a file that the shell appends to.
    with open(os.dup(_STANDARD_OUTPUT) if _is_standard_output(path) else path, "wb") as stream:
        stream.write(content.getvalue())


@contextmanager
def _renamed(path: Path) -> Iterator[BinaryIO]:
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".symlink-{os.urandom(8).hex()}.part")
    try:
        with open(draft, "xb") as stream:
            with suppress(FileNotFoundError):
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            yield stream
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
