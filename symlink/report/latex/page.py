"""Running text and inline mathematics, set for a page of a known width."""

from collections.abc import Iterable
from dataclasses import dataclass

from symlink.report.latex.breaking import Cutter
from symlink.report.latex.escaping import escaped, plain_width
from symlink.report.latex.printer import Printer
from symlink.report.latex.widths import math_width
from symlink.report.outline import Part


@dataclass(frozen=True)
class Page:
    """A column of text, `room` em wide."""

    printer: Printer
    room: float

    def width(self, part: Part) -> float:
        return plain_width(part) if isinstance(part, str) else math_width(self.printer.source(part))

    def running(self, parts: Iterable[Part]) -> str:
        """Text and mathematics that TeX can break into lines of this page."""
        return "".join(escaped(p, self.room * 0.8) if isinstance(p, str) else self._inline(p) for p in parts)

    def _inline(self, expression: Part) -> str:
        first, *others = Cutter(self.printer, self.room).pieces(expression)
        source = shrunk(first.source, self.room)
        return (
            "$"
            + source
            + "".join(f"{p.joint}\\allowbreak\n{shrunk(p.source, self.room)}" for p in others)
            + "$"
        )


def shrunk(source: str, room: float) -> str:
    """The last resort, for what cannot be cut, such as an object that typesets itself."""
    if math_width(source) <= room:
        return source
    return rf"\resizebox{{{0.95 * room:.1f}em}}{{!}}{{$\displaystyle {source}$}}"
