"""Rewrites the typeset notations of special functions as calls, at the level of tokens."""

from collections.abc import Sequence

from symlink.syntax.source import Token
from symlink.syntax.tokens.brackets import closing, enclosed, split
from symlink.syntax.tokens.lexer import token_at
from symlink.syntax.tokens.names import Scope

Call = tuple[str, list[Token], list[Token], int]  # a function, its two arguments, and the place after them
_MARKS = frozenset({"_", "underline", "delta", "psi"})  # each notation has one of these


def as_calls(tokens: Sequence[Token], scope: Scope) -> list[Token]:
    r"""Reads `(x)_n`, `(x)^{\underline{n}}`, `H_n^{(r)}`, `delta(n,1)`, and an answer's `\psi^{(r)}(x)`."""
    if _MARKS.isdisjoint(tokens):
        return list(tokens)
    result: list[Token] = []
    place = 0
    while place < len(tokens):
        token = tokens[place]
        is_free = token not in scope.sequences and token not in scope.declared
        call = _factorial_power(tokens, place) or (_with_order(tokens, place, scope) if is_free else None)
        call = call or (_delta(tokens, place) if token not in scope.sequences else None)
        if call is None:
            result.append(token)
            place += 1
            continue
        name, first, second, place = call
        result += [token_at(token, "FUNCTION", name), token_at(token, "OPEN", "("), *as_calls(first, scope)]
        result += [token_at(token, "COMMA", ","), *as_calls(second, scope)]
        result.append(token_at(tokens[place - 1], "CLOSE", ")"))
    return result


def _factorial_power(tokens: Sequence[Token], place: int) -> Call | None:
    if tokens[place] != "(":
        return None
    base, end = enclosed(tokens, place)
    if tokens[end : end + 1] == ["_"] and end + 1 < len(tokens):
        return "rf", base, *enclosed(tokens, end + 1)
    if tokens[end : end + 3] == ["^", "{", "underline"] and closing(tokens, end + 3) + 1 == closing(
        tokens, end + 1
    ):
        return "ff", base, enclosed(tokens, end + 3)[0], closing(tokens, end + 1) + 1
    return None


def _delta(tokens: Sequence[Token], place: int) -> Call | None:
    if tokens[place : place + 2] != ["delta", "("]:
        return None
    inside, end = enclosed(tokens, place + 1)
    parts = split(inside, ["COMMA"])
    return ("KroneckerDelta", parts[0], parts[1], end) if len(parts) == 2 and all(parts) else None


def _with_order(tokens: Sequence[Token], place: int, scope: Scope) -> Call | None:
    if tokens[place : place + 2] == ["H", "_"] and place + 2 < len(tokens):
        count, end = enclosed(tokens, place + 2)
        order, end = _order(tokens, end)
        return ("harmonic", count, order, end) if order else None
    if tokens[place] == "psi" and scope.answer:
        order, end = _order(tokens, place + 1)
        if tokens[end : end + 1] == ["("]:
            return "polygamma", order or [token_at(tokens[place], "NUMBER", "0")], *enclosed(tokens, end)
    return None


def _order(tokens: Sequence[Token], place: int) -> tuple[list[Token], int]:
    """The r of a `^{(r)}` at `place`, if there is one, and the place after it."""
    if tokens[place : place + 3] == ["^", "{", "("] and closing(tokens, place + 2) + 1 == closing(
        tokens, place + 1
    ):
        return enclosed(tokens, place + 1)
    return [], place
