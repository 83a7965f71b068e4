"""Brings every spelling of a sequence's term to the one form `a(n, k)`, at the level of tokens."""

from collections.abc import Sequence

from symlink.syntax.source import Source, Token
from symlink.syntax.tokens.brackets import closing, enclosed
from symlink.syntax.tokens.lexer import kinds_of, token_at
from symlink.syntax.tokens.names import Scope


def plain_terms(tokens: Sequence[Token], source: Source, scope: Scope) -> list[Token]:
    """Rewrites `a_n`, `a_{ij}`, `a[n][k]` and `a_k(t)`."""
    if "SEQUENCE" not in kinds_of(tokens) and "⟨" not in tokens:
        return list(tokens)
    result: list[Token] = []
    place = 0
    while place < len(tokens):
        token = tokens[place]
        result.append(token)
        place += 1
        if token == "⟨" and tokens[place].type != "SEQUENCE":
            raise source.error("An average ⟨...⟩ can stand only around the unknown.", token)
        if token.type == "SEQUENCE" and place < len(tokens) and not source.literal:
            inside, place = _arguments(tokens, place, scope)
            last = tokens[place - 1]
            result += [token_at(token, "OPEN", "("), *plain_terms(inside, source, scope)]
            result.append(token_at(last, "CLOSE", ")"))
    return result


def _arguments(tokens: Sequence[Token], place: int, scope: Scope) -> tuple[list[Token], int]:
    """The arguments that begin at `place`, and the place after them."""
    subscripted = tokens[place].type == "UNDER" and place + 1 < len(tokens)
    place += subscripted
    inside, end = enclosed(tokens, place)
    if tokens[place] == "{" and not subscripted:  # SymPy's a{\left(n,k \right)}
        inside = inside[1:-1] if closing(inside, 0) == len(inside) - 1 else inside
    comma = token_at(tokens[place], "COMMA", ",")
    if subscripted and all(token.type == "NAME" for token in inside):
        letters = "".join(inside)
        if len(letters) == 2 and letters.isalpha() and letters not in ("mu", "nu", "xi"):
            inside = [
                token_at(inside[0], "NAME", letters[0]),
                comma,
                token_at(inside[-1], "NAME", letters[1]),
            ]
    while end < len(tokens) and tokens[end].type == "OPEN":
        more, after = enclosed(tokens, end)
        kinds = kinds_of(more)
        is_clock = kinds in (["NAME"], ["NAME", "SIGN", "NUMBER"]) and more[0] in scope.clocks
        is_clock = is_clock or (kinds == ["NUMBER"] and bool(scope.clocks))
        if not (tokens[place] == tokens[end] == "[" or (subscripted and tokens[end] == "(" and is_clock)):
            break
        inside, end = [*inside, comma, *more], after
    return inside, end
