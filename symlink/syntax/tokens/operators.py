"""Rewrites `S^n_{j,x}(f)`, `W(f)` and `G_j(n)` as calls, at the level of tokens."""

from collections.abc import Collection, Sequence

from symlink.algebra.operators import INDEX, G, S, W
from symlink.syntax.source import Source, Token
from symlink.syntax.tokens.brackets import enclosed, split
from symlink.syntax.tokens.lexer import token_at
from symlink.syntax.vocabulary import Known

REPEATED_SUMS = {"S": Known(S, (1, 2, 3, 4)), "W": Known(W, (1, 2, 3, 4)), "G": Known(G, (1, 2))}

Scripts = dict[str, list[Token]]


def operator_names(runs: Sequence[Sequence[Token]], taken: Collection[str]) -> set[str]:
    """Those of S, W and G that are always applied to something, and that name nothing else."""
    uses = [
        (token.value, _application(run, place) is not None)
        for run in runs
        for place, token in enumerate(run)
        if token.type == "NAME" and token.value in REPEATED_SUMS
    ]
    return {name for name, _ in uses} - {name for name, applied in uses if not applied} - set(taken)


def _application(tokens: Sequence[Token], place: int) -> tuple[Scripts, list[Token], int] | None:
    """The scripts and the argument of the name at `place`, and the place after them."""
    scripts: Scripts = {}
    place += 1
    while place + 1 < len(tokens) and tokens[place].type in ("POWER", "UNDER"):
        if (mark := tokens[place].type) in scripts:
            return None
        scripts[mark], place = enclosed(tokens, place + 1)
    return (scripts, *enclosed(tokens, place)) if list(tokens[place : place + 1]) == ["("] else None


def with_operators(tokens: Sequence[Token], names: Collection[str], source: Source) -> list[Token]:
    result: list[Token] = []
    place = 0
    while place < len(tokens):
        token = tokens[place]
        found = _application(tokens, place) if token.type == "NAME" and token.value in names else None
        if found is None:
            result.append(token)
            place += 1
            continue
        scripts, inside, place = found
        result += [token_at(token, "FUNCTION", token.value), token_at(token, "OPEN", "(")]
        for argument in _arguments(token, scripts, inside, source):
            result += [*with_operators(argument, names, source), token_at(token, "COMMA", ",")]
        result[-1] = token_at(tokens[place - 1], "CLOSE", ")")
    return result


def _arguments(name: Token, scripts: Scripts, inside: list[Token], source: Source) -> list[list[Token]]:
    if not scripts:
        return [inside]
    below = split(scripts["UNDER"], ["COMMA"]) if "UNDER" in scripts else []
    is_listed = len(split(inside, ["COMMA"])) > 1
    if name == "G":
        if "POWER" in scripts or len(below) > 1 or is_listed:
            raise source.error("Write G(n) or G_j(n), and a power of it as G(n)^2.", name)
        return [inside, *below]
    if len(below) > 2 or is_listed:
        raise source.error(f"Write {name}^n(f), {name}_j^n(f) or {name}_{{j,x}}^n(f).", name)
    if len(below) == 1 and [token.type for token in below[0]] not in (["NAME"], ["LETTER"]):
        below.append([token_at(name, "NAME", INDEX.name)])
    return [inside, scripts.get("POWER", [token_at(name, "NUMBER", "1")]), *reversed(below)]
