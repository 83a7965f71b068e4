"""Which character separates the fields of a table, and which one quotes them."""

import re
from collections.abc import Callable

from symlink.errors import InputError
from symlink.networks.graphs.reading.hints import SEPARATORS
from symlink.networks.graphs.reading.tables.rows import Row, is_number, is_whole, rows

_PUNCTUATION = ";|,"


def find_quote(sample: str) -> str:
    single = re.search(r"(?m)(^|[\s,;|])'[^'\n]+'($|[\s,;|])", re.sub(r"(?m)^\s*[#%].*|\{.*", "", sample))
    return "'" if single and '"' not in sample else '"'


def find_separator(sample: str, quote: str) -> str:
    """The separator under which most rows read as links. Where two would do, the user must choose."""
    readings = {separator: _body(list(rows(sample, separator, quote))) for separator in SEPARATORS.values()}

    def mostly(separator: str, test: Callable[[list[str]], object]) -> bool:
        body = readings[separator]
        return 2 * sum(len(row.fields) >= 2 and bool(test(row.fields)) for row in body) > len(body)

    # Tabs in equal number mark columns, which may be empty. Otherwise they only align.
    tabbed = len({len(row.fields) for row in readings["\t"] if len(row.fields) > 1}) == 1
    tabbed = tabbed and all(len(row.fields) > 1 or len(row.text.split()) < 2 for row in readings["\t"])
    if tabbed and _has_blank_entries(list(rows(sample, "\t", quote))):
        return "\t"
    for separator in "\t" * tabbed + " " + _PUNCTUATION:
        if mostly(separator, lambda fields: is_whole(fields[0]) and is_whole(fields[1])):
            return separator
    if mostly("\t", lambda fields: not fields[0].endswith((",", ";"))):
        return "\t" if tabbed or mostly("\t", lambda fields: " " in fields[0] + fields[1]) else " "
    if mostly(" ", _has_punctuation_only_in_attributes):
        return " "
    unquoted = re.sub(rf"(?<!\S){quote}[^{quote}]*{quote}(?!\S)", "name", sample)
    possible = [
        separator for separator in _PUNCTUATION if mostly(separator, any) and separator in _outside(unquoted)
    ]
    if not possible and mostly(" ", any):
        return " "
    if len(possible) > 1 and "," in possible and _commas_are_prose(readings[possible[0]]):
        possible.remove(",")
    if len(possible) > 1:
        names = [name for name, separator in SEPARATORS.items() if separator in possible]
        raise InputError(
            f"The fields of {readings[possible[0]][0]} may be separated by a {' or a '.join(names)}. "
            f"Choose with --separator {names[0]} or --separator {names[1]}."
        )
    if possible:
        return possible[0]
    return max(
        " " + _PUNCTUATION, key=lambda mark: sum(len(row.fields) > 1 for row in rows(sample, mark, quote))
    )


def _body(found: list[Row]) -> list[Row]:
    """The rows that are too far down to be titles."""
    return found[min(5, len(found) // 2) :]


def _outside(unquoted: str) -> str:
    """The text, below any titles, that is left when quoted fields between spaces are taken out."""
    return "".join(row.text for row in _body(list(rows(unquoted, "\t", multiline=False))))


def _has_blank_entries(found: list[Row]) -> bool:
    """Whether these are the rows of a matrix below its labels, with the zeros left out."""
    if len(found) < 4 or len(found[0].fields) < 4 or not all(found[0].fields[1:]):
        return False
    return found[1].fields[:1] not in ([], [""]) and found[1].fields[1:2] == [""]


def _has_punctuation_only_in_attributes(fields: list[str]) -> bool:
    plain = not any(mark in fields[0] + fields[1] for mark in _PUNCTUATION)
    return plain and len(fields) > 2 and (fields[2].startswith("{") or bool(is_number(fields[2])))


def _commas_are_prose(body: list[Row]) -> bool:
    """Whether the commas read as those of 'Smith, Ann' or '0,5', or are missing from some row."""
    bare = [bool(re.search(r"(?<![0-9]),(?! )|,(?![0-9 ])", row.text)) for row in body]
    return not all(bare)
