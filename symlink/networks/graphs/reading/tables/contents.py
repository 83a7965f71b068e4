"""What the columns of a table hold, as evidence of which two name the nodes."""

import re
from collections.abc import Callable
from itertools import pairwise

from symlink.networks.graphs.reading.tables.rows import counts_up, is_date, is_number

Pair = tuple[int, int]

_is_year_or_unix_time = re.compile(r"(1[5-9]|20)\d\d(\.0)?|1\d{9}(\d{3})?").fullmatch


class Contents:
    def __init__(self, rows: list[list[str]], width: int) -> None:
        self.rows = [row for row in rows if len(row) >= width]
        self.width = width
        self.names = [{row[column] for row in self.rows} - {""} for column in range(width)]

    def shared(self, pair: Pair) -> float:
        """The share of their names that both columns hold. Columns that repeat each other share none."""
        first, second = (self.names[column] for column in pair)
        return 0 if self.loops(pair) > 0.5 else len(first & second) / max(len(first | second), 1)

    def loops(self, pair: Pair) -> float:
        return sum(row[pair[0]] == row[pair[1]] for row in self.rows) / max(len(self.rows), 1)

    def nodes(self, pair: Pair) -> int:
        return len(self.names[pair[0]] | self.names[pair[1]])

    def is_alias(self, pair: Pair) -> bool:
        """Whether the columns give two names of one thing, such as its id and its label."""
        distinct = len({(row[pair[0]], row[pair[1]]) for row in self.rows})
        return not self.shared(pair) and all(len(self.names[at]) == distinct < len(self.rows) for at in pair)

    def values(self, column: int) -> list[float]:
        return [float(row[column].replace(",", ".")) if is_number(row[column]) else 0 for row in self.rows]

    def _all(self, column: int, test: Callable[[str], object]) -> bool:
        names = self.names[column] - {"NA", "nan", "None"}
        return bool(names) and all(map(test, names))

    def is_numeric(self, column: int) -> bool:
        return self._all(column, is_number)

    def is_date(self, column: int) -> bool:
        return self._all(column, is_date)

    def is_fractional(self, column: int) -> bool:
        return self.is_numeric(column) and 2 * sum(v % 1 > 0 for v in self.values(column)) > len(self.rows)

    def is_index(self, column: int) -> bool:
        return self._all(column, str.isdecimal) and len(self.names[column]) == len(self.rows)

    def is_rising(self, column: int) -> bool:
        return self.is_numeric(column) and all(a < b for a, b in pairwise(self.values(column)))

    def counts_rows(self, column: int) -> bool:
        return counts_up([row[column] for row in self.rows])

    def is_span(self, pair: Pair) -> bool:
        """Whether on each row the first is a number no greater than the second, if that is given."""
        starts, ends = map(self.values, pair)
        return all(map(self.is_numeric, pair)) and all(
            a <= b or not b for a, b in zip(starts, ends, strict=True)
        )

    def is_period(self, pair: Pair) -> bool:
        return self.is_span(pair) and all(self._all(column, _is_year_or_unix_time) for column in pair)
