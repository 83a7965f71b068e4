"""UCINET's DL language: full and half matrices, edge lists and node lists, of one mode or two."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from symlink.errors import InputError
from symlink.networks.graphs.graph import Listing, two_kinds
from symlink.networks.graphs.reading.matrices import from_matrix
from symlink.networks.graphs.reading.tables.rows import Row, is_number, numbered_lines, quoted

_MAX_NODES = 10_000_000
_ABBREVIATIONS = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf", "full": "fullmatrix"}
_WORD = re.compile(r'"([^"\n]*)"|\'([^\'\n]*)\'(?![^\s,])|([^\s,]+)')
_LABELS = re.compile(r"(?i)\b(?:(row|col|column|matrix|level)\s+)?labels\s*(?:(embedded)\s*:?|:)")
_SETTING = re.compile(r"(?im)^[ \t]*(format|diagonal|n[rcm]?)[ \t]*=.*")


@dataclass
class _Side:
    """The rows or the columns. With `embedded`, the data name them, and otherwise number them."""

    size: int
    embedded: bool = False
    labels: list[str] = field(default_factory=list)
    positions: dict[str, int] = field(default_factory=dict)

    def add(self, label: str) -> None:
        self.positions.setdefault(label.upper(), len(self.labels))  # UCINET does not tell cases apart
        self.labels.append(label)

    def position(self, word: str, row: Row) -> int:
        if not self.embedded and re.fullmatch("[0-9]{1,9}", word):
            at = int(word) - 1
        else:
            if word.upper() not in self.positions and (self.embedded or not self.labels):
                self.add(word)
            at = self.positions.get(word.upper(), -1)
        if not 0 <= at < self.size:
            raise row.error(f"names {quoted(word)}, which is not one of the {self.size} nodes announced.")
        return at

    def names(self) -> np.ndarray:
        if len(self.labels) > self.size:
            raise InputError(f"This DL file has {len(self.labels)} labels for {self.size} nodes.")
        return np.array([*self.labels, *map(str, range(len(self.labels) + 1, self.size + 1))], object)


def read_dl(text: str) -> Listing:
    data = re.search(r"(?i)\bdata\s*:", text)
    if data is None:
        raise InputError("This is not valid DL: it has no line 'data:'.")
    top = text[: data.start()]
    settings = _LABELS.split(top)[0] + " ".join(line[0] for line in _SETTING.finditer(top))

    def setting(name: str, default: str) -> str:
        found = re.search(rf"(?i)\b{name}[\s=,]+(\w{{1,20}})", settings)
        return found[1].lower() if found else default

    layout = setting("format", "fullmatrix")
    layout = _ABBREVIATIONS.get(layout, layout.replace("el", "edgelist", layout[:2] == "el"))
    layout = layout.replace("nl", "nodelist", layout[:2] == "nl")
    height, width = (setting(name, setting("n", "")) for name in ("nr", "nc"))
    if not all(size.isdecimal() and 0 < int(size) <= _MAX_NODES for size in (height, width)):
        raise InputError(f"A DL file must give n, or nr and nc, from 1 to {_MAX_NODES:,}.")
    if setting("nm", "1") != "1":
        raise InputError("This DL file holds several matrices. Save the one to be measured by itself.")
    rows, columns = _sides(top, int(height), int(width), layout)
    start = top.count("\n")
    body = [
        Row(start + number, line, words)
        for number, line in numbered_lines(text[data.end() :])
        if (words := _words(line)) and words != ["!"]
    ]
    if layout in ("fullmatrix", "upperhalf", "lowerhalf"):
        values = _matrix(body, rows, columns, layout, setting("diagonal", "present") != "absent")
        two_mode = rows is not columns and (height != width or _differ(rows.labels, columns.labels))
        listing = from_matrix(values, list(rows.names()), list(columns.names()), two_mode)
    elif re.fullmatch("(edge|node)list[12]?|nodelist1b", layout):
        links = np.array(list(_listed(body, rows, columns, layout)), np.int64).reshape(-1, 2)
        listing = (
            Listing(links, rows.names())
            if rows is columns
            else two_kinds(links, rows.names(), columns.names())
        )
    else:
        raise InputError(
            f"The DL format {quoted(layout)} cannot be read. Export it as fullmatrix or edgelist1."
        )
    return listing.noting("Read as UCINET DL.")


def _words(text: str) -> list[str]:
    return ["".join(groups) for groups in _WORD.findall(text)]


def _differ(rows: list[str], columns: list[str]) -> bool:
    return bool(rows and columns) and set(rows) != set(columns)


def _sides(top: str, height: int, width: int, layout: str) -> tuple[_Side, _Side]:
    """The rows and the columns, which are one object in a list of one mode."""
    rows = _Side(height)
    one_mode = "list" in layout and not layout.endswith("2") and height == width
    columns = rows if one_mode else _Side(width)
    pieces = _LABELS.split(top)[1:]
    for which, embedded, words in zip(pieces[::3], pieces[1::3], pieces[2::3], strict=True):
        for side in {"": [rows, columns], "row": [rows], "col": [columns]}.get((which or "")[:3].lower(), []):
            if embedded:
                side.embedded = True
            elif not side.labels:
                for label in _words(_SETTING.sub("", words)):
                    side.add(label)
    return rows, columns


def _listed(body: list[Row], rows: _Side, columns: _Side, layout: str) -> Iterator[tuple[int, int]]:
    for number, row in enumerate(body, 1):
        source, *others = row.fields
        if layout.startswith("edge"):
            if not 1 <= len(others) <= 2 or not all(map(is_number, others[1:])):
                raise row.error("should hold two nodes, and at most a value.")
            pair = rows.position(source, row), columns.position(others[0], row)
            yield from [pair] if all(map(float, others[1:])) else []  # the value 0 is no link
        else:
            at = rows.position(str(number) if layout.endswith("b") else source, row)
            yield from [(at, columns.position(other, row)) for other in others]


def _matrix(body: list[Row], rows: _Side, columns: _Side, layout: str, diagonal: bool) -> np.ndarray:
    words = [word for row in body for word in row.fields]
    if len(words) < rows.size * columns.size:  # zeros and ones may stand without spaces
        packed = re.compile(f"[01]{{{columns.size}}}").fullmatch
        words = [piece for word in words for piece in (word if packed(word) else [word])]
    wrong_size = InputError(
        f"The data of this DL file are not a {layout} of {rows.size} × {columns.size} numbers."
    )
    if rows.size * (columns.size - 1) > 2 * len(words) or (
        layout != "fullmatrix" and rows.size != columns.size
    ):
        raise wrong_size
    given = np.ones((rows.size, columns.size), bool)
    given = {"upperhalf": np.triu(given), "lowerhalf": np.tril(given)}.get(layout, given)
    np.fill_diagonal(given, diagonal)
    if len(words) != given.sum() + rows.embedded * rows.size + columns.embedded * columns.size:
        raise wrong_size
    if columns.embedded:
        columns.labels, words = words[: columns.size], words[columns.size :]
    if rows.embedded:
        starts = np.cumsum([0, *given.sum(axis=1)[:-1] + 1])
        rows.labels, words = [words[at] for at in starts], np.delete(np.array(words, object), starts).tolist()
    if not all(map(is_number, words)):
        raise wrong_size
    if not rows.labels or not columns.labels:
        rows.labels = columns.labels = rows.labels or columns.labels if rows.size == columns.size else []
    values = np.zeros(given.shape, bool)
    values[given] = np.array(words, float) != 0
    return values if layout == "fullmatrix" else values | values.T
