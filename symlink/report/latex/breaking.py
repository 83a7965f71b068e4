"""Cuts an expression that is too wide into pieces that fit, and fills lines with them.

What fits is never cut, so lines break at the outermost place that will do. A fraction, a root or a brace
cannot span lines: one that is too wide is rewritten in line, as `(...) / (...)`, `(...)^{1/2}` or a list.
"""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, replace

import sympy
from sympy import Basic, Expr, S
from sympy.core.relational import Relational

from symlink.report.latex.escaping import upright
from symlink.report.latex.printer import RELATIONS, Printer, bracketed, joint, needs_brackets
from symlink.report.latex.widths import math_width
from symlink.report.notation.arrangement import Term, is_reciprocal, root_sum_parts, terms_of

_GROUP = 5  # digits or letters
_MARGIN = 2.0  # kept free for the sign or the bracket that joins a piece to its neighbours


@dataclass(frozen=True)
class Piece:
    """LaTeX that is never cut. `joint` comes before it within a line, and `lead` at the start of one."""

    source: str
    joint: str = " "
    lead: str = ""


def joined(pieces: Sequence[Piece]) -> str:
    return pieces[0].source + "".join(piece.joint + piece.source for piece in pieces[1:])


def filled(pieces: Sequence[Piece], first_room: float, room: float) -> list[str]:
    """Lines of at most `room` em; the first has `first_room`, and is empty if nothing fits there."""
    lines, free = [""], first_room
    for position, piece in enumerate(pieces):
        source = piece.joint + piece.source if position else piece.source
        if (width := math_width(source)) > free and (lines[-1] or free < room):
            source = piece.lead + piece.source
            lines.append("")
            width, free = math_width(source), room
        lines[-1] += source
        free -= width
    return lines


def after(opening: str, pieces: Sequence[Piece]) -> list[Piece]:
    return [Piece(f"{opening} {pieces[0].source}"), *pieces[1:]]


def listed(groups: Sequence[Sequence[Piece]], separator: str) -> list[Piece]:
    return [piece for group in groups[:-1] for piece in _before(group, separator)] + list(groups[-1])


def _before(pieces: Sequence[Piece], closing: str) -> list[Piece]:
    return [*pieces[:-1], replace(pieces[-1], source=pieces[-1].source + closing)]


class Cutter:
    """Cuts expressions into pieces for lines of `room` em."""

    def __init__(self, printer: Printer, room: float) -> None:
        self._printer = printer
        self._room = room - _MARGIN

    def pieces(self, expression: Basic) -> list[Piece]:
        source = self._printer.source(expression)
        return [Piece(source)] if self.fits(source) else self._cut(expression) or [Piece(source)]

    def case(self, condition: Basic) -> list[Piece]:
        if condition is S.true:
            return [Piece(self._printer.case(condition))]
        return after(r"\text{if }", self.pieces(condition))

    def fits(self, source: str) -> bool:
        return math_width(source) <= self._room

    def _cut(self, whole: Basic) -> list[Piece] | None:
        if whole.is_Float or (whole.is_Integer and whole >= 0):
            return self._digits(self._printer.source(whole))
        if isinstance(whole, sympy.Symbol):
            return [Piece(upright(part)) for part in textwrap.wrap(whole.name, _GROUP)]
        if whole.is_Add or whole.is_Mul or whole.is_Rational or (whole.is_Pow and is_reciprocal(whole)):
            return self._sum(terms_of(whole))
        if whole.is_Pow:
            return self._power(*whole.args)
        if isinstance(whole, Relational):
            return [*self.pieces(whole.lhs), *after(RELATIONS[whole.rel_op], self.pieces(whole.rhs))]
        if isinstance(whole, sympy.Piecewise):
            cases = [self.pieces(value) + after(r"\ ", self.case(when)) for value, when in whole.args]
            return self._enclosed(listed(cases, r";\ "), r"\{", r"\}")
        if isinstance(whole, sympy.Sum | sympy.Product) and self.fits(sign := self._printer.operator(whole)):
            beside = max(self._room - math_width(sign), self._room / 2) + _MARGIN  # no line ends in the sign
            return self._opened(sign, Cutter(self._printer, beside)._product([whole.function]))
        if isinstance(whole, sympy.RootSum):
            return self._root_sum(*root_sum_parts(whole))
        if isinstance(whole, sympy.Limit):
            sign = self._printer.source(whole.func(S.One, *whole.args[1:])).removesuffix("1")
            return self._opened(sign, self._enclosed(self.pieces(whole.args[0])))
        return self._call(whole) if whole.args else None

    def _digits(self, source: str) -> list[Piece]:
        digits, *scale = source.split(" ", 1)
        whole, point, fraction = digits.partition(".")
        groups = [group[::-1] for group in reversed(textwrap.wrap(whole[::-1], _GROUP))]
        groups[-1] += point + fraction[:_GROUP]
        groups += textwrap.wrap(fraction[_GROUP:], _GROUP)
        return [*(Piece(group, joint=r"\,") for group in groups), *map(Piece, scale)]

    def _sum(self, terms: Sequence[Term]) -> list[Piece]:
        pieces: list[Piece] = []
        for term in terms:
            sign = "-" if term.negative else "+" if pieces else ""
            pieces += after(sign, self._term(term)) if sign else self._term(term)
        return pieces

    def _term(self, term: Term) -> list[Piece]:
        if self.fits(source := self._printer.term(term)):
            return [Piece(source)]
        if not term.below:
            return self._product(term.above)
        for count in reversed(range(len(term.above))):
            fraction = self._printer.term(Term(False, term.above[:count], term.below))
            if self.fits(fraction) and not term.above[count].is_Number:
                return [Piece(fraction), *_as_factor(self._product(term.above[count:]))]
        below = self._product(term.below)
        below = self._enclosed(below) if len(term.below) > 1 else below
        return [*self._product(term.above or [S.One], closed=True), *self._opened(r"\Big/", below)]

    def _product(self, factors: Sequence[Expr], *, closed: bool = False) -> list[Piece]:
        pieces: list[Piece] = []
        for position, factor in enumerate(factors, start=1):
            own = self.pieces(factor)
            if needs_brackets(factor, last=position == len(factors) and not closed):
                own = self._enclosed(own)
            pieces += _as_factor(own) if pieces else own
        return pieces

    def _power(self, base: Expr, exponent: Expr) -> list[Piece]:
        script = f"^{{{self._printer.script(exponent)}}}"
        if math_width("{}" + script) > self._room / 2:
            return self._named("pow", [base, exponent])
        return self._closed(self._opened(r"\Bigl(", self.pieces(base)), r"\Bigr)" + script)

    def _root_sum(self, root: Expr, polynomial: Expr, body: Expr) -> list[Piece]:
        name = self._printer.source(root)
        sign = rf"\sum_{{{name} : {self._printer.source(polynomial)} = 0}}"
        if self.fits(sign):
            return self._opened(sign, self._product([body]))
        roots = [Piece(rf"\ \text{{over the roots }} {name} \text{{ of}}\ "), *self.pieces(polynomial)]
        return self._enclosed([*self._opened(rf"\sum_{{{name}}}", self._product([body])), *roots])

    def _call(self, whole: Basic) -> list[Piece]:
        if isinstance(whole, sympy.And | sympy.Or):
            parts = [
                self.pieces(p) if p.is_Relational else self._enclosed(self.pieces(p)) for p in whole.args
            ]
            return listed(parts, rf"\ \text{{{type(whole).__name__.lower()}}}\ ")
        return self._named("" if isinstance(whole, sympy.Tuple) else type(whole).__name__, whole.args)

    def _named(self, name: str, arguments: Sequence[Basic]) -> list[Piece]:
        inside = self._enclosed(listed([self.pieces(argument) for argument in arguments], ","))
        return self._opened(self._printer.source(sympy.Symbol(name)), inside) if name else inside

    def _opened(self, opening: str, pieces: Sequence[Piece]) -> list[Piece]:
        together = after(opening, pieces)
        return together if self.fits(together[0].source) else [Piece(opening), *pieces]

    def _closed(self, pieces: Sequence[Piece], closing: str) -> list[Piece]:
        together = _before(pieces, closing)
        return together if self.fits(together[-1].source) else [*pieces, Piece(closing)]

    def _enclosed(self, pieces: Sequence[Piece], opening: str = "(", closing: str = ")") -> list[Piece]:
        if len(pieces) == 1 and opening == "(" and self.fits(whole := bracketed(pieces[0].source)):
            return [Piece(whole)]
        return self._closed(self._opened(rf"\Bigl{opening}", pieces), rf"\Bigr{closing}")


def _as_factor(pieces: Sequence[Piece]) -> list[Piece]:
    return [Piece(pieces[0].source, joint("", pieces[0].source), lead=r"\times "), *pieces[1:]]
