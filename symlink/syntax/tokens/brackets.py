"""Matches brackets, and rewrites the LaTeX constructions that a grammar cannot see."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from symlink.syntax.limits import MAX_NESTING
from symlink.syntax.source import Source, Token
from symlink.syntax.tokens.lexer import NAMES, kinds_of, token_at, tokenize
from symlink.syntax.tokens.marked_names import with_named_means, with_signed_names
from symlink.syntax.tokens.spellings import CLOSERS

OPERAND_ENDS = frozenset({"NAME", "LETTER", "SYMBOL", "NUMBER", "CLOSE", "BANG"})


def scan(source: Source) -> list[Token]:
    """The tokens of a text, with every bracket matched. Separators remain only outside brackets."""
    tokens = tokenize(source)
    if source.is_latex:
        tokens = list(_single_digit_arguments(_cases_as_piecewise(tokens, source)))
    if not source.literal:
        tokens = _with_given(with_named_means(with_signed_names(tokens)))
    return _matched(tokens, source)


def closing(tokens: Sequence[Token], place: int) -> int:
    """The place of the bracket that closes the one at `place`; `place` itself for any other token."""
    depth = 0
    for end in range(place, len(tokens)):
        depth += (tokens[end].type == "OPEN") - (tokens[end].type == "CLOSE")
        if depth <= 0:
            return end
    return len(tokens) - 1


def enclosed(tokens: Sequence[Token], place: int) -> tuple[list[Token], int]:
    """What the bracket at `place` holds, or else the one token there; and the place after it."""
    end = closing(tokens, place)
    return list(tokens[place + 1 : end] if end > place else tokens[place : end + 1]), end + 1


def outside_brackets(tokens: Sequence[Token]) -> list[tuple[int, Token]]:
    """The tokens that no bracket encloses, with their places. Outermost opening brackets are among them."""
    found, depth = [], 0
    for place, token in enumerate(tokens):
        if not depth:
            found.append((place, token))
        if token.type == "OPEN":
            depth += 1
        elif token.type == "CLOSE" and depth:
            depth -= 1
    return found


def split(tokens: Sequence[Token], separator: Sequence[str]) -> list[list[Token]]:
    """The runs between tokens of the given kinds that stand outside brackets."""
    runs, start = [], 0
    for place, token in outside_brackets(tokens) if set(separator).intersection(kinds_of(tokens)) else ():
        if token.type in separator:
            runs.append(list(tokens[start:place]))
            start = place + 1
    return [*runs, list(tokens[start:])]


def _matched(tokens: list[Token], source: Source) -> list[Token]:
    result: list[Token] = []
    opened: list[Token] = []
    for place, token in enumerate(tokens):
        if token.type == "BAR":
            token = token_at(
                token, _bar_kind(result[-1:], tokens[place + 1 : place + 2], opened, source), "|"
            )
        if token.type == "OPEN":
            opened.append(token)
            if len(opened) > MAX_NESTING:
                raise source.error(f"Brackets are nested deeper than the limit of {MAX_NESTING}.", token)
        elif token.type == "CLOSE":
            if not opened:
                raise source.error("This bracket closes nothing.", token)
            first = opened.pop()
            if (expected := CLOSERS[first.value]) != token.value and not _is_interval(first, token, tokens):
                raise source.error(f"The open bracket needs '{expected}' here.", token)
        if not (opened and token.value == "\n"):
            result.append(token)
    if opened:
        raise source.error("This bracket is never closed.", opened[-1])
    return result


def _is_interval(first: Token, last: Token, tokens: list[Token]) -> bool:
    """Whether the brackets are those of `x in (0, 1]`."""
    starts = {token.start_pos for before, token in pairwise(tokens) if before.type == "IN"}
    return last in (")", "]") and first.start_pos in starts


def _with_given(tokens: list[Token]) -> list[Token]:
    """Marks the bar of a conditional probability, `P(n,t|m,0)`."""
    for place in range(1, len(tokens)) if "|" in tokens else ():
        if tokens[place] == "(" and tokens[place - 1].type in NAMES:
            inside = tokens[place : closing(tokens, place)]
            bars = [place + at for at, token in enumerate(inside) if token.type == "BAR"]
            if len(bars) == 1 and tokens[bars[0] - 1] != ")" and "," in tokens[place : bars[0]]:
                tokens[bars[0]] = token_at(tokens[bars[0]], "GIVEN", "|")
    return tokens


def _bar_kind(before: list[Token], after: list[Token], opened: list[Token], source: Source) -> str:
    """A bar opens or closes an absolute value, or is the `or` of SymPy's `(n < 0) | Eq(n, 3)`."""
    if source.literal:
        return "OR"
    if not before or before[0].type not in OPERAND_ENDS:
        return "OPEN"
    if opened and opened[-1] == "|":
        return "CLOSE"
    return "OR" if before[0] == ")" and after and after[0].value in ("(", "Eq", "Ne", "~") else "OPEN"


def _cases_as_piecewise(tokens: list[Token], source: Source) -> list[Token]:
    """`value & condition \\\\ ...` becomes `Piecewise((value, condition), ...)`. Other `&` only align."""
    result: list[Token] = []
    starts: list[int] = []
    for token in tokens:
        if token.type == "CASES":
            starts.append(len(result))
        elif token.type == "END_CASES" and starts:
            start = starts.pop()
            result[start:] = _piecewise(split(result[start:], ["BREAK"]), token)
        elif token.type == "AND" and source.text.startswith("&", token.start_pos):
            result += [token_at(token, "COLUMN", "&")] if starts else []
        else:
            result.append(token)
    if starts:
        raise source.error("The list of cases is never ended.", len(source.text))
    return result


def _piecewise(rows: list[list[Token]], place: Token) -> list[Token]:
    opening, comma, close = (
        token_at(place, *pair) for pair in (("OPEN", "("), ("COMMA", ","), ("CLOSE", ")"))
    )
    result = [token_at(place, "NAME", "Piecewise"), opening]
    for row in filter(None, rows):
        result.append(opening)
        for cell in split([token for token in row if token.type not in ("FOR", "STOP", "GAP")], ["COLUMN"]):
            result += [*(cell[:-1] if cell[-1:] == [","] and cell[-1].type == "COMMA" else cell), comma]
        result += [close, comma]
    return [*result, close]


def _single_digit_arguments(tokens: list[Token]) -> Iterator[Token]:
    r"""In `\frac12`, each digit is an argument."""
    for before, token in zip([None, *tokens], tokens, strict=False):
        if before and before.type == "PAIR" and token.type == "NUMBER" and token.isdigit():
            yield from (
                token_at(token, "NUMBER", part) for part in (token[:1], token[1:2], token[2:]) if part
            )
        else:
            yield token
