"""Matrix Market, read by SciPy. It passes over some faults in silence, so the text is checked first."""

import io
import re
from itertools import islice

import numpy as np

from symlink.errors import InputError
from symlink.networks.graphs.graph import MAX_NODES, Listing, two_kinds
from symlink.networks.graphs.reading.formats.libraries import by_library
from symlink.networks.graphs.reading.hints import AS_EDGE_LIST, two_readings
from symlink.networks.graphs.reading.matrices import from_matrix
from symlink.networks.graphs.reading.tables.rows import SAMPLE_ROWS, Row, rows

_is_count = re.compile("[0-9]{1,18}").fullmatch


def recognise(text: str, suffix: str) -> str | None:
    """A file that has lost its banner still has a line of sizes that agree with the rest."""
    found = rows(text, " ")
    size = next(found, None)
    if size is None or len(size.fields) != 3 or not all(map(_is_count, size.fields)):
        return None
    height, width, entries = map(int, size.fields)

    def fits(row: Row) -> bool:
        ends = [int(field) for field in row.fields[:2] if _is_count(field)]
        return len(ends) == 2 and 1 <= ends[0] <= height and 1 <= ends[1] <= width

    sample = list(islice(found, SAMPLE_ROWS))
    if not sample or entries < len(sample) or not all(map(fits, sample)):
        return None
    lines = len(re.findall(r"(?m)^[ \t]*[0-9]", text)) - 1
    if suffix == ".mtx" and (height == width or lines == entries):
        return "mtx"
    if lines != entries:
        return None
    if height == width or len(sample[0].fields) == 2:
        return "mtx"
    raise two_readings(
        f"As {size} gives the sizes of the rest, the file",
        ("Matrix Market without its banner", "--input-format mtx"),
        AS_EDGE_LIST,
    )


def read_matrix_market(text: str) -> Listing:
    from scipy.io import mmread

    banner = text.lstrip().partition("\n")[0].lower().split()
    size = next(rows(text, " "), None)
    if size is None:
        raise InputError("This Matrix Market file has no size line.")
    if "array" in banner:
        return _dense(text, size)
    if len(size.fields) != 3 or not all(map(_is_count, size.fields)):
        raise size.error("should give the numbers of rows, columns and entries.")
    height, width, entries = map(int, size.fields)
    if max(height, width) > MAX_NODES or entries > text.count("\n"):
        raise size.error(f"announces more entries than the file has lines, or over {MAX_NODES:,} nodes.")
    # As a general pattern, each entry is one link: none is mirrored, and values are passed over.
    body = text.split("\n", size.number)[-1]
    body = re.sub(r"%.*", "", body) if "%" in body else body
    top = "%%MatrixMarket matrix coordinate pattern general\n" + "%\n" * (size.number - 2)
    stream = io.BytesIO(f"{top}{height} {width} {entries}\n{body}\n".encode())
    if cut_short := re.search(r"(?m)^[ \t]*[0-9]+[ \t]+[0-9]+[^\s0-9].*", body):  # SciPy would read 2.5 as 2
        number = size.number + 1 + body.count("\n", 0, cut_short.start())
        raise Row(number, cut_short[0], []).error("is not a link.")
    matrix = by_library("Matrix Market", lambda: mmread(stream))
    links = np.column_stack([matrix.row, matrix.col])
    mutual = any(word.endswith(("symmetric", "hermitian")) for word in banner)
    names = np.arange(1, max(height, width) + 1)
    listing = (
        Listing(links, names, mutual) if height == width else two_kinds(links, names[:height], names[:width])
    )
    return listing.noting(f"Read as Matrix Market, with the sizes on {size}. Each entry is a link.")


def _dense(text: str, size: Row) -> Listing:
    from scipy.io import mmread

    if len(size.fields) != 2 or not all(map(_is_count, size.fields)):
        raise size.error("should give the numbers of rows and columns.")
    height, width = map(int, size.fields)
    if not 0 < height * width <= 2 * len(text):
        raise size.error("announces no entries, or more than the file holds.")
    values = by_library("Matrix Market", lambda: mmread(io.BytesIO(f"{text.lstrip()}\n".encode())))
    return from_matrix(abs(values), two_mode=height != width, first=1)
