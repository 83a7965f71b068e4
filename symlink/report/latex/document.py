"""A derivation as a LaTeX fragment, or as a whole document."""

import re
from collections.abc import Sequence
from dataclasses import replace

from symlink.errors import InputError
from symlink.kernel.problems import expressions_in
from symlink.records.results import ResultRecord
from symlink.report.latex.displays import Row, aligned, display_rows
from symlink.report.latex.escaping import escaped, plain_width
from symlink.report.latex.labels import checked_label, label_for
from symlink.report.latex.page import Page, shrunk
from symlink.report.latex.printer import Printer
from symlink.report.latex.tables import table_source
from symlink.report.latex.widths import math_width
from symlink.report.notation.values import approximately
from symlink.report.outline import Block, Display, Formula, Heading, Paragraph, answer

# Widths in em. A fragment suits one column of a two-column journal; the preamble leaves 45 em.
_FRAGMENT_ROOM, _DOCUMENT_ROOM = 24.2, 44.5
_PREAMBLE = r"""\documentclass[a4paper,fleqn]{article}
\usepackage[margin=25mm]{geometry}
\usepackage{amsmath,graphicx}
\setlength{\mathindent}{1em}
"""
_PACKAGES = {"amsmath": "", "graphicx": r"\resizebox"}
_OPENING = r"\begingroup\allowdisplaybreaks\setlength{\emergencystretch}{\linewidth}"
_SECTIONS = {1: r"\section*", 2: r"\subsection*", 3: r"\subsubsection*"}
_MOST_HEADING_LINES = 8  # a heading cannot break across pages, so a longer one is set as a paragraph
_LONGEST_SOURCE_LINE = 2000
_PRINTED_DIGITS = 12


def latex_of(blocks: Sequence[Block], *, standalone: bool, prefix: str) -> str:
    """A fragment starts no section, so that it can stand inside one."""
    page = Page(Printer(expressions_in(tuple(blocks))), _DOCUMENT_ROOM if standalone else _FRAGMENT_ROOM)
    body = ""
    for before, block in zip([None, *blocks], blocks, strict=False):
        if isinstance(block, Heading):
            body += f"\n\n{_heading(block, page, standalone)}"
        elif isinstance(block, Display):
            body += f"\n{_display(block, page, prefix)}"
        elif isinstance(block, Paragraph):
            runs_on = isinstance(before, Display) or (isinstance(before, Heading) and before.level == 3)
            body += ("\n" if runs_on else "\n\n\\noindent ") + page.running(block.parts)
        else:
            body += f"\n\n{table_source(block, page)}"
    body = f"{_OPENING}{_folded(body)}\n\\par\\endgroup\n"
    if standalone:
        return as_document(body)
    packages = ",".join(name for name, sign in _PACKAGES.items() if sign in body)
    return f"% Needs \\usepackage{{{packages}}}\n{body}"


def formula_of(result: ResultRecord, label: str | None) -> str:
    """One result as mathematics, in rows if it is too wide for a column."""
    if result.status == "refuted" or not (formulas := answer(result)[:1]):
        raise InputError(f"This result ({result.status}) has no formula to print.")
    page = Page(Printer(expressions_in(formulas)), _FRAGMENT_ROOM)
    rows = _rows(formulas, page)
    source = (
        " ".join(rows[0]).strip()
        if len(rows) == 1
        else f"\\begin{{aligned}}\n{aligned(rows)}\n\\end{{aligned}}"
    )
    if label is None:
        return source
    return f"\\begin{{equation}}\\label{{{checked_label(label, 'label')}}}\n{source}\n\\end{{equation}}"


def as_document(body: str) -> str:
    """A whole document around one or more fragments."""
    return f"{_PREAMBLE}\\begin{{document}}\n{body}\\end{{document}}\n"


def _heading(heading: Heading, page: Page, is_section: bool) -> str:
    text = escaped(heading.text, page.room / 2)
    status = f" ({heading.status})" if heading.status else ""
    if is_section and plain_width(heading.text) < _MOST_HEADING_LINES * page.room:
        return rf"{_SECTIONS[heading.level]}{{{text}" + (rf"\textmd{{{status}}}}}" if status else "}")
    if heading.level == 3:
        return rf"\medskip\noindent\textit{{{text}}}{status}."
    return rf"\bigskip\noindent\textbf{{{text}}}\par\nopagebreak"


def _display(display: Display, page: Page, prefix: str) -> str:
    if not display.name:
        return f"\\begin{{align*}}\n{aligned(_rows(display.formulas, page))}\n\\end{{align*}}"
    first, *decimals = display.formulas
    formulas = [first, *(_shortened(each) for each in decimals)]
    *rows, (left, right) = _rows(formulas, page)
    rows = [(each, rf"{row} \notag") for each, row in rows]
    rows.append((left, rf"{right} \label{{{label_for(prefix, display.name)}}}"))
    return f"\\begin{{align}}\n{aligned(rows)}\n\\end{{align}}"


def _shortened(formula: Formula) -> Formula:
    """A decimal that only follows a closed form needs few digits in print."""
    is_decimal = formula.left is None and formula.right.is_Float
    return replace(formula, right=approximately(formula.right, _PRINTED_DIGITS)) if is_decimal else formula


def _rows(formulas: Sequence[Formula], page: Page) -> list[Row]:
    """No room is kept for a number, which amsmath moves down if it must."""
    room = page.room - 0.5
    rows = display_rows(formulas, page.printer, room)
    room -= max(math_width(left) for left, _ in rows)
    return [(left, shrunk(right, room + 0.5)) for left, right in rows]


def _folded(source: str) -> str:
    """TeX reads lines of a limited length only."""
    return re.sub(
        f"(?m)^.{{{_LONGEST_SOURCE_LINE},}}$",
        lambda line: line[0].replace(r"\allowbreak{}", "\\allowbreak%\n").replace(" ", " %\n"),
        source,
    )
