"""The text of a network file. A wrong code page changes names but no link, so one is assumed, and named."""

import re
from typing import NamedTuple

from symlink.errors import InputError
from symlink.syntax.files.text_files import decode


class _CodePage(NamedTuple):
    """`common` are the ranges of codes in which its standard puts the characters of everyday use."""

    name: str
    codec: str
    common: tuple[tuple[int, int], ...]
    least_second_byte: int = 0xA1


# Where a text fits several, the first is named, so those with the fewest common characters come first.
_EAST_ASIAN = (
    _CodePage("Shift-JIS", "cp932", ((0x8140, 0x8396), (0x889F, 0x9872)), 0x40),
    _CodePage("EUC-KR", "cp949", ((0xA1A1, 0xA3FE), (0xB0A1, 0xC8FE))),
    _CodePage("GBK", "gb18030", ((0xA1A1, 0xA3FE), (0xB0A1, 0xD7F9))),
    _CodePage("EUC-JP", "euc_jp", ((0xA1A1, 0xA5F6), (0xB0A1, 0xCFD3))),
    _CodePage("Big5", "cp950", ((0xA140, 0xC67E),), 0x40),
)


def text_of(data: bytes) -> tuple[str, list[str]]:
    """The text, and a note if its encoding was assumed."""
    text, notes = _decoded(data)
    return text.rstrip("\x1a"), notes  # the end-of-file mark of DOS


def _decoded(data: bytes) -> tuple[str, list[str]]:
    try:
        return decode(data), []
    except InputError:
        if b"\0" in data:
            raise
    page = max(_EAST_ASIAN, key=lambda page: _fit(data, page))
    if _fit(data, page) >= 0.7:
        return decode(data.decode(page.codec).encode()), [
            f"The file is not UTF-8. It seems to be in an East Asian code page, and was read as {page.name}; "
            "if the names look wrong, save it as UTF-8."
        ]
    if not data.decode(errors="ignore").isascii():
        line = decode(data.decode(errors="replace").encode()).partition("\ufffd")[0].count("\n") + 1
        raise InputError(
            f"Line {line} is not UTF-8, although other text in the file could be. The file mixes encodings, "
            "or is in a code page such as an East Asian one. Save it all as UTF-8."
        )
    text = decode(data.decode("cp1252", errors="backslashreplace").encode())
    return text, ["The file is not UTF-8, so its names were read as Windows-1252."]


def _fit(data: bytes, page: _CodePage) -> float:
    """The share of the characters beyond ASCII that are common ones in this code page."""
    try:
        text = data.decode(page.codec)
    except UnicodeDecodeError:
        return 0
    common = total = 0
    for run, _ in zip(re.finditer(r"[^\0-\x7f]+", text), range(2000), strict=False):
        total += len(run[0])
        # An accented letter and its neighbour can pass for one character, but it is then inside a word.
        if len(run[0]) > 1 or not re.search("[A-Za-z]", text[max(run.start() - 1, 0) : run.end() + 1]):
            codes = (int.from_bytes(character.encode(page.codec, "replace")) for character in run[0])
            common += sum(
                code % 256 >= page.least_second_byte and any(low <= code <= high for low, high in page.common)
                for code in codes
            )
    return common / total
