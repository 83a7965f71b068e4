"""Regular edge lists, read a block at a time by NumPy.

Each function gives None at the first irregularity, and leaves it to the row reader to accept or name it.
"""

import warnings
from collections.abc import Iterator

import numpy as np

from symlink.networks.graphs.graph import Listing, from_names, from_numbers
from symlink.networks.graphs.reading.tables.layout import Layout
from symlink.networks.graphs.reading.tables.rows import COMMENT_MARKS, blocks


class _Irregular(Exception):
    pass


def read_numbers(text: str, layout: Layout) -> Listing | None:
    """The links, if every node is a plainly written whole number."""
    pieces = []
    try:
        for block in _body(text, layout):
            if not block.isascii() or _has_leading_zero(block):
                return None
            columns = None if layout.width == 2 and layout.columns == (0, 1) else layout.columns
            pieces.append(_table(block, layout, np.int64, columns, 2))
    except _Irregular:
        return None
    return from_numbers(np.concatenate(pieces))


def read_words(text: str, layout: Layout) -> Listing | None:
    """The links, if every line has the same number of fields and no quote or comment."""

    def ends(block: str) -> Iterator[str]:
        if any(mark in block for mark in COMMENT_MARKS) or max(layout.columns) >= layout.width:
            raise _Irregular
        return map(str.strip, _table(block, layout, object, None, layout.width)[:, layout.columns].ravel())

    try:
        listing = from_names(map(ends, _body(text, layout)))
    except _Irregular:
        return None
    suspect = {"", *(layout.header.fields if layout.header else ())}
    return listing if suspect.isdisjoint(listing.names) else None


def _body(text: str, layout: Layout) -> Iterator[str]:
    start = 0
    for _ in range(layout.first.number - 1):
        start = text.index("\n", start) + 1
    if text.find(layout.quote, start) >= 0:
        raise _Irregular
    return blocks(text, start)


def _table(block: str, layout: Layout, kind: type, columns: tuple[int, int] | None, width: int) -> np.ndarray:
    delimiter = layout.separator.strip(" ") or None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", DeprecationWarning)  # older NumPy would round 1.5 to a node
            warnings.simplefilter("ignore", UserWarning)  # a block may hold comments alone
            table: np.ndarray = np.loadtxt(
                block.split("\n"), kind, delimiter=delimiter, usecols=columns, ndmin=2
            )
    except (ValueError, OverflowError, DeprecationWarning):
        raise _Irregular from None
    if table.size and table.shape[1] != width:
        raise _Irregular
    return table.reshape(-1, width)


def _has_leading_zero(block: str) -> bool:
    codes = np.frombuffer(f" {block} ".encode(), np.uint8)
    digit = codes - ord("0") < 10
    inside = digit | (codes == ord(".")) | (codes == ord(":"))
    return bool(np.any((codes[1:-1] == ord("0")) & digit[2:] & ~inside[:-2]))
