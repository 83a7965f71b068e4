"""Objects as messages between processes. What arrives is exactly what was sent."""

import copyreg
import io
import pickle
import struct
from enum import IntEnum
from functools import cache
from types import FunctionType, MemberDescriptorType
from typing import IO, Any, NamedTuple

from sympy import Basic, Float, Integer, Rational

READY = b"symlink worker ready\n"
_RECOMPUTED = {"_mhash", "_assumptions"}  # a hash differs from one process to the next
_NUMBER = struct.Struct("<Q")

Packed = list[Any]  # a pickle, then the contents of its arrays


class Kind(IntEnum):
    CALL = 0
    KEPT = 1  # a finished part of the answer
    TOLD = 2  # for the call's listener
    TASKS = 3  # what the worker is doing
    UNFIT = 4  # the worker cannot rebuild the call
    ANSWER = 5
    LAST_ANSWER = 6  # from a worker that was interrupted, and is not to be used again


class Message(NamedTuple):
    kind: Kind
    content: Packed


def pack(value: object) -> Packed:
    stream, arrays = io.BytesIO(), list[pickle.PickleBuffer]()
    _Pickler(stream, 5, buffer_callback=arrays.append).dump(value)
    return [stream.getbuffer(), *(array.raw() for array in arrays)]


def unpack(content: Packed) -> Any:
    return pickle.loads(content[0], buffers=content[1:])


def write(stream: IO[bytes], message: Message) -> None:
    numbers = (message.kind, len(message.content), *map(len, message.content))
    stream.writelines((b"".join(map(_NUMBER.pack, numbers)), *message.content))
    stream.flush()


def read(stream: IO[bytes]) -> Message:
    """The next message, or EOFError."""

    def exactly(size: int) -> bytearray:
        if stream.readinto(content := bytearray(size)) != size:  # type: ignore[attr-defined]
            raise EOFError
        return content

    def numbers(count: int) -> list[int]:
        return [number for (number,) in _NUMBER.iter_unpack(exactly(count * _NUMBER.size))]

    kind, parts = numbers(2)
    return Message(Kind(kind), list(map(exactly, numbers(parts))))


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        # SymPy's own way calls each constructor again, which takes time and may rewrite the formula.
        kind: Any = type(value)
        if isinstance(value, Basic) and (value._args or kind in (Integer, Rational, Float)):
            slots = {name: getattr(value, name) for name in _slots(kind) if hasattr(value, name)}
            return _expression, (kind, slots, getattr(value, "__dict__", None))
        if isinstance(value, BaseException) and kind.__module__.startswith("symlink"):
            return _error, (kind, value.args), vars(value)
        if isinstance(value, type | FunctionType) and value.__module__ == "__main__":
            raise pickle.PicklingError("a worker never runs the user's script")
        return NotImplemented


@cache
def _slots(kind: type) -> list[str]:
    names = set(copyreg._slotnames(kind)) - _RECOMPUTED  # type: ignore[attr-defined]
    return [name for name in names if isinstance(getattr(kind, name), MemberDescriptorType)]


def _expression(kind: type[Basic], slots: dict[str, Any], attributes: dict[str, Any] | None) -> Basic:
    expression = Basic.__new__(kind)
    for name, value in slots.items():
        setattr(expression, name, value)
    if attributes:
        vars(expression).update(attributes)
    return expression


def _error(kind: type[BaseException], arguments: tuple[Any, ...]) -> BaseException:
    """Its constructor may take other arguments than those that it stores."""
    return kind.__new__(kind, *arguments)
