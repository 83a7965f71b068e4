"""Tables as lines of text: wide ones wrap or split."""

import io
from collections.abc import Iterator, Sequence

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from symlink.report.notation.columns import column_groups, squeezed

_GAP, _NARROWEST = 3, 16
_RULED_HEADER = box.Box("    \n    \n -  \n    \n    \n    \n    \n    \n", ascii=True)


def table_lines(rows: Sequence[Sequence[str]], room: int) -> Iterator[str]:
    """The first row is the header."""
    natural = [max(1, *map(cell_len, column)) for column in zip(*rows, strict=True)]
    for position, group in enumerate(column_groups(natural, room, _GAP, _NARROWEST)):
        if position:
            yield ""
        widths = squeezed([natural[n] for n in group], room, _GAP)
        yield from _grid([[row[n] for n in group] for row in rows], widths, room)


def _grid(rows: Sequence[Sequence[str]], widths: Sequence[float], room: int) -> list[str]:
    grid = Table(box=_RULED_HEADER, show_edge=False, pad_edge=False)
    for name, width in zip(rows[0], widths, strict=True):
        grid.add_column(Text(name), max_width=int(width), overflow="fold")
    for row in rows[1:]:
        grid.add_row(*map(Text, row))
    console = Console(file=io.StringIO(), width=room, force_jupyter=False)
    return ["".join(part.text for part in line).rstrip() for line in console.render_lines(grid)]
