"""A piece of input text, and errors that point into it."""

import re
from dataclasses import dataclass, field
from typing import Any

from symlink.errors import InputError
from symlink.syntax.limits import MAX_LENGTH
from symlink.syntax.mathematica import from_mathematica

_MARGIN = 34  # characters shown on each side of a fault
_LATEX = re.compile(r"[\\$]|&\s*=|=\s*&")


def printable(text: str) -> str:
    """Text that is safe to show in a terminal, of the same length."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in text)


def quoted(item: object) -> str:
    """A short, safe quotation for a message."""
    text = " ".join(printable(str(item)[:400]).split())
    return f"'{text}'" if len(text) <= 2 * _MARGIN else f"'{text[: 2 * _MARGIN]}...'"


class Token(str):
    """A word or a sign in its plain spelling, with its kind and the place where it was written."""

    __slots__ = ("end_pos", "start_pos", "type", "value")
    type: str
    value: str
    start_pos: int
    end_pos: int
    line = column = end_line = end_column = None  # the parser asks for these

    def __new__(cls, kind: str, value: str, start: int, end: int) -> "Token":
        token = str.__new__(cls, value)
        token.type, token.value, token.start_pos, token.end_pos = kind, value, start, end
        return token

    def __reduce__(self) -> tuple[Any, ...]:
        return Token, (self.type, self.value, self.start_pos, self.end_pos)


class LocatedError(InputError):
    """An error that already points at its column."""


@dataclass(frozen=True)
class Source:
    """With `literal`, the text is in SymPy's own syntax and gets none of the leniency of typed input."""

    text: str
    literal: bool = False
    is_latex: bool = field(init=False)

    def __post_init__(self) -> None:
        if not self.literal and len(self.text) <= MAX_LENGTH:
            object.__setattr__(self, "text", from_mathematica(self.text))
        object.__setattr__(self, "is_latex", not self.literal and bool(_LATEX.search(self.text)))

    def error(self, message: str, at: Token | int, *, after: bool = False) -> LocatedError:
        """The message, then the faulty line with a mark under a position or a token, or just after it."""
        position = at if isinstance(at, int) else at.end_pos if after else at.start_pos
        start = self.text.rfind("\n", 0, position) + 1
        line = self.text[start:].partition("\n")[0]
        column = position - start
        row = self.text.count("\n", 0, position) + 1
        place = f"line {row}, column {column + 1}" if "\n" in self.text.strip() else f"column {column + 1}"
        before = ("..." if column > _MARGIN else "") + line[max(0, column - _MARGIN) : column]
        rest = line[column : column + _MARGIN] + ("..." if len(line) > column + _MARGIN else "")
        shown = printable(before + rest)
        return LocatedError(f"{message}\nAt {place}:\n  {shown}\n  {' ' * len(before)}^")
