r"""Brings every spelling of a derivative in time to the one form `d/dt (P(n, t))`, at the level of tokens.

The spellings are `dP/dt`, `\frac{dP}{dt}`, `\partial_t P`, `\dot P` and `P'(t)`. Papers often leave the time
out, as in `\dot P_n = P_{n-1} - P_n`; it is put back in each term of a quantity that has a derivative.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from symlink.errors import InputError
from symlink.syntax.source import Token
from symlink.syntax.tokens.brackets import closing, enclosed, split
from symlink.syntax.tokens.lexer import NAMES, kinds_of, token_at
from symlink.syntax.tokens.lines import Line, Run

_TIMES = ("t", "tau")
_MARKS = frozenset({"DERIVATIVE", "PARTIAL", "DOT", "GIVEN"})
_D_OR_PRIME = re.compile("[d']")


class _Term(NamedTuple):
    """A name with its subscript and the bracket after it; `end` is the place after them."""

    name: Token
    subscript: Run
    bracket: Run | None
    end: int


def with_plain_derivatives(lines: Sequence[Line]) -> list[Line]:
    if not any(map(_has_marks, lines)):
        return list(lines)
    for line in lines:
        _refuse_second_derivative(line)
    lines = _without_given(lines)
    named = {token.value for line in lines for token in line.tokens if token.type in NAMES}
    lines = [replace(line, members=[_marked(run, named) for run in line.members]) for line in lines]
    changing: dict[str, tuple[_Term, Token]] = {}
    for tokens in (line.tokens for line in lines):
        for place, token in enumerate(tokens[:-2]):
            start = place + 1 + (tokens[place + 1].type == "OPEN")
            if token.type == "DERIVATIVE" and tokens[start].type in NAMES:
                term = _term_at(tokens, start)
                if start == place + 1 or term.end == closing(tokens, place + 1):
                    changing.setdefault(term.name.value, (term, token))
    if changing:
        lines = _with_birth_times(lines)
    return [replace(line, members=[_timed(run, changing) for run in line.members]) for line in lines]


def _has_marks(line: Line) -> bool:
    """Whether it has a d, a dot or a prime, without which nothing is a derivative, or the bar of a given."""
    tokens = line.tokens
    return not _MARKS.isdisjoint(kinds_of(tokens)) or bool(_D_OR_PRIME.search("".join(tokens)))


def _without_given(lines: Sequence[Line]) -> list[Line]:
    """`P(n,t|m,0)` is `P(n,t)`, if all terms are given the same."""
    labels = set()

    def shortened(tokens: Run) -> Run:
        for place, token in enumerate(tokens):
            if token.type == "GIVEN":
                end = place + closing([token_at(token, "OPEN", "("), *tokens[place + 1 :]], 0)
                labels.add("".join(tokens[place:end]))
                return [*tokens[:place], *shortened(tokens[end:])]
        return tokens

    result = [replace(line, members=list(map(shortened, line.members))) for line in lines]
    if len(labels) > 1:
        raise InputError(
            "The terms differ after the bar. Write all that varies before it, and the time last."
        )
    return result


def _with_birth_times(lines: Sequence[Line]) -> list[Line]:
    """The t_i of `k_i(t_i) = m` is a parameter, if i is only a label: no line leads from one i to another."""
    pairs = [pair for line in lines for pair in pairwise(line.tokens)]
    labels = {after.value for before, after in pairs if before == "_" and after.type == "NAME"}
    labels -= {after.value for before, after in pairs if before != "_"}

    def joined(tokens: Run) -> Run:
        for place in range(len(tokens) - 2):
            if tokens[place : place + 2] == ["t", "_"] and tokens[place + 2] in labels:
                birth = token_at(tokens[place], "SYMBOL", f"t_{tokens[place + 2]}")
                return [*tokens[:place], birth, *joined(tokens[place + 3 :])]
        return tokens

    return [replace(line, members=list(map(joined, line.members))) for line in lines]


def _refuse_second_derivative(line: Line) -> None:
    text = "".join(token for token in line.tokens if token not in ("{", "}"))
    if re.search(r"^\w+''\((t|tau)\)|d(\^|\*\*)2.*d(t|tau)(\^|\*\*)2", text):
        message = "Only first derivatives are understood. Give the first a name of its own, as in dx/dt = v."
        raise line.source.error(message, line.tokens[0])


def _term_at(tokens: Run, place: int) -> _Term:
    subscript: Run = []
    bracket, end = None, place + 1
    if end + 1 < len(tokens) and tokens[end].type == "UNDER":
        subscript, end = enclosed(tokens, end + 1)
    if tokens[end : end + 1] == ["("]:
        bracket, end = enclosed(tokens, end)
    return _Term(tokens[place], subscript, bracket, end)


def _marked(tokens: Run, named: set[str]) -> Run:
    result: Run = []
    place = 0
    while place < len(tokens):
        found = _quotient(tokens, place, named) or _dotted(tokens, place) or _primed(tokens, place, named)
        if found is not None:
            time, operand, end = found
            result += [token_at(tokens[place], "DERIVATIVE", time), *_bracketed(operand)]
            place = end
        elif tokens[place].type == "PARTIAL" and tokens[place + 1 : place + 2] == ["_"]:
            time_tokens, end = enclosed(tokens, min(place + 2, len(tokens) - 1))
            result.append(token_at(tokens[place], "DERIVATIVE", "".join(time_tokens)))
            place = end
        else:
            result.append(tokens[place])
            place += 1
    return result


def _bracketed(tokens: Run) -> Run:
    return [token_at(tokens[0], "OPEN", "("), *tokens, token_at(tokens[-1], "CLOSE", ")")] if tokens else []


def _after_d(tokens: Run) -> Run | None:
    """What follows the d of `dP` or `∂P`."""
    if not tokens or tokens[0].type not in ("NAME", "PARTIAL") or not tokens[0].startswith("d"):
        return None
    glued = [token_at(tokens[0], "NAME", tokens[0][1:])] if len(tokens[0]) > 1 else []
    return [*glued, *tokens[1:]]


def _quotient(tokens: Run, place: int, named: set[str]) -> tuple[str, Run, int] | None:
    r"""The time, the operand and the end of `dP(n,t)/dt` or `\frac{dP_n}{dt}`."""
    if tokens[place] == "frac" and tokens[place + 1 : place + 2] == ["{"]:
        top, middle = enclosed(tokens, place + 1)
        bottom, end = enclosed(tokens, middle) if middle < len(tokens) else ([], middle)
        operand, time = _after_d(top), _after_d(bottom)
    else:
        rest = _after_d(tokens[place:])
        if not rest:
            return None
        length = 0 if rest[0] == "/" else _term_at(rest, 0).end
        below = _after_d(rest[length + 1 :]) if rest[length : length + 1] == ["/"] else None
        operand, time, end = rest[:length], below and below[:1], len(tokens) - len(below or []) + 1
    if operand is None or not time or len(time) != 1 or time[0].type not in NAMES:
        return None
    is_partial = "PARTIAL" in (token.type for token in tokens[place:end])
    is_known = not operand or operand[0].type == "OPEN" or operand[0] in named
    return (time[0].value, operand, end) if is_partial or (time[0] in _TIMES and is_known) else None


def _dotted(tokens: Run, place: int) -> tuple[str, Run, int] | None:
    if tokens[place].type != "DOT" or place + 1 == len(tokens):
        return None
    inside, after = enclosed(tokens, place + 1)
    rest = [*inside, *tokens[after:]]
    term = _term_at(rest, 0) if inside and inside[0].type in NAMES else None
    return term and (_time_of(term) or "t", rest[: term.end], len(tokens) - len(rest) + term.end)


def _time_of(term: _Term) -> str | None:
    last = split(term.bracket, ["COMMA"])[-1] if term.bracket else []
    return last[0].value if len(last) == 1 and last[0] in (*_TIMES, "x") else None


def _primed(tokens: Run, place: int, named: set[str]) -> tuple[str, Run, int] | None:
    """`P'(n,t)`, `P'_n(t)` or `P_n'(t)`. A primed name with no time, such as a'(n), is a name of its own."""
    if tokens[place].type not in NAMES or (place and tokens[place - 1].type == "UNDER"):
        return None
    rest = tokens[place:]
    head = closing(rest, 2) + 1 if len(rest) > 2 and rest[1].type == "UNDER" else 1
    at = next((at for at in (0, head - 1, head) if at < len(rest) and rest[at].endswith("'")), None)
    if at is None or (at == head and rest[at].type != "PRIME") or rest[at].endswith("''"):
        return None
    plain = [] if at == head else [token_at(rest[at], rest[at].type, rest[at][:-1])]
    rest = [*rest[:at], *plain, *rest[at + 1 :]]
    term = _term_at(rest, 0)
    time = _time_of(term) or ("t" if term.bracket is None and place == 0 and term.end == len(rest) else None)
    if time is None or rest[0] not in named or (at == head - 1 > 0 and place > 0 and term.bracket is None):
        return None
    return time, rest[: term.end], len(tokens) - len(rest) + term.end


def _timed(tokens: Run, changing: dict[str, tuple[_Term, Token]]) -> Run:
    """Each term of a changing quantity as `P(n, t)`."""
    result: Run = []
    place = 0
    while place < len(tokens):
        token = tokens[place]
        is_subscript = place > 0 and tokens[place - 1].type == "UNDER"
        if token.type not in NAMES or token not in changing or is_subscript:
            result.append(token)
            place += 1
            continue
        (model, derivative), term = changing[token], _term_at(tokens, place)
        if term.subscript and not model.subscript and _arity(model, derivative) == 1:  # the x_0 of x(0) = x_0
            result.append(token_at(token, "SYMBOL", f"{token}_{''.join(term.subscript)}"))
            place = closing(tokens, place + 2) + 1
            continue
        arguments, place = _arguments(term, _arity(model, derivative), derivative, changing)
        result += [token, *_bracketed(arguments)]
    return result


def _indices(subscript: Run) -> list[Run]:
    """`P_{mn}` has two."""
    if len(subscript) == 2 and all(token.type == "NAME" and len(token) == 1 for token in subscript):
        return [[token] for token in subscript]
    return split(subscript, ["COMMA"]) if subscript else []


def _arity(model: _Term, time: Token) -> int:
    bracket = split(model.bracket, ["COMMA"]) if model.bracket else []
    return len(_indices(model.subscript)) + len(bracket) + ([time.value] not in bracket)


def _arguments(
    term: _Term, arity: int, time: Token, changing: dict[str, tuple[_Term, Token]]
) -> tuple[Run, int]:
    """The arguments of a term, and the place after them. In `P_n (1 - x)` the bracket is a factor."""
    parts, end = _indices(term.subscript), term.end
    if term.bracket is not None:
        is_moment = all(token.type != "SIGN" and token not in changing for token in term.bracket)
        if len(parts) < arity - 1 or is_moment or time.value in term.bracket[:1]:
            given = split(term.bracket, ["COMMA"])
            parts += [part[2:] if part[:2] == [time.value, "="] else part for part in given]  # P(n, t=0)
        else:
            end -= len(term.bracket) + 2
    if len(parts) == arity - 1:
        parts.append([token_at(term.name, "NAME", time.value)])
    comma = token_at(term.name, "COMMA", ",")
    return [token for part in parts for token in (comma, *part)][1:], end
