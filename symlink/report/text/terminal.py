"""A derivation as text. Nothing in it is read as markup, and colour goes to terminals only.

Rich is imported only for a table or a terminal, since loading it takes as long as writing the text.
"""

import textwrap
from collections.abc import Iterator, Sequence
from typing import TextIO

from symlink.records.steps import Table
from symlink.report.notation.characters import printable
from symlink.report.outline import Block, Display, Formula, Heading, Paragraph, Part
from symlink.report.text.linear import linear
from symlink.report.text.wrapping import wrapped

_WIDTH = 100
_NARROWEST, _WIDEST = 40, 120
_INDENT = " " * 3
_COLOURS = {"": "blue", "proved": "green", "refuted": "red", "unsolved": "red", "checked": "cyan"}
_UNBROKEN = "\N{NO-BREAK SPACE}"


def text_of(blocks: Sequence[Block]) -> str:
    return "".join(line + "\n" for line, _ in _lines(blocks, _WIDTH))


def print_to(stream: TextIO, blocks: Sequence[Block]) -> None:
    """Write to a stream: on a terminal, in colour and to its width."""
    if not stream.isatty():
        stream.write(text_of(blocks))
        return
    from rich.console import Console
    from rich.text import Text

    console = Console(file=stream, force_jupyter=False)
    lines = _lines(blocks, min(max(console.width, _NARROWEST), _WIDEST))
    console.print(Text("\n").join(Text.assemble(line) for line in lines), soft_wrap=True)


def _lines(blocks: Sequence[Block], width: int) -> Iterator[tuple[str, str]]:
    """Each line, with its style on a terminal."""
    for previous, block in zip([None, *blocks], blocks, strict=False):
        if previous and (isinstance(block, Heading) or not isinstance(previous, Heading)):
            yield "", ""
        if isinstance(block, Heading):
            colour = _COLOURS.get(block.status, "yellow")
            yield from ((line, f"bold {colour}") for line in _heading(block, width))
        elif isinstance(block, Display):
            yield from ((line, "bold") for line in _display(block.formulas, width))
        else:
            lines = _paragraph(block.parts, width) if isinstance(block, Paragraph) else _table(block, width)
            yield from ((line, "") for line in lines)


def _heading(heading: Heading, width: int) -> list[str]:
    lines = textwrap.wrap(printable(heading.text) + (f": {heading.status}" if heading.status else ""), width)
    rule = {1: "=", 2: "-"}.get(heading.level)
    return [*lines, rule * max(map(len, lines))] if rule and lines else lines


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


def _table(table: Table, width: int) -> list[str]:
    from symlink.report.text.tables import table_lines

    rows = [[_plain(cell) for cell in row] for row in (table.header, *table.rows)]
    return [(_INDENT + line).rstrip() for line in table_lines(rows, width - len(_INDENT))]
