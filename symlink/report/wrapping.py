"""Breaks a line of linear mathematics at its outermost spaces. Names and numbers are never cut."""

from collections.abc import Iterator
from itertools import pairwise

_RELATIONS = ("=", "~", "->", "<", ">", "!=")


def wrapped(formula: str, width: int, indent: str, hanging: str) -> list[str]:
    """Lines of at most `width` characters, which give back the formula when they are joined.

    >>> wrapped("y = (a + b) (c + d) + (e + f) (g + h)", 24, "", "    ")
    ['y = (a + b) (c + d)', '    + (e + f) (g + h)']
    """
    lines = [indent]
    for piece in _pieces(formula, width - len(hanging)):
        if len(lines[-1]) + len(piece) > width and lines[-1].strip():
            lines.append(hanging + piece.lstrip())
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
    """Each place where a line may end, and its cost: the depth in brackets, then how tightly it binds."""
    depth = 0
    for place, (previous, character) in enumerate(pairwise(" " + text)):
        depth += (previous == "(") - (previous == ")")
        if previous == " " or (
            character == " " and text[max(place - 2, 0) : place].strip() in ("+", "-", "=")
        ):
            continue
        if character == " ":
            is_sign = text.startswith(("+ ", "- "), place + 1)
            opens_clause = previous == "," or text.startswith((" ", *_RELATIONS), place + 1)
            yield place, (depth, 0 if opens_clause else 1 if is_sign else 3)
        elif character in "/*":
            yield place, (depth, 2 if character == "/" else 3)
        elif character in "+-" and previous not in "(e" and text[place + 1 : place + 2] != ">":
            yield place, (depth, 4)
