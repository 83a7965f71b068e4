"""What a network comes wrapped in: compression, archives and workbooks."""

import bz2
import csv
import gzip
import io
import lzma
import re
import tarfile
import warnings
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any

from symlink.errors import InputError

MAX_BYTES = 2**31

_UNPACKERS: dict[bytes, Any] = {rb"\x1f\x8b": gzip, rb"BZh[1-9]1AY": bz2, rb"\xfd7zXZ": lzma}
_DAMAGE = (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)
_ZIPPED_FORMATS = {
    "content.xml": "an OpenDocument file. Save the sheet as xlsx or CSV",
    "xl/workbook.bin": "a binary Excel workbook (xlsb). Save the sheet as xlsx or CSV",
    "word/document.xml": "a Word document. Save the links as plain text",
    "Project_xml": "a Gephi project. Export the graph as GEXF",
}


def unpacked(source: Path | bytes) -> bytes:
    try:
        with source.open("rb") if isinstance(source, Path) else io.BufferedReader(io.BytesIO(source)) as file:
            start = file.peek(8)
            unpacker = next((kind for mark, kind in _UNPACKERS.items() if re.match(mark, start)), None)
            data = _read(unpacker.open(file) if unpacker else file)
    except _DAMAGE as error:
        raise InputError(f"Cannot read the file: {getattr(error, 'strerror', None) or error}.") from None
    _check_size(len(data))
    return data


def _read(stream: IO[bytes]) -> bytes:
    data = bytearray()
    while len(data) <= MAX_BYTES and (piece := stream.read(1 << 24)):
        data += piece
    return bytes(data)


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"The file holds over {MAX_BYTES:,} bytes. Pass its links as an array instead.")


def _zipped_names(data: bytes) -> list[str] | None:
    """The names in a zip file of a size that can be read. None for any other kind of file."""
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    try:
        entries = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except (*_DAMAGE, NotImplementedError) as error:
        raise InputError(f"This archive or workbook is damaged: {error}.") from None
    _check_size(sum(entry.file_size for entry in entries))
    return [entry.filename for entry in entries if not entry.is_dir()]


def is_workbook(data: bytes) -> bool:
    return "xl/workbook.xml" in (_zipped_names(data) or ())


def members(data: bytes) -> dict[str, bytes] | None:
    """The files in a zip or tar archive, without the hidden ones. None if this is no archive."""
    zipped = _zipped_names(data)
    if zipped is None and data[257:263] not in (b"ustar\0", b"ustar "):
        return None
    for name in _ZIPPED_FORMATS.keys() & set(zipped or ()):
        raise InputError(f"This is {_ZIPPED_FORMATS[name]}.")
    if zipped and all(name.endswith(".npy") for name in zipped):
        raise InputError("This is a NumPy or SciPy archive (npz). Load it in Python, and pass the array.")
    try:
        if zipped is not None:
            archive = zipfile.ZipFile(io.BytesIO(data))
            return {name: archive.read(name) for name in zipped if _is_visible(name)}
        with tarfile.open(fileobj=io.BytesIO(data)) as tar:
            files = [item for item in tar if item.isfile() and not item.issparse() and _is_visible(item.name)]
            return {item.name: data[item.offset_data : item.offset_data + item.size] for item in files}
    except (*_DAMAGE, RuntimeError) as error:  # a RuntimeError asks for a password or an unknown method
        raise InputError(f"Cannot read the archive: {str(error)[:200]}.") from None


def _is_visible(name: str) -> bool:
    return not name.startswith("__MACOSX/") and not name.rpartition("/")[2].startswith(".")


def sheets(data: bytes) -> dict[str, bytes]:
    """Each visible sheet that is not empty, as text with tabs between the cells and a line for each row."""
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions that play no part here
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            tables = {}
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs state too small a size
                if sheet.sheet_state == "visible":
                    tables[sheet.title] = _as_text(sheet.iter_rows(values_only=True))
    except Exception as error:  # on a damaged file the library raises errors of any kind
        raise InputError(f"This is not a valid xlsx workbook: {str(error)[:200]!r}") from None
    return {title: text.encode() for title, text in tables.items() if text.strip()}


def _as_text(values: Iterable[tuple[Any, ...]]) -> str:
    """The cells from the first column in use to the last."""
    table = [["" if cell is None else str(cell) for cell in row] for row in values]
    used = {column for row in table for column, cell in enumerate(row) if cell.strip()} or {0}
    first, last = min(used), max(used) + 1
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(
        (row + [""] * last)[first:last] if any(row) else [] for row in table
    )
    return text.getvalue()
