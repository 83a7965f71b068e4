"""Problems and certificates as JSON values, and back, by the type hints of their dataclasses.

A field that is missing takes its default, so that a later release can add fields and still read old files.
"""

from dataclasses import MISSING, fields, is_dataclass
from functools import cache, lru_cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from sympy import Basic
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean, BooleanAtom, BooleanFunction

from symlink.errors import InputError
from symlink.kernel.problems import Problem
from symlink.syntax.files.saved_expressions import read_expression, write_expression

_KINDS = {kind.__name__.lower(): kind for kind in get_args(Problem)}
_hints = cache(get_type_hints)
# The results of one model state the same recurrences again and again.
_written, _read = (lru_cache(maxsize=256)(function) for function in (write_expression, read_expression))


def encode(item: Any) -> Any:
    """The JSON value of a problem, a certificate or a part of one. A problem also says its `kind`."""
    if isinstance(item, Basic):
        return _written(item)
    if isinstance(item, tuple | list):
        return [encode(part) for part in item]
    if not is_dataclass(item):
        return item
    entries = {field.name: encode(getattr(item, field.name)) for field in fields(item)}
    return {"kind": type(item).__name__.lower(), **entries} if isinstance(item, Problem) else entries


def decode(kind: Any, data: Any, place: str) -> Any:
    """The value of type `kind` that `data` encodes. An InputError names the `place` that is malformed."""
    try:
        return _decode(kind, data, place)
    except RecursionError:
        raise InputError(f"{place} is nested too deeply.") from None


def _decode(kind: Any, data: Any, place: str) -> Any:
    origin, members = get_origin(kind), get_args(kind)
    if origin is tuple:
        items = _typed(list, data, place)
        return tuple(_decode(members[0], item, f"{place}[{n}]") for n, item in enumerate(items))
    if origin in (UnionType, Union):
        return _alternative(members, data, place)
    if origin is Literal:
        if data not in members:
            raise InputError(f"{place} must be one of {', '.join(members)}.")
        return data
    if is_dataclass(kind):
        return _record(kind, _typed(dict, data, place), place)
    return _expression(kind, data, place) if issubclass(kind, Basic) else _typed(kind, data, place)


def _typed(kind: type, data: Any, place: str) -> Any:
    if type(data) is not kind:
        names = {dict: "an object", list: "a list", str: "a string", int: "an integer", bool: "true or false"}
        raise InputError(f"{place} must be {names[kind]}.")
    return data


def _alternative(members: tuple[Any, ...], data: Any, place: str) -> Any:
    """A member of a union: either an optional value, or a problem of the kind that it says."""
    if data is None and NoneType in members:
        return None
    if members[0] not in _KINDS.values():
        return _decode(members[0], data, place)
    name = _typed(dict, data, place).get("kind")
    if not isinstance(name, str) or name not in _KINDS:
        raise InputError(f"{place}.kind must be one of {', '.join(_KINDS)}.")
    return _record(_KINDS[name], data, place)


def _record(kind: Any, data: dict[str, Any], place: str) -> Any:
    hints, name = _hints(kind), kind.__name__.lower()
    entries = {key: value for key, value in data.items() if (key, value) != ("kind", name)}
    for key in entries:
        if key not in hints:
            raise InputError(f"{place} has an unknown entry {key[:40]!r}.")
    for field in fields(kind):
        if field.name not in entries and field.default is MISSING and field.default_factory is MISSING:
            raise InputError(f"{place} lacks the entry {field.name!r}.")
    return kind(**{key: _decode(hints[key], value, f"{place}.{key}") for key, value in entries.items()})


def _expression(kind: type, data: Any, place: str) -> Basic:
    text = _typed(str, data, place)
    try:
        expression = _read(text)
    except InputError as error:
        raise InputError(f"{place} cannot be read: {str(error).splitlines()[0]}") from None
    # To SymPy, a lone symbol is a Boolean too.
    if not isinstance(expression, (Relational, BooleanFunction, BooleanAtom) if kind is Boolean else kind):
        wanted = {"Boolean": "a condition", "Symbol": "a name"}.get(kind.__name__, "an expression")
        raise InputError(f"{place} must be {wanted}.")
    return expression
