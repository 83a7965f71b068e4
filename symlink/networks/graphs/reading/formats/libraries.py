"""Calls of other libraries' parsers."""

from collections.abc import Callable
from typing import Any

from symlink.errors import InputError


def by_library(name: str, parse: Callable[[], Any]) -> Any:
    try:
        return parse()
    except Exception as error:  # on a damaged file the libraries raise errors of any kind
        raise InputError(f"This is not valid {name}: {str(error)[:200]!r}") from None
