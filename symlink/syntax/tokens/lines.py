"""Cuts tokens into equations and their ranges, as they stand in a paper or on a command line."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain, takewhile

from symlink.syntax.source import Source, Token
from symlink.syntax.tokens.brackets import closing, outside_brackets, scan, split
from symlink.syntax.tokens.lexer import NAMES

_JOINING = frozenset({"SIGN", "TIMES", "OVER", "RELATION"})
_PUNCTUATION = frozenset({"COMMA", "STOP", "GAP", "BREAK"})
NOT_AN_EQUATION = (
    "An equation needs '='. A range goes in the same text, as in 'a(n) = 2a(n-1) for n > 0', "
    "and a fact about a parameter is assumed separately."
)

Run = list[Token]


@dataclass
class Line:
    """`members[0] = members[1] = ...`, then the comma-separated pieces of a range."""

    source: Source
    members: list[Run]
    range: list[Run] = field(default_factory=list)

    @property
    def tokens(self) -> Run:
        return [*chain(*self.members)]

    @property
    def text(self) -> str:
        tokens = [*chain(*self.members, *self.range)]
        return self.source.text[tokens[0].start_pos : tokens[-1].end_pos]


def runs_of(lines: Sequence[Line]) -> list[Run]:
    """The equation of each line, and each piece of its range."""
    return [run for line in lines for run in (line.tokens, *line.range)]


def single_run(source: Source) -> Run:
    """The tokens of a text that holds one expression, perhaps broken over lines."""
    return [token for token in _trimmed(scan(source)) if token.value != "\n"]


def pieces_of(source: Source) -> list[Run]:
    """The comma-separated pieces of a text that holds only relations."""
    tokens = [token for token in scan(source) if token.type != "GAP"]
    return [run for piece in split(tokens, ["COMMA", "BREAK", "AND", "FOR"]) if (run := _trimmed(piece))]


def lines_of(source: Source) -> list[Line]:
    """The equations in a text. A piece with no `=` of its own is a range of the equation before it."""
    lines: list[Line] = []
    for row in split(_rows_joined(scan(source)), ["BREAK"]):
        in_range = False
        for number, clause in enumerate(split(row, ["FOR"])):
            in_range = number > 0
            for piece in filter(None, map(_trimmed, split(clause, ["COMMA", "AND"]))):
                if lines and not _is_equation(piece, in_range):
                    lines[-1].range.append([token for token in piece if token.type != "GAP"])
                else:
                    lines += _with_trailing_range(piece, source)
    return lines


def _trimmed(tokens: Sequence[Token]) -> Run:
    start, end = 0, len(tokens)
    while end and tokens[end - 1].type in _PUNCTUATION:
        end -= 1
    while start < end and tokens[start].type in ("GAP", "BREAK"):
        start += 1
    return list(tokens[start:end])


def _rows_joined(tokens: Run) -> Run:
    """Without the line breaks that an operator bridges, and the commas before them."""
    result: Run = []
    pending: Run = []
    broken = False
    for place, token in enumerate(tokens):
        if token.type in _PUNCTUATION:
            pending.append(token)
            broken = broken or (token.type == "BREAK" and token == "\n")
            continue
        bridged = broken and result and {token.type, result[-1].type} & _JOINING
        if not (bridged or (broken and result and _is_more_factors(pending, tokens[place:]))):
            result += pending
        result.append(token)
        pending, broken = [], False
    return result


def _is_more_factors(marks: Run, rest: Run) -> bool:
    """Whether an indented line goes on with the product that the line before it broke off."""
    if marks[-1].type != "GAP" or any(mark.type in ("COMMA", "STOP") for mark in marks):
        return False
    row = takewhile(
        lambda token: token.type not in ("BREAK", "COMMA", "FOR"), (t for _, t in outside_brackets(rest))
    )
    kinds = {token.type for token in row}
    return bool(kinds & {"OPEN", "POWER", "BANG"}) and "RELATION" not in kinds and rest[0] != "Eq"


def _relations(piece: Run) -> list[int]:
    return [place for place, token in outside_brackets(piece) if token.type == "RELATION"]


def _is_equation(piece: Run, in_range: bool) -> bool:
    """In a range, `n = 0` is no equation but `a(0) = 1` is."""
    relations = _relations(piece)
    if not relations:
        return piece[0] == "Eq" and not in_range
    left = piece[: relations[0]]
    is_term = any(token.type in ("OPEN", "UNDER") for token in left[1:])
    is_rate = any(token.type in ("DOT", "DERIVATIVE") or token == "dt" for token in left)
    is_total = not in_range and any(token in ("Sum", "sum", "Limit") for token in piece)
    return piece[relations[0]] == "=" and (is_term or is_rate or is_total)


def _with_trailing_range(piece: Run, source: Source) -> list[Line]:
    r"""Splits off what only spacing or brackets set apart: `~~~ i > 1`, `(n > 0)`, `\quad a_0 = 1`."""
    outer = outside_brackets(piece)
    relations = [place for place, token in outer if token.type == "RELATION"]
    last = outer[-1][0]
    if relations and last > relations[0] + 1 and piece[last] == "(" and _relations(piece[last + 1 : -1]):
        line = _line(piece[:last], source)
        line.range += [run for part in split(piece[last + 1 : -1], ["COMMA", "AND", "FOR"]) if (run := part)]
        return [line]
    gaps = [place for place, token in outer if token.type == "GAP" and relations and place > relations[0] + 1]
    for place in gaps:
        rest = _trimmed(piece[place + 1 :])
        following = split(rest, ["GAP"])[0]
        if piece[place - 1].type in _JOINING or rest[0].type in _JOINING:
            continue
        if source.is_latex and _is_equation(following, in_range=False):
            return [_line(piece[:place], source), *_with_trailing_range(rest, source)]
        lone_name = len(rest) == 1 and rest[0].type in NAMES and _continues_list(rest[0], source)
        if lone_name or any(following[at] != "=" for at in _relations(following)):
            line = _line(piece[:place], source)
            line.range.append([token for token in rest if token.type != "GAP"])
            return [line]
    return [_line(piece, source)]


def _continues_list(name: Token, source: Source) -> bool:
    """Whether `name` is the i of `i,j > 1`."""
    after = source.text[name.end_pos :].replace(" ", "")
    return after[:1] == "," and after[1:2].isalpha() and not after[2:3].isalnum() and after[2:3] not in "(_["


def _line(piece: Run, source: Source) -> Line:
    tokens = [token for token in piece if token.type != "GAP"]
    if tokens[:2] == ["Eq", "("] and closing(tokens, 1) == len(tokens) - 1:
        members = split(tokens[2:-1], ["COMMA"])
    else:
        for place in _relations(tokens):
            if tokens[place] != "=":
                raise source.error(NOT_AN_EQUATION, tokens[place])
        members = split(tokens, ["RELATION"])
    if not all(members):
        fault = tokens[-1] if members[0] else tokens[0]
        raise source.error("One side of the equation is missing.", fault, after=bool(members[0]))
    return Line(source, members)
