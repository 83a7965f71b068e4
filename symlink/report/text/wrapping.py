"""Breaks a line of linear mathematics at its outermost spaces. Names and numbers are never cut."""

import re
from collections.abc import Iterator
from itertools import accumulate, pairwise

# Where a line may end, best first: before a range, after a comma, before a relation, a spaced sign, a
# fraction bar, a factor, or a tight sign.
_PLACES = re.compile(
    r"(?<! )(?:(?=(   ))|(?<=,)(?=( ))|(?=( (?:[=~<>]|->|!=|and |or )))|(?=( [-+] ))|(?=(/))"
    r"|(?<![-+=<>~])(?<! and)(?<! or)(?<! for)(?=([ *]))|(?<![(e])(?=([-+])))"
)
_FACTOR = re.compile(r" (?!and |or )[\w(]")  # on a line of its own, it needs its multiplication sign


def wrapped(formula: str, width: int, indent: str, hanging: str) -> list[str]:
    """Lines of at most `width` characters, which can be pasted back as they are.

    >>> wrapped("y = (a + b) (c + d) + (e + f) (g + h)", 24, "", "    ")
    ['y = (a + b) (c + d)', '    + (e + f) (g + h)']
    """
    lines = [indent]
    for piece in _pieces(formula, width - len(hanging) - len("* ")):
        if len(lines[-1]) + len(piece) > width and lines[-1].strip():
            is_factor = _FACTOR.match(piece) and not lines[-1].endswith(",")
            lines.append(hanging + ("*" + piece if is_factor else piece.lstrip()))
        else:
            lines[-1] += piece
    return [line.rstrip() for line in lines]


def _pieces(text: str, room: int) -> Iterator[str]:
    breaks = dict(_breaks(text)) if len(text.lstrip()) > room else {}
    if not breaks:
        yield text
        return
    best = min(breaks.values())
    for start, end in pairwise([0, *(place for place, cost in breaks.items() if cost == best), len(text)]):
        yield from _pieces(text[start:end], room)


def _breaks(text: str) -> Iterator[tuple[int, tuple[int, int]]]:
    """Each place where a line may end, and its cost: the depth in brackets, then the kind of place."""
    depths = list(accumulate((character == "(") - (character == ")") for character in text))
    for match in _PLACES.finditer(text, pos=1):
        yield match.start(), (depths[match.start() - 1], match.lastindex or 0)
