"""Names that carry a mark: the sign of the rates `T^+(n)` and `k_-`, or the brackets of the mean `⟨k⟩`."""

from collections.abc import Collection, Sequence

from symlink.syntax.source import Token
from symlink.syntax.tokens.lexer import NAMES, kinds_of, token_at

_WORDS = {"+": "plus", "-": "minus"}


def with_signed_names(tokens: Sequence[Token], paired: Collection[str] = ()) -> list[Token]:
    """`T^+`, `T_+` and the `T_n^+` of a term as the name `T_plus`.

    `x^-(n)` is a power, unless x is among the `paired` names, which have a twin with a plus.
    """
    if _WORDS.keys().isdisjoint(tokens) or {"POWER", "UNDER"}.isdisjoint(kinds_of(tokens)):
        return list(tokens)
    result: list[Token] = []
    place = 0
    while place < len(tokens):
        token, rest = tokens[place], list(tokens[place + 1 : place + 4])
        stem = _stem(result) if token.type in ("POWER", "UNDER") and token != "**" and rest else None
        is_braced = rest in (["{", "+", "}"], ["{", "-", "}"])
        if stem is not None and (is_braced or _is_mark(token, rest, result[stem] in paired)):
            result[stem] = token_at(result[stem], "NAME", f"{result[stem]}_{_WORDS[rest[is_braced]]}")
            place += 4 if is_braced else 2
        else:
            result.append(token)
            place += 1
    return result


def with_named_means(tokens: Sequence[Token]) -> list[Token]:
    """`⟨k⟩` as the name `k_mean`, and `⟨k^2⟩` as `k_mean2`."""
    if "⟩" not in tokens:
        return list(tokens)
    result: list[Token] = []
    for token in tokens:
        result.append(token)
        if token != "⟩":
            continue
        start = max((at for at, each in enumerate(result) if each == "⟨"), default=0)
        inside = [each for each in result[start + 1 : -1] if each not in ("{", "}")]
        kinds = kinds_of(inside)
        if inside and kinds[0] in NAMES and kinds[1:] in ([], ["POWER", "NUMBER"]) and result[start] == "⟨":
            name = f"{inside[0]}_mean{''.join(inside[2:])}"
            result[start:] = [Token("NAME", name, result[start].start_pos, token.end_pos)]
    return result


def paired_names(tokens: Sequence[Token]) -> set[str]:
    return {token.removesuffix("_plus") for token in tokens if token.endswith("_plus")}


def _is_mark(script: Token, rest: Sequence[Token], is_paired: bool) -> bool:
    if rest[0].type != "SIGN" or rest[0] not in _WORDS:
        return False
    if script.type == "UNDER" or len(rest) == 1:
        return True
    if rest[1].type == "NUMBER" and rest[0].end_pos == rest[1].start_pos:  # x^-1
        return False
    return is_paired or rest[0] == "+" or rest[1].type in ("RELATION", "CLOSE", "COMMA", "UNDER")


def _stem(before: Sequence[Token]) -> int | None:
    """The place of the name that the tokens end with, before any subscript."""
    start = len(before) - 1
    if before and before[-1] == "}":
        start = max((place for place, token in enumerate(before) if token == "{"), default=0)
    if start >= 2 and before[start - 1].type == "UNDER":
        start -= 2
    elif start != len(before) - 1:
        return None
    return start if start >= 0 and before[start].type in NAMES and before[start] != "e" else None
