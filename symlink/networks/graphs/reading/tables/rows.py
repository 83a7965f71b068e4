"""Lines of a table, split into fields."""

import csv
import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from symlink.errors import InputError

SAMPLE_ROWS = 400
MAX_TITLES = 10
COMMENT_MARKS = ("#", "%", "//")

is_whole = re.compile(r"[+-]?[0-9]+(\.00?)?|[0-9]e\+[0-9]{2}").fullmatch
is_number = re.compile(r"[+-]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][+-]?[0-9]+)?").fullmatch
is_date = re.compile(
    r"\d{4}-\d\d-\d\d.*|\d\d?[/.-]\d\d?[/.-]\d{4}.*|\d\d?/\d\d?/\d\d|\d\d?:\d\d:\d\d"
).fullmatch

_BLOCK = 1 << 20  # characters split at a time, so that a large file never becomes one list of lines
_REMARK = re.compile(r"\s#(\s.*)?$")
_REMARK_AFTER_NUMBERS = re.compile(r"(\s*[0-9]+[\s,;|]+[0-9][0-9\s.,;|+-]*)[#%]")


class Row(NamedTuple):
    number: int
    text: str
    fields: list[str]

    def __str__(self) -> str:
        return f"line {self.number} ({quoted(self.text)})"

    def error(self, complaint: str) -> InputError:
        return InputError(f"Line {self.number} ({quoted(self.text)}) {complaint}")


def quoted(text: object) -> str:
    """A piece of the input, short and free of control characters, for a message."""
    shown = str(text).strip().replace("\t", " ")
    return repr(shown if len(shown) <= 60 else shown[:57] + "...")


def counts_up(cells: list[str], starts: tuple[int, ...] = (0, 1)) -> bool:
    return any(cells == [str(start + at) for at in range(len(cells))] for start in starts)


def blocks(text: str, start: int = 0) -> Iterator[str]:
    """The text from `start`, in pieces that end where a line ends. They grow, as the top is often enough."""
    size = _BLOCK >> 6
    while start < len(text):
        end = text.find("\n", start + size)
        end = len(text) if end < 0 else end
        yield text[start:end]
        start, size = end + 1, min(2 * size, _BLOCK)


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    return enumerate(chain.from_iterable(block.split("\n") for block in blocks(text)), 1)


def rows(
    text: str, separator: str, quote: str = '"', first: int = 1, multiline: bool = True
) -> Iterator[Row]:
    """The rows from line `first` on, without comments and empty rows. A space stands for any white space.

    A row whose quotes do not close has no fields.
    """
    lines = numbered_lines(text)
    for number, line in lines:
        if number < first or line.lstrip().startswith(COMMENT_MARKS):
            continue
        if quote in line:
            fields = _quoted_fields(line, lines if multiline else iter(()), separator, quote)
            if not fields:
                yield Row(number, line, [])
        else:
            fields = _plain_fields(line, separator)
        if any(fields):
            yield Row(number, line, fields)


def _plain_fields(line: str, separator: str) -> list[str]:
    if "#" in line or "%" in line:
        numbers = _REMARK_AFTER_NUMBERS.match(line)
        line = numbers[1] if numbers else _REMARK.sub("", line)
    return line.split() if separator == " " else [field.strip() for field in line.split(separator)]


def _quoted_fields(line: str, following: Iterator[tuple[int, str]], separator: str, quote: str) -> list[str]:
    # A quoted name may hold line breaks, so the reader takes further lines while a quote is open.
    pieces = chain([line], (later for _, later in following))
    if separator == " ":
        source = (" ".join(piece.split()) + "\n" for piece in pieces)
    else:
        source = (re.sub(rf"{quote} +(?=[{separator}]|$)", quote, piece) + "\n" for piece in pieces)
    reader = csv.reader(source, delimiter=separator, quotechar=quote, skipinitialspace=True, strict=True)
    try:
        return [field.strip() for field in next(reader)]
    except csv.Error:
        return []
