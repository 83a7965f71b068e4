"""A derivation as Markdown, with its mathematics between dollar signs as Jupyter and GitHub expect."""

import html
import re
from collections.abc import Iterable, Sequence

from symlink.kernel.problems import expressions_in
from symlink.report.latex.breaking import Cutter
from symlink.report.latex.displays import aligned, display_rows
from symlink.report.latex.printer import Printer
from symlink.report.notation.characters import printable
from symlink.report.outline import Block, Display, Heading, Paragraph, Part

_ROOM = 44.0  # em
_MARKUP = re.compile(r"[\\`*\[\]|$~#]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")
_LIST_MARK = re.compile(r"^(\d*)([-+=.)])")


def markdown_of(blocks: Sequence[Block], context: Sequence[Block] = ()) -> str:
    """`context` is the whole report, if the blocks are a part of one."""
    printer = Printer(expressions_in(tuple(context or blocks)))
    return "\n\n".join(_block(block, printer) for block in blocks) + "\n"


def _block(block: Block, printer: Printer) -> str:
    if isinstance(block, Heading):
        return f"{'#' * block.level} {_escaped(block.text)}" + (f" ({block.status})" if block.status else "")
    if isinstance(block, Paragraph):
        return _LIST_MARK.sub(r"\1\\\2", _running(block.parts, printer).strip())
    if isinstance(block, Display):
        rows = _guarded(aligned(display_rows(block.formulas, printer, _ROOM)))
        return f"$$\n\\begin{{aligned}}\n{rows}\n\\end{{aligned}}\n$$"
    header, *body = ([_running([cell], printer) for cell in row] for row in (block.header, *block.rows))
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *body))


def _running(parts: Iterable[Part], printer: Printer) -> str:
    return "".join(_escaped(part) if isinstance(part, str) else _inline(part, printer) for part in parts)


def _inline(expression: Part, printer: Printer) -> str:
    pieces = Cutter(printer, _ROOM).pieces(expression)
    return " ".join(f"${_guarded((p.joint if n else '') + p.source).strip()}$" for n, p in enumerate(pieces))


def _escaped(text: str) -> str:
    return html.escape(_MARKUP.sub(r"\\\g<0>", printable(text)), quote=False)


def _guarded(source: str) -> str:
    """Mathematics without the characters that open an HTML tag, a link or a table cell."""
    return source.replace("|", r"\vert ").replace("<", r"\lt ").replace(">", r"\gt ").replace("](", "] (")
