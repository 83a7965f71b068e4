"""A table of text, with what its first rows show of how it is written."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from symlink.networks.graphs.reading.hints import SEPARATORS, Hints
from symlink.networks.graphs.reading.tables.rows import COMMENT_MARKS, SAMPLE_ROWS, Row, numbered_lines, rows
from symlink.networks.graphs.reading.tables.separators import find_quote, find_separator

_SAMPLE_CHARACTERS = 500_000  # the rows of a matrix can be long


@dataclass(frozen=True)
class Table:
    """`sample` is the first rows, and `complete` says that there are no others."""

    text: str
    separator: str
    quote: str
    sample: list[Row]
    complete: bool

    @staticmethod
    def of(text: str, hints: Hints) -> "Table":
        lines: list[str] = []
        count = size = 0
        for _, line in numbered_lines(text):
            lines.append(line)
            if line.strip() and not line.startswith(COMMENT_MARKS):
                count, size = count + 1, size + len(line)
            if count == SAMPLE_ROWS or (size > _SAMPLE_CHARACTERS and count > 30):
                break
        top = "\n".join(lines)
        quote = find_quote(top)
        separator = SEPARATORS.get(hints.separator or "", hints.separator) or find_separator(top, quote)
        sample = list(islice(rows(text, separator, quote), count + 1))
        return Table(text, separator, quote, sample[:count], len(sample) <= count)

    def rows(self, first: int = 1) -> Iterator[Row]:
        return rows(self.text, self.separator, self.quote, first)

    @property
    def is_konect(self) -> bool:
        """KONECT's first line says that this is an edge list, and of which kind."""
        return bool(re.match(r"% *(sym|asym|bip)\b", self.text))
