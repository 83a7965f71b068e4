"""A graph from a file, a networkx graph or an array of links."""

import bz2
import gzip
import lzma
import os
import zlib
from collections.abc import Iterable, Mapping, Sized
from pathlib import Path
from typing import Any

import numpy as np

from symlink.errors import InputError
from symlink.networks.graphs.graph import Graph, Listing, from_names, from_networkx, from_numbers
from symlink.networks.graphs.reading.edge_lists import read_edge_list
from symlink.networks.graphs.reading.formats import reader_for
from symlink.networks.graphs.reading.rows import Hints, quoted
from symlink.syntax.files.text_files import decode

MAX_BYTES = 2**31

_UNPACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh91AY": bz2, b"\xfd7zXZ": lzma}
_NO_HINTS = Hints()


def load_graph(source: Any, directed: bool = False, hints: Hints = _NO_HINTS) -> Graph:
    """The simple graph in a file, a networkx graph or a list of pairs.

    >>> load_graph([("a", "b"), ("b", "a"), ("b", "c"), ("c", "c")])
    Graph(nodes=3, directed=False, repeats=1, self_loops=1, notes=())
    """
    if isinstance(source, str | os.PathLike):
        try:
            return _from_file(Path(source), hints).simplified(directed)
        except InputError as error:
            raise InputError(f"{source}: {error}") from None
    _refuse_hints(hints)
    return (from_networkx(source) if hasattr(source, "is_directed") else _from_pairs(source)).simplified(
        directed
    )


def _refuse_hints(hints: Hints) -> None:
    if hints != _NO_HINTS:
        raise InputError("The header, separator and columns options apply to edge list files only.")


def _unpacked(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            start = file.peek(8)
            unpacker = next((kind for mark, kind in _UNPACKERS.items() if start.startswith(mark)), None)
            stream = unpacker.open(file) if unpacker else file
            data = bytearray()
            while len(data) <= MAX_BYTES and (piece := stream.read(1 << 24)):
                data += piece
    except (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"Cannot read the file: {getattr(error, 'strerror', None) or error}.") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"The file holds over {MAX_BYTES:,} bytes. Pass its links as an array instead.")
    if data.startswith(b"PK\x03\x04") or data[257:263] in (b"ustar\0", b"ustar "):
        raise InputError("This is an archive or a workbook. Unpack it, or save the sheet as CSV.")
    return bytes(data)


def _text(data: bytes) -> tuple[str, list[str]]:
    """The text, and a note if its encoding was assumed. A wrong code page changes names, but no link."""
    try:
        return decode(data), []
    except InputError:
        if b"\0" in data:
            raise
    if not data.decode(errors="ignore").isascii():
        line = decode(data.decode(errors="replace").encode()).partition("\ufffd")[0].count("\n") + 1
        raise InputError(
            f"Line {line} is not UTF-8, although other text in the file is. Save it all as UTF-8."
        )
    text = decode(data.decode("cp1252", errors="backslashreplace").encode())
    return text, ["The file is not UTF-8, so its names were read as Windows-1252."]


def _from_file(path: Path, hints: Hints) -> Listing:
    text, notes = _text(_unpacked(path))
    text = text.rstrip("\x1a")  # the end-of-file mark of DOS
    reader = reader_for(text)
    if reader is not None:
        _refuse_hints(hints)
    return (reader(text) if reader else read_edge_list(text, hints)).noting(*notes)


def _from_pairs(source: Any) -> Listing:
    if hasattr(source, "__array__"):
        source = np.asarray(source)
        if source.ndim != 2 or source.shape[1] != 2:
            raise InputError(f"An array of links has the shape (links, 2), not {source.shape}.")
        if source.dtype.kind in "iu":
            return from_numbers(source)
        source = source.tolist()
    if not isinstance(source, Iterable) or isinstance(source, Mapping | bytes) or hasattr(source, "tocoo"):
        raise InputError("A network is a path, a networkx graph, or an array of links with two columns.")
    try:
        return from_names(_checked(number, pair) for number, pair in enumerate(source, 1))
    except TypeError as error:
        raise InputError(f"A node's name must be a number, a string or a tuple: {error}.") from None


def _checked(number: int, pair: Any) -> Any:
    is_pair = isinstance(pair, Sized) and not isinstance(pair, str | bytes) and len(pair) == 2
    if not is_pair or any(end is None or end != end for end in pair):
        raise InputError(f"Link {number} ({quoted(pair)}) is not a pair of nodes.")
    return pair
