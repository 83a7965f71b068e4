"""A derivation as a LaTeX fragment, or as a whole document."""

import re
from collections.abc import Sequence

from symlink.kernel.problems import expressions_in
from symlink.report.latex.displays import aligned, display_rows
from symlink.report.latex.escaping import escaped, plain_width
from symlink.report.latex.page import Page, shrunk
from symlink.report.latex.printer import Printer
from symlink.report.latex.tables import table_source
from symlink.report.latex.widths import math_width
from symlink.report.outline import Block, Display, Heading, Paragraph

# Widths in em. A fragment suits the narrowest of the standard classes; the preamble leaves 45 em.
_FRAGMENT_ROOM, _DOCUMENT_ROOM = 32.5, 44.5
_PREAMBLE = r"""\documentclass[a4paper,fleqn]{article}
\usepackage[margin=25mm]{geometry}
\usepackage{amsmath,graphicx,longtable}
\setlength{\mathindent}{1em}
"""
_PACKAGES = {"amsmath": "", "graphicx": r"\resizebox", "longtable": r"\begin{longtable}"}
_OPENING = r"\begingroup\raggedright\allowdisplaybreaks\setlength{\parskip}{0.5ex}"
_SECTIONS = {1: r"\section*", 2: r"\subsection*", 3: r"\subsubsection*"}
_MOST_HEADING_LINES = 8  # a heading cannot break across pages, so a longer one is set as a paragraph
_LONGEST_SOURCE_LINE = 2000


def latex_of(blocks: Sequence[Block], *, standalone: bool) -> str:
    page = Page(Printer(expressions_in(tuple(blocks))), _DOCUMENT_ROOM if standalone else _FRAGMENT_ROOM)
    body = "".join(_block(block, page) for block in blocks)
    body = f"{_OPENING}{_folded(body)}\n\\par\\endgroup\n"
    if standalone:
        return as_document(body)
    packages = ",".join(name for name, sign in _PACKAGES.items() if sign in body)
    return f"% Needs \\usepackage{{{packages}}}\n{body}"


def as_document(body: str) -> str:
    """A whole document around one or more fragments."""
    return f"{_PREAMBLE}\\begin{{document}}\n{body}\\end{{document}}\n"


def _block(block: Block, page: Page) -> str:
    if isinstance(block, Heading):
        status = rf" \textmd{{({block.status})}}" if block.status else ""
        command = (
            _SECTIONS[block.level]
            if plain_width(block.text) < _MOST_HEADING_LINES * page.room
            else r"\textbf"
        )
        return f"\n\n{command}{{{escaped(block.text, page.room / 2)}{status}}}"
    if isinstance(block, Paragraph):
        return f"\n\n{page.running(block.parts)}"
    if isinstance(block, Display):
        return f"\n\\begin{{align*}}\n{_display(block, page)}\n\\end{{align*}}"
    return f"\n\n{table_source(block, page)}"


def _display(display: Display, page: Page) -> str:
    room = page.room - 1
    rows = display_rows(display.formulas, page.printer, room)
    room -= max(math_width(left) for left, _ in rows)
    return aligned([(left, shrunk(right, room + 0.5)) for left, right in rows])


def _folded(source: str) -> str:
    """TeX reads lines of a limited length only."""
    return re.sub(
        f"(?m)^.{{{_LONGEST_SOURCE_LINE},}}$",
        lambda line: line[0].replace(r"\allowbreak{}", "\\allowbreak%\n").replace(" ", " %\n"),
        source,
    )
