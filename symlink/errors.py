"""The two errors that reach users."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """The input cannot be understood, or does not state a well-posed problem."""


class InternalError(RuntimeError):
    """The checker and the oracle disagree, so there is no result to give."""


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence to append to an error about a misspelt name; empty if nothing is close."""
    close = get_close_matches(name.lower(), list(known), n=1, cutoff=0.5)
    return f" Did you mean '{close[0]}'?" if close else ""
