"""Finds which names in a set of equations are sequences, before anything is parsed."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from symlink.syntax.source import Token
from symlink.syntax.tokens.brackets import closing, enclosed
from symlink.syntax.tokens.lexer import NAMES, token_at
from symlink.syntax.tokens.lines import Line, Run, runs_of
from symlink.syntax.tokens.names import ALSO_PARAMETERS, applications, bare_names
from symlink.syntax.vocabulary import FUNCTIONS


def head_of(member: Run) -> str | None:
    """The name of the term that makes up a whole side of an equation, such as the a of `a(n+1)`."""
    if member[0] == "⟨" and closing(member, 0) == len(member) - 1:
        member = member[1:-1]
    if len(member) < 3 or member[0].type not in (*NAMES, "SEQUENCE") or member[1] not in ("(", "[", "_", "{"):
        return None
    if member[0] in FUNCTIONS and any(applications(member[2:])):  # diff(c(k,t), t)
        return None
    end = closing(member, 2 if member[1] == "_" else 1)
    is_repeated = member[1] in ("_", "[") and member[end + 1 : end + 2] in (["("], ["["])
    return member[0].value if (closing(member, end + 1) if is_repeated else end) == len(member) - 1 else None


def sequence_names(lines: Sequence[Line]) -> list[str]:
    """The likeliest unknown first, then the other names that a line defines, as `c_k = 2^-k` does."""
    bare = set().union(*map(bare_names, runs_of(lines)))
    heads = [name for line in lines if (name := head_of(line.members[0]))]
    indexed = [
        Counter(
            name.value
            for name, inside, _ in applications(line.tokens)
            if any(t.type in NAMES for t in inside)
        )
        for line in lines
    ]
    names = list(dict.fromkeys([*(name for counts in indexed for name in counts), *heads]))
    heads = [name for name in heads if name not in bare or sum(counts[name] for counts in indexed) > 1]

    formulas = {
        name
        for line, counts in zip(lines, indexed, strict=True)
        if (name := head_of(line.members[0])) and counts[name] == heads.count(name) == 1 and not line.range
        if not any(token.type == "NUMBER" for token in line.members[0])
    }

    def likelihood(name: str) -> tuple[bool, ...]:
        is_head, recurs = name in heads, any(counts[name] > 1 for counts in indexed)
        is_plausible = (is_head or name not in bare, is_head or name not in FUNCTIONS)
        return *is_plausible, recurs and name not in formulas, is_head and name not in formulas, is_head

    if not names:
        return []
    unknown = max(names, key=likelihood)
    helpers = [name for name in heads if name not in bare and any(counts[name] for counts in indexed)]
    return list(dict.fromkeys([unknown, *(n for n in helpers if n not in FUNCTIONS or n in ALSO_PARAMETERS)]))


def with_rates_apart(lines: Sequence[Line]) -> list[Line]:
    r"""In `\mu_n = n \mu`, the rate and the parameter are two things. The rate gets a name of its own."""
    for place, line in enumerate(lines):
        name, *script = line.members[0]
        is_general = len(script) > 1 and script[0].type == "UNDER" and len(enclosed(script, 1)[0]) == 1
        if not (is_general and head_of(line.members[0]) and not line.range):
            continue
        if not any(name in bare_names(run) for run in runs_of(lines)):
            continue
        uses = [sum(_is_same(each, name) for each, _, _ in applications(other.tokens)) for other in lines]
        heads = [head_of(other.members[0]) for other in lines]
        if enclosed(script, 1)[0][0].type in NAMES and uses[place] == heads.count(name) == 1:
            renamed = (replace(each, members=[_as_rate(run, name) for run in each.members]) for each in lines)
            return with_rates_apart(list(renamed)) if sum(uses) > 1 else list(lines)
    return list(lines)


def _is_same(token: Token, other: Token) -> bool:
    return token == other and token.type == other.type


def _as_rate(tokens: Run, name: Token) -> Run:
    following = [*tokens[1:], None]
    return [
        token_at(token, "NAME", f"{name}_rate") if _is_same(token, name) and after == "_" else token
        for token, after in zip(tokens, following, strict=True)
    ]
