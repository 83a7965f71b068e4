"""Tables that stay on the page: wide ones wrap or split, and long ones come in parts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import ceil

from symlink.records.steps import Table
from symlink.report.latex.page import Page
from symlink.report.notation.columns import column_groups, squeezed
from symlink.report.outline import Part

_GAP = 1.2  # twice \tabcolsep
_NARROWEST = 9.0
_MOST_LINES = 16  # in a tabular or in one row, neither of which can break across pages


def table_source(table: Table, page: Page) -> str:
    rows = [table.header, *table.rows]
    widths = [max(_width(cell, page) for cell in column) for column in zip(*rows, strict=True)]
    groups = column_groups(widths, page.room, _GAP, _NARROWEST)
    return "\n\n".join(
        _table([[row[n] for n in group] for row in rows], [widths[n] for n in group], page)
        for group in groups
    )


def _width(cell: Part, page: Page) -> float:
    return min(page.width(cell) + 0.2, _MOST_LINES * page.room + 1)


def _table(rows: Sequence[Sequence[Part]], natural: Sequence[float], page: Page) -> str:
    """Parts with the same widths take the place of a longtable, which two columns do not allow."""
    widths = squeezed(natural, page.room, _GAP)
    heights = [max(_width(cell, page) / w for cell, w in zip(row, widths, strict=True)) for row in rows]
    if max(heights) > _MOST_LINES:
        return "\n\n".join(_as_paragraphs(rows, page))
    columns = "".join(f"p{{{width:.1f}em}}" for width in widths)
    header, *body = (" & ".join(_cell(c, w, page) for c, w in zip(row, widths, strict=True)) for row in rows)
    parts: list[list[str]] = [[]]
    lines = 0
    for row, height in zip(body, map(ceil, heights[1:]), strict=True):
        if parts[-1] and lines + height > _MOST_LINES:
            parts, lines = [*parts, []], 0
        parts[-1].append(rf"{row} \tabularnewline")
        lines += height
    opening = (
        rf"\smallskip\noindent{{\renewcommand{{\arraystretch}}{{1.3}}\begin{{tabular}}{{@{{}}{columns}@{{}}}}"
    )
    head, closing = rf"\hline {header} \tabularnewline \hline", r"\hline \end{tabular}}\par\smallskip"
    return "\n\n".join("\n".join([opening, head, *part, closing]) for part in parts)


def _cell(cell: Part, width: float, page: Page) -> str:
    if page.width(cell) <= width:
        return page.running([cell]) if isinstance(cell, str) else f"${page.printer.source(cell)}$"
    return r"\raggedright " + replace(page, room=width).running([cell])


def _as_paragraphs(rows: Sequence[Sequence[Part]], page: Page) -> Iterator[str]:
    header, *body = rows
    for row in body:
        parts = [part for name, cell in zip(header, row, strict=True) for part in ("; ", name, ": ", cell)]
        yield page.running(parts[1:])
