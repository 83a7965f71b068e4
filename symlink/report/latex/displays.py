"""Formulas as the rows of an aligned display, each narrow enough for the page."""

from collections.abc import Sequence

from sympy import Basic, Mul, Piecewise

from symlink.report.latex.breaking import Cutter, Piece, after, filled, joined, listed
from symlink.report.latex.printer import RELATIONS, Printer
from symlink.report.latex.widths import math_width
from symlink.report.outline import Formula

Row = tuple[str, str]  # what stands left and right of the alignment point

_INDENT = r"\quad "
_WIDEST_LEFT = 0.4  # of the room, or half that if a right side must be cut; past it, rows are set flush left


def display_rows(formulas: Sequence[Formula], printer: Printer, room: float) -> list[Row]:
    """Rows that meet at their relations where there is room for that, and otherwise start flush left.

    They also start flush left if that keeps a fraction whole.
    """
    lefts = ["" if formula.left is None else printer.source(formula.left) for formula in formulas]
    margin = max(map(math_width, lefts))
    is_cut = any(math_width(printer.source(formula.right)) > room - margin for formula in formulas)
    may_align = margin <= _WIDEST_LEFT * room / (2 if is_cut else 1)
    layouts = [_rows(formulas, lefts, printer, room - margin, is_aligned=True)] if may_align else []
    if is_cut or not may_align:
        layouts.append(_rows(formulas, lefts, printer, room, is_aligned=False))
    return min(layouts, key=lambda rows: sum(right.count(r"\Big/") for _, right in rows))


def _rows(
    formulas: Sequence[Formula], lefts: list[str], printer: Printer, room: float, is_aligned: bool
) -> list[Row]:
    cutter = Cutter(printer, room - math_width(_INDENT))
    rows: list[Row] = []
    for formula, left in zip(formulas, lefts, strict=True):
        head = [] if is_aligned or formula.left is None else cutter.pieces(formula.left)
        relation = RELATIONS[formula.relation]
        cases = _cases(formula.right, cutter)
        cases[-1] += _range(formula.where, cutter)
        for pieces in cases:
            first, *others = filled([*head, *after(relation, pieces)], room, room - math_width(_INDENT))
            rows += [(left if is_aligned else "", first), *(("", _INDENT + line) for line in others)]
            head, left = [], ""
    return rows


def aligned(rows: Sequence[Row]) -> str:
    """The body of an `align*` or `aligned` environment."""
    return " \\\\\n".join(f"{left} &{right}".strip() for left, right in rows)


def _cases(right: Basic, cutter: Cutter) -> list[list[Piece]]:
    """A right side; or each of its cases on a row of its own, if they do not fit in one brace."""
    pieces = cutter.pieces(right)
    braces = [factor for factor in Mul.make_args(right) if isinstance(factor, Piecewise)]
    if len(pieces) == 1 or len(braces) != 1:
        return [pieces]
    scale = [factor for factor in Mul.make_args(right) if factor is not braces[0]]
    return [cutter.pieces(Mul(*scale, value)) + _set_off(cutter.case(when)) for value, when in braces[0].args]


def _range(where: Sequence[Basic], cutter: Cutter) -> list[Piece]:
    if not where:
        return []
    pieces = after(r"\text{for }", listed([cutter.pieces(condition) for condition in where], r",\ "))
    return _set_off([Piece(joined(pieces))] if cutter.fits(joined(pieces)) else pieces)


def _set_off(pieces: Sequence[Piece]) -> list[Piece]:
    return [Piece(pieces[0].source, joint=r" \quad "), *pieces[1:]]
