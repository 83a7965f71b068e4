"""A derivation as text. Nothing in it is read as markup, and colour goes to terminals only."""

from __future__ import annotations

import io
import textwrap
from collections.abc import Iterator, Sequence
from typing import TextIO

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from symlink.algebra.results import Table
from symlink.report.characters import printable
from symlink.report.columns import column_groups, squeezed
from symlink.report.linear import linear
from symlink.report.outline import Block, Display, Formula, Heading, Paragraph, Part
from symlink.report.wrapping import wrapped

WIDTH = 100
_NARROWEST, _WIDEST = 40, 120
_INDENT = " " * 3
_COLUMN_GAP, _NARROWEST_COLUMN = 3, 16
_RULED_HEADER = box.Box("    \n    \n -  \n    \n    \n    \n    \n    \n", ascii=True)
_COLOURS = {"proved": "green", "refuted": "red", "unsolved": "red", "checked": "cyan"}
_UNBROKEN = "\N{NO-BREAK SPACE}"


def text_of(blocks: Sequence[Block], width: int = WIDTH) -> str:
    return "".join(line.plain + "\n" for line in _lines(blocks, width))


def print_to(stream: TextIO, blocks: Sequence[Block]) -> None:
    """Write to a stream: on a terminal, in colour and to its width."""
    if not stream.isatty():
        stream.write(text_of(blocks))
        return
    console = Console(file=stream, force_jupyter=False)
    lines = _lines(blocks, min(max(console.width, _NARROWEST), _WIDEST))
    console.print(Text("\n").join(lines), soft_wrap=True)


def _lines(blocks: Sequence[Block], width: int) -> Iterator[Text]:
    for previous, block in zip([None, *blocks], blocks, strict=False):
        if previous and (isinstance(block, Heading) or not isinstance(previous, Heading)):
            yield Text()
        if isinstance(block, Heading):
            yield from _heading(block, width)
        elif isinstance(block, Paragraph):
            yield from map(Text, _paragraph(block.parts, width))
        elif isinstance(block, Display):
            yield from (Text(line, style="bold") for line in _display(block.formulas, width))
        else:
            yield from map(Text, _table(block, width))


def _heading(heading: Heading, width: int) -> Iterator[Text]:
    words = printable(heading.text) + (f": {heading.status}" if heading.status else "")
    lines = [Text(line, style="bold blue") for line in textwrap.wrap(words, width) or [""]]
    if heading.status:
        lines[-1].stylize(_COLOURS.get(heading.status, "yellow"), -len(heading.status))
    yield from lines
    if heading.level < 3:
        yield Text(("=" if heading.level == 1 else "-") * max(line.cell_len for line in lines), style="blue")


def _plain(part: Part) -> str:
    return printable(part) if isinstance(part, str) else linear(part)


def _paragraph(parts: Sequence[Part], width: int) -> list[str]:
    """Wrapped text, in which a short formula stays on one line."""
    texts = [(_plain(part), isinstance(part, str)) for part in parts]
    text = "".join(
        t if is_words or len(t) > width // 2 else t.replace(" ", _UNBROKEN) for t, is_words in texts
    )
    lines = textwrap.wrap(text, width - len(_INDENT), break_long_words=False, break_on_hyphens=False)
    return [_INDENT + line.replace(_UNBROKEN, " ") for line in lines]


def _display(formulas: Sequence[Formula], width: int) -> Iterator[str]:
    indent, hanging = 2 * _INDENT, 2 * _INDENT + " " * 4
    for formula in formulas:
        left = "" if formula.left is None else linear(formula.left)
        line = f"{left} {formula.relation.replace('≈', '~=')} {linear(formula.right)}".lstrip()
        where = ", ".join(map(linear, formula.where))
        yield from wrapped(
            f"{line}   for {where}" if where else line, width, indent if left else hanging, hanging
        )


def _table(table: Table, width: int) -> Iterator[str]:
    rows = [[_plain(cell) for cell in row] for row in (table.header, *table.rows)]
    natural = [max(1, *map(cell_len, column)) for column in zip(*rows, strict=True)]
    room = width - len(_INDENT)
    for position, group in enumerate(column_groups(natural, room, _COLUMN_GAP, _NARROWEST_COLUMN)):
        if position:
            yield ""
        widths = squeezed([natural[n] for n in group], room, _COLUMN_GAP)
        yield from (_INDENT + line for line in _grid([[row[n] for n in group] for row in rows], widths, room))


def _grid(rows: Sequence[Sequence[str]], widths: Sequence[float], room: int) -> list[str]:
    grid = Grid(box=_RULED_HEADER, show_edge=False, pad_edge=False)
    for name, width in zip(rows[0], widths, strict=True):
        grid.add_column(Text(name), max_width=int(width), overflow="fold")
    for row in rows[1:]:
        grid.add_row(*map(Text, row))
    console = Console(file=io.StringIO(), width=room, force_jupyter=False)
    return ["".join(part.text for part in line).rstrip() for line in console.render_lines(grid)]
