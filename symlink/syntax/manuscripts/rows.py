"""Which rows of a display a label stands for.

A number belongs to its own row, to the rows that go on with that row's formula, and to the rows without a
number before it. A row that opens with `=` borrows the left side of its chain.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import dropwhile, takewhile

from symlink.syntax.manuscripts.tokens import BLANKS, Stream, Token

EQUALS = {"=", r"\approx", r"\simeq", r"\sim", r"\equiv", r"\coloneqq"}
_UNEQUALS = {"<", ">", r"\le", r"\leq", r"\ge", r"\geq", r"\ne", r"\neq", r"\in", r"\text", r"\forall"}
_OPERATORS = {"+", "-", "/", r"\times", r"\cdot", r"\pm", r"\mp"}
_LAYOUT = re.compile(
    r"\\(begin|end)\{(?:(split|aligned|gathered|multlined)|equation|align|eqnarray|gather|multline)\*?\}"
)
_LENGTH = re.compile(r"[-+ .\d]*(pt|ex|em|mm|cm|in|\\[a-z]+) *")
_OPENERS, _CLOSERS = ("{", "(", "[", r"\{", r"\begin{"), ("}", ")", "]", r"\}", r"\end{")
_BREAK = Token("\\\\")


@dataclass(eq=False)
class Row:
    tokens: list[Token] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    has_number: bool = True

    @property
    def marks(self) -> list[str]:
        return [token.text for token in self.tokens if token.text not in BLANKS]

    @property
    def outer(self) -> list[tuple[int, str]]:
        """What no bracket encloses, with its positions."""
        found, depth = [], 0
        for position, (text, _, _) in enumerate(self.tokens):
            depth += text.startswith(_OPENERS) - text.startswith(_CLOSERS)
            found += [(position, text)] * (depth <= 0)
        return found

    @property
    def left_side(self) -> list[Token] | None:
        """What stands before the `=`. One in a range, after a comma or a word, does not count."""
        formula = takewhile(lambda mark: mark[1] not in (",", r"\text"), self.outer)
        return next((self.tokens[:position] for position, text in formula if text in EQUALS), None)


def rows_for(label: str, environment: str, tokens: Sequence[Token]) -> list[list[Token]]:
    """The equations, or chains of them, that the label numbers."""
    chains: list[list[Row]] = []
    for row in _whole_formulas(_rows(tokens, numbered=not environment.endswith("*"))):
        if chains and row.marks[0] in EQUALS:
            chains[-1].append(row)
        else:
            chains.append([row])
    owners = {row: _owner(row, chain, chains[n + 1 :]) for n, chain in enumerate(chains) for row in chain}
    is_whole = environment.rstrip("*") in ("equation", "multline", "subequations")
    wanted = {owner for row, owner in owners.items() if is_whole or label in row.labels}
    found = []
    for chain in chains:
        if rows := [row for row in chain if owners[row] in wanted]:
            head = [] if rows[0] is chain[0] else chain[0].left_side or chain[0].tokens
            own = _trimmed([token for row in rows for token in (_BREAK, *row.tokens)][1:])
            found.append([token._replace(place=own[0].place) for token in _trimmed(head)] + own)
    return found


def _owner(row: Row, chain: list[Row], later: list[list[Row]]) -> Row:
    place = chain.index(row)
    others = (*chain[place:], *chain[:place][::-1], *(each for rows in later for each in rows))
    return next((each for each in others if each.has_number), chain[0])


def _trimmed(tokens: list[Token]) -> list[Token]:
    return list(dropwhile(lambda token: token.text in BLANKS, tokens))


def _rows(tokens: Sequence[Token], numbered: bool) -> Iterator[Row]:
    """Of the rows that lay out one numbered line, as in `split`, only the last has the number."""
    stream, row, depth, inner = Stream(tokens), Row(has_number=numbered), 0, 0
    for token in stream:
        text = token.text
        if text == r"\label":
            row.labels.append(stream.name())
        elif text == r"\tag":
            stream.takes("*")
            row.has_number = bool(stream.argument())
        elif text in (r"\nonumber", r"\notag"):
            row.has_number = False
        elif (layout := _LAYOUT.fullmatch(text)) and layout[2]:
            inner += 1 if layout[1] == "begin" else -1
            row.tokens = [] if row.marks == [r"\left", r"\{"] else row.tokens  # the brace of a system
            _skip_option(stream, re.compile("[tbc]"))
        elif (text == _BREAK.text or layout) and not depth:
            stream.takes("*")
            _skip_option(stream, _LENGTH)
            yield Row(row.tokens, row.labels, row.has_number and not inner)
            row = Row(has_number=row.has_number if inner else numbered)
        elif not (text == "{" and stream.takes("}")):
            depth += text.startswith(("{", r"\begin{")) - text.startswith(("}", r"\end{"))
            row.tokens.append(token)
    yield row


def _skip_option(stream: Stream, form: re.Pattern[str]) -> None:
    if (option := stream.option()) and not form.fullmatch("".join(token.text for token in option)):
        stream.push([option[0]._replace(text="["), *option, option[-1]._replace(text="]")])


def _whole_formulas(rows: Iterator[Row]) -> list[Row]:
    """Joins each row that goes on with a formula to the one before it. An empty row hands on its label."""
    joined = [Row(has_number=False)]
    for row in rows:
        last = joined[-1]
        if (joint := _joint(last, row) if last.marks and row.marks else []) is None:
            joined.append(row)
        else:
            has_number = last.has_number or (
                row.has_number and bool(row.marks or (row.labels and last.marks))
            )
            joined[-1] = Row(last.tokens + joint + _trimmed(row.tokens), last.labels + row.labels, has_number)
    return [row for row in joined if row.marks]


def _joint(last: Row, row: Row) -> list[Token] | None:
    """What joins a row to the formula before it; None if it is an equation, or a link, of its own."""
    if last.marks[-1] in _OPERATORS | EQUALS:
        if row.marks[0] == last.marks[-1]:  # some journals repeat the sign on the next line
            last.tokens = _trimmed(last.tokens[::-1])[1:][::-1]
            return None if row.marks[0] in EQUALS else [_BREAK]
        return []
    if row.marks[0] in EQUALS or (row.left_side is not None and last.left_side is not None):
        return None
    if row.marks[0] in _OPERATORS:
        return [_BREAK]
    is_range = last.left_side is not None and any(text in _UNEQUALS for _, text in row.outer)
    return [Token(",")] if is_range else []
