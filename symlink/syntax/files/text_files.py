"""Text, TOML and JSON files, however an editor saved them."""

import codecs
import json
import re
import tomllib
from collections.abc import Callable
from os import PathLike
from typing import Any

from symlink.errors import InputError
from symlink.syntax.limits import MAX_FILE_BYTES, MAX_NESTING

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

_STRING_OR_COMMENT = re.compile(
    r"#.*|'''[\s\S]*?'''|'[^'\n]*'" r'|"{3}(?:[^\\]|\\[\s\S])*?"{3}|"(?:[^"\\\n]|\\.)*+"'
)
_ESCAPE = re.compile(
    r"\\(?:(?P<latex>[bf][a-z]|(?:nonumber|notag|neq|ne|nu|rho|rm|tau|tan|tanh|theta|times|tfrac)(?![a-z])"
    r"|text|right|rangle|rfloor|rceil|(?![bfnrtuU])[A-Za-z])|.)"
)


def encoding_of(data: bytes) -> str:
    """The encoding that a byte-order mark, or else the place of the zero bytes, reveals."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if abs(even - odd) <= len(data[:4096]) // 8:  # a stray zero byte proves nothing
        return "utf-8-sig"
    return "utf-16-be" if even > odd else "utf-16-le"


def decode(data: bytes, *, strict: bool = True) -> str:
    r"""The text in `data`, with plain line ends. Unless `strict`, what is not text becomes U+FFFD.

    >>> decode("m = 2\r\n".encode("utf-16-le"))
    'm = 2\n'
    """
    try:
        text = data.decode(encoding_of(data), "strict" if strict else "replace")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"This is not UTF-8 or UTF-16 text (see line {line}). Save it as UTF-8.") from None
    if "\0" in text:
        raise InputError("This is binary data, not text.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: str | PathLike[str], *, strict: bool = True) -> str:
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"There is no file '{path}'.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read '{path}': {getattr(error, 'strerror', None) or error}.") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"'{path}' is larger than the limit of {MAX_FILE_BYTES:,} bytes.")
    try:
        return decode(data, strict=strict)
    except InputError as error:
        raise InputError(f"Cannot read '{path}'. {error}") from None


def read_toml(path: str | PathLike[str]) -> dict[str, Any]:
    return _read_data(path, "TOML", _load_toml)


def _load_toml(text: str) -> dict[str, Any]:
    r"""Refuses LaTeX in double quotes, where TOML would silently read `\frac` as a form feed and `rac`."""
    text = text.replace("\N{NO-BREAK SPACE}", " ")
    for string in _STRING_OR_COMMENT.finditer(text):
        for escape in _ESCAPE.finditer(text, *string.span()) if string[0].startswith('"') else ():
            if escape["latex"]:
                line = text.count("\n", 0, escape.start()) + 1
                raise ValueError(f"line {line} has LaTeX in double quotes. Put it in single quotes")
    return tomllib.loads(text)


def read_json(path: str | PathLike[str]) -> Any:
    return _read_data(path, "JSON", json.loads)


def _read_data(path: str | PathLike[str], kind: str, load: Callable[[str], Any]) -> Any:
    text = read_text(path)
    too_deep = InputError(f"'{path}' is nested deeper than the limit of {MAX_NESTING} levels.")
    try:
        data = load(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise InputError(f"'{path}' is not valid {kind}: {error}.") from None
    level = [data]
    for _ in range(MAX_NESTING + 1):
        level = [child for item in level for child in _children(item)]
    if level:
        raise too_deep
    return data


def _children(item: Any) -> list[Any]:
    if isinstance(item, dict):
        return list(item.values())
    return item if isinstance(item, list) else []
